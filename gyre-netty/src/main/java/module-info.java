import org.jspecify.annotations.NullMarked;

/** Gyre on Netty: a host and future conversions. */
@NullMarked
@SuppressWarnings("module") // the module that it names is built after it
module dev.gyre.netty {
    requires transitive dev.gyre;
    requires transitive io.netty.common;
    requires transitive io.netty.transport;
    requires static transitive org.jspecify;

    exports dev.gyre.netty;
    exports dev.gyre.netty.internal to
            dev.gyre.vertx;
}
