package dev.gyre.netty;

import dev.gyre.CheckReturnValue;
import dev.gyre.Promise;
import io.netty.channel.ChannelFuture;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.GenericFutureListener;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Converts between Netty's futures and promises, on any loop. Any thread may call these. */
public final class NettyPromises {
    private NettyPromises() {}

    /**
     * Gives a promise of {@code future}'s outcome, on the current loop. Await that rather than call {@code sync()},
     * which in a task blocks the very thread that would complete the future.
     *
     * <p>Cancelling the promise cancels the future, if Netty still allows that. So in a {@code finally} block, await
     * {@code channel.close()} only inside {@code Async.uncancellable}. A channel's {@code closeFuture()} is never
     * cancelled, since all its other listeners would take the channel for closed; for any other future that has more
     * users than you, mark the promise {@code shared()}.
     */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> from(Future<? extends T> future) {
        CompletableFuture<T> bridge = new CompletableFuture<>();
        if (Objects.requireNonNull(future, "future").isDone()) {
            // A listener would have to wait for the future's executor, which may have shut down.
            copy(future, bridge);
        } else {
            GenericFutureListener<Future<Object>> listener = done -> copy(future, bridge);
            var unusedFuture = future.addListener(listener);
            var unusedStage = bridge.whenComplete((value, thrown) -> {
                if (!future.isDone()) {
                    var unused = future.removeListener(listener);
                    if (!isCloseFuture(future)) {
                        future.cancel(false);
                    }
                }
            });
        }
        return Promise.<T>from(bridge);
    }

    /**
     * Gives a future of {@code promise}'s outcome, whose listeners run on {@code executor}. It is a consumer of the
     * promise, so cancelling it cancels a promise that nothing else waits for.
     */
    public static <T extends @Nullable Object> Future<T> toFuture(
            Promise<? extends T> promise, EventExecutor executor) {
        Objects.requireNonNull(promise, "promise");
        io.netty.util.concurrent.Promise<T> future =
                Objects.requireNonNull(executor, "executor").newPromise();
        CompletableFuture<? extends T> bridge = promise.toCompletableFuture();
        var unused = bridge.whenComplete((value, thrown) -> {
            if (thrown == null) {
                future.trySuccess(value);
            } else {
                future.tryFailure(thrown);
            }
        });
        return future.isDone() ? future : future.addListener(done -> bridge.cancel(false));
    }

    private static <T extends @Nullable Object> void copy(Future<? extends T> done, CompletableFuture<T> bridge) {
        if (done.isSuccess()) {
            bridge.complete(done.getNow());
        } else {
            bridge.completeExceptionally(done.cause());
        }
    }

    private static boolean isCloseFuture(Future<?> future) {
        return future instanceof ChannelFuture ofChannel
                && ofChannel == ofChannel.channel().closeFuture();
    }
}
