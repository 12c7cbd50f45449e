import org.jspecify.annotations.NullMarked;

/** Promises, tasks and the event loop. */
@NullMarked
@SuppressWarnings("module") // the modules that it names are built after it
module dev.gyre {
    requires static transitive org.jspecify;
    requires static jdk.jfr;

    exports dev.gyre;
    exports dev.gyre.spi;
    exports dev.gyre.stream;
    exports dev.gyre.sync;
    exports dev.gyre.internal.blocking to
            dev.gyre.jdbc;
    exports dev.gyre.internal.bridge to
            dev.gyre.vertx;
    exports dev.gyre.internal.drive to
            dev.gyre.test;
    exports dev.gyre.internal.registry to
            dev.gyre.micrometer,
            dev.gyre.spring;

    uses dev.gyre.spi.ContextCarrier;
}
