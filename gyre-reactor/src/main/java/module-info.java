import org.jspecify.annotations.NullMarked;

/** Gyre with Reactor: await a {@code Mono} or read a {@code Flux}, or write one as a task. */
@NullMarked
module dev.gyre.reactor {
    requires transitive dev.gyre;
    requires transitive org.reactivestreams;
    requires transitive reactor.core;
    requires static context.propagation;
    requires static dev.gyre.netty;
    requires static transitive org.jspecify;

    exports dev.gyre.reactor;

    provides dev.gyre.spi.ContextCarrier with
            dev.gyre.reactor.internal.SubscriberContext;
}
