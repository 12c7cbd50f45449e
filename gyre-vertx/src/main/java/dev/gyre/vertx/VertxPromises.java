package dev.gyre.vertx;

import dev.gyre.CheckReturnValue;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.internal.bridge.Bridge;
import dev.gyre.stream.AsyncStream;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Timer;
import io.vertx.core.streams.ReadStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Converts Vert.x's futures and streams to Gyre's and back, on any loop. Any thread may call these. */
public final class VertxPromises {
    private VertxPromises() {}

    /**
     * Gives a promise of {@code future}'s outcome, on the current loop. Await that rather than call the future's own
     * {@code await()}, which in a task blocks the very thread that would complete it.
     *
     * <p>Of Vert.x's futures only a {@link Timer} can be cancelled, and cancelling the promise does that. Other work
     * runs on, and its outcome is dropped.
     */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> from(Future<? extends T> future) {
        Objects.requireNonNull(future, "future");
        Bridge<T> bridge = new Bridge<>(EventLoop.current());
        if (future.isComplete()) {
            // A handler would have to wait for the future's context, which may have closed.
            copy(future, bridge);
        } else {
            future.onComplete(done -> copy(future, bridge));
        }
        return bridge.start(VertxVersion.HAS_TIMER_FUTURES && future instanceof Timer timer ? timer::cancel : null);
    }

    /**
     * Gives a future of {@code promise}'s outcome, whose handlers run on {@code context}. It cannot be cancelled, and
     * is a consumer of the promise until that settles; to stop the work, cancel the promise.
     */
    public static <T extends @Nullable Object> Future<T> toFuture(Promise<T> promise, Context context) {
        Objects.requireNonNull(promise, "promise");
        Objects.requireNonNull(context, "context");
        return Future.fromCompletionStage(promise.toCompletableFuture(), context);
    }

    /**
     * Pauses {@code source} now, takes over its handlers, and gives the stream of its items, which can be read once.
     * The reader fetches at most 16 items more than it has taken, on the Vert.x context that is current now, if any.
     *
     * <p>Vert.x drops what arrives before a stream is paused, so call this where the source is handed over, and not
     * after an await: {@code request.send().map(VertxPromises::stream)}.
     *
     * <p>If the reader ends early, an HTTP client's response is reset. Any other source loses its handlers and is
     * resumed, as by a pipe, and stays yours to close.
     */
    @CheckReturnValue
    public static <T> AsyncStream<T> stream(ReadStream<T> source) {
        return AsyncStream.<T>generate(ReadStreamReader.takeOver(Objects.requireNonNull(source, "source"))::read);
    }

    /**
     * Gives a {@code ReadStream} whose handlers run on {@code context}. Setting its handler starts a task that reads
     * {@code stream}, at most one item ahead, on the {@linkplain VertxHost#loopOf loop of that context}; for a worker
     * context, on the current loop.
     *
     * <p>Setting the handler to null, as a pipe does when a write fails, cancels the task for good. The exception
     * handler gets that cancellation, a failure of the stream, or what the handler throws, after the producer has
     * ended.
     */
    @CheckReturnValue
    public static <T> ReadStream<T> toReadStream(AsyncStream<? extends T> stream, Context context) {
        Objects.requireNonNull(stream, "stream");
        return new ReadStreamFeeder<>(stream, Objects.requireNonNull(context, "context"));
    }

    private static <T extends @Nullable Object> void copy(Future<? extends T> done, Bridge<T> bridge) {
        // Each of these calls takes a lock.
        T value = done.result();
        bridge.end(value, value == null ? done.cause() : null);
    }
}
