package dev.gyre.reactor;

import dev.gyre.CheckReturnValue;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.reactor.internal.FluxFeeder;
import dev.gyre.reactor.internal.FluxReader;
import dev.gyre.reactor.internal.MonoSubscriber;
import dev.gyre.reactor.internal.SinkFeeder;
import dev.gyre.stream.AsyncStream;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Converts between Reactor's {@link Mono} and Gyre's promises and tasks, and between {@link Flux} and streams. Any
 * thread may call these.
 *
 * <p>An empty {@code Mono} is null, and null is an empty {@code Mono}. A failure crosses as it is, with no wrapper.
 */
public final class ReactorPromises {
    static {
        // The first loop loads the context carriers, which register thread locals that even the first subscriber may
        // capture. This one has no thread, and needs no closing.
        var unused = EventLoop.create();
    }

    private ReactorPromises() {}

    /**
     * Subscribes to {@code mono} now, and gives a promise of its outcome on the current loop. Cancelling the promise
     * cancels the subscription. Await this rather than call {@code block()}, which in a task holds up the whole loop.
     *
     * <p>Inside {@link #mono}, and in any work started from there, it subscribes with the context of that {@code
     * Mono}'s subscriber. If Micrometer's context-propagation is present, the caller's thread locals are added.
     */
    @CheckReturnValue
    public static <T> Promise<@Nullable T> from(Mono<? extends T> mono) {
        return MonoSubscriber.<T>subscribeTo(Objects.requireNonNull(mono, "mono"));
    }

    /**
     * Gives a {@code Mono} of {@code promise}'s outcome. Each subscriber is a consumer of the promise, so the last one
     * to cancel cancels a promise that nothing else waits for. Subscribers may be called on the promise's loop, and
     * must not block.
     */
    public static <T> Mono<T> toMono(Promise<? extends @Nullable T> promise) {
        Objects.requireNonNull(promise, "promise");
        return Mono.create(sink -> new SinkFeeder<T>(sink).follow(promise));
    }

    /**
     * Gives a {@code Mono} that runs {@code body} as a new task for each subscriber. Cancelling the subscription
     * cancels the task. It runs on the loop of the Netty thread that subscribes, and else on the loop that is current
     * there. Subscribers may be called on that loop, and must not block.
     *
     * <p>If Micrometer's context-propagation is present, the task's thread locals are those in the subscriber's
     * context, and not those of the thread that happens to subscribe. To have those, add {@link Mono#contextCapture}.
     */
    @CheckReturnValue
    public static <T> Mono<T> mono(Callable<? extends @Nullable T> body) {
        Objects.requireNonNull(body, "body");
        return Mono.create(sink -> new SinkFeeder<T>(sink).run(body));
    }

    /**
     * Gives the stream of what {@code publisher} sends. Each reader subscribes, with the context that {@link #from}
     * would use, and asks for at most 16 items more than it has taken. A reader that ends early cancels the
     * subscription, and what it has not taken goes to that context's discard hook.
     */
    @CheckReturnValue
    public static <T> AsyncStream<T> stream(Publisher<? extends T> publisher) {
        Objects.requireNonNull(publisher, "publisher");
        return AsyncStream.<T>generate(out -> FluxReader.<T>read(publisher, out));
    }

    /**
     * Gives a {@code Flux} that reads {@code stream} in a new task for each subscriber, at most one item ahead of its
     * demand. The task has the loop and the context that {@link #mono} would give it, and cancelling the subscription
     * cancels it. Subscribers may be called on that loop, and must not block.
     */
    @CheckReturnValue
    public static <T> Flux<T> toFlux(AsyncStream<? extends T> stream) {
        Objects.requireNonNull(stream, "stream");
        return Flux.create(sink -> new FluxFeeder<T>(sink).run(stream));
    }
}
