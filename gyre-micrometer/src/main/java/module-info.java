import org.jspecify.annotations.NullMarked;

/** Gyre with Micrometer: context that follows tasks, and meters for loops. */
@NullMarked
module dev.gyre.micrometer {
    requires transitive dev.gyre;
    requires context.propagation;
    requires static micrometer.core;
    requires static jakarta.servlet;
    requires static spring.web;
    requires static transitive org.jspecify;

    exports dev.gyre.micrometer;

    provides dev.gyre.spi.ContextCarrier with
            dev.gyre.micrometer.internal.MicrometerCarrier;
}
