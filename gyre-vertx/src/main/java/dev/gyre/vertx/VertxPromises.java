package dev.gyre.vertx;

import dev.gyre.CheckReturnValue;
import dev.gyre.Promise;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Timer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Converts between Vert.x's futures and promises, on any loop. Any thread may call these. */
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
        CompletableFuture<T> bridge = new CompletableFuture<>();
        if (Objects.requireNonNull(future, "future").isComplete()) {
            // A handler would have to wait for the future's context, which may have closed.
            copy(future, bridge);
        } else {
            future.onComplete(done -> copy(future, bridge));
            if (VertxVersion.HAS_TIMER_FUTURES && future instanceof Timer timer) {
                var unused = bridge.whenComplete((value, thrown) -> timer.cancel());
            }
        }
        return Promise.<T>from(bridge);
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

    private static <T extends @Nullable Object> void copy(Future<? extends T> done, CompletableFuture<T> bridge) {
        if (done.succeeded()) {
            bridge.complete(done.result());
        } else {
            bridge.completeExceptionally(done.cause());
        }
    }
}
