package dev.gyre.vertx;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.stream.AsyncStream;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.streams.ReadStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** A stream as a {@code ReadStream}. A task offers one item at a time, and waits until the context has delivered it. */
final class ReadStreamFeeder<T> implements ReadStream<T> {
    private record Offer<T>(T item, CompletableFuture<Boolean> delivered) {}

    private record Ending(@Nullable Throwable failure) {}

    private final AsyncStream<? extends T> stream;
    private final Context context;

    /** Completes when the handler is removed. */
    private final CompletableFuture<Boolean> unwanted = new CompletableFuture<>();

    // Any thread, holding this object's lock, which is not held while a handler or the loop is called.
    private @Nullable Handler<T> handler;
    private @Nullable Handler<Void> endHandler;
    private @Nullable Handler<Throwable> exceptionHandler;
    private long demand = Long.MAX_VALUE;
    private boolean started;
    private @Nullable Offer<T> offer;

    /** Kept until there is a handler for it, since another thread than the context's may set that late. */
    private @Nullable Ending ending;

    ReadStreamFeeder(AsyncStream<? extends T> stream, Context context) {
        this.stream = stream;
        this.context = context;
    }

    @Override
    public ReadStream<T> handler(@Nullable Handler<T> next) {
        boolean wasStarted;
        synchronized (this) {
            wasStarted = started;
            if (started && handler == null && next != null) {
                throw new IllegalStateException("This ReadStream was stopped when its handler was removed. To hold it"
                        + " back, use pause(); to read the stream anew, call VertxPromises.toReadStream again.");
            }
            started |= next != null;
            handler = next;
        }
        if (next != null && !wasStarted) {
            start();
        } else if (next == null && wasStarted) {
            unwanted.complete(true);
        }
        return this;
    }

    @Override
    public ReadStream<T> endHandler(@Nullable Handler<Void> next) {
        return change(() -> endHandler = next);
    }

    @Override
    public ReadStream<T> exceptionHandler(@Nullable Handler<Throwable> next) {
        return change(() -> exceptionHandler = next);
    }

    @Override
    public ReadStream<T> pause() {
        return change(() -> demand = 0);
    }

    @Override
    public ReadStream<T> resume() {
        return fetch(Long.MAX_VALUE);
    }

    @Override
    public ReadStream<T> fetch(long amount) {
        if (amount < 0) {
            throw new IllegalArgumentException("The amount to fetch is " + amount + ". Pass 0 or more.");
        }
        return change(() -> demand += Math.min(amount, Long.MAX_VALUE - demand));
    }

    private void start() {
        Promise<?> task;
        try {
            EventLoop loop = context.isEventLoopContext() ? VertxHost.loopOf(context) : EventLoop.current();
            task = loop.async("ReadStream", () -> stream.forEach(this::offer));
        } catch (RejectedExecutionException undeployed) {
            task = Promise.rejected(undeployed);
        }
        follow(task);
    }

    private void follow(Promise<?> task) {
        var unused = task.toCompletableFuture().whenComplete((none, thrown) -> finish(task, thrown));
        unused = unwanted.thenRun(task::cancel);
    }

    private void offer(T item) throws Exception {
        CompletableFuture<Boolean> delivered = new CompletableFuture<>();
        change(() -> offer = new Offer<>(item, delivered));
        Promise.from(delivered).await();
    }

    private void finish(Promise<?> task, @Nullable Throwable thrown) {
        boolean isHeard;
        synchronized (this) {
            isHeard = exceptionHandler != null;
        }
        if (!isHeard) {
            // This reports a failure, but not a task's mere answer to its cancel.
            task.done();
        }
        change(() -> {
            offer = null;
            ending = new Ending(thrown);
        });
    }

    /** Changes the state, and has the context make the call that this has made due, if any. */
    private ReadStream<T> change(Runnable update) {
        synchronized (this) {
            update.run();
            if (ending == null && (offer == null || demand == 0)) {
                return this;
            }
        }
        try {
            context.runOnContext(none -> takeDueCall().run());
        } catch (RejectedExecutionException vertxIsClosed) {
            takeDueCall().run();
        }
        return this;
    }

    private synchronized Runnable takeDueCall() {
        Offer<T> offered = offer;
        Handler<T> onItem = handler;
        if (offered != null && onItem != null && demand > 0) {
            offer = null;
            demand -= demand == Long.MAX_VALUE ? 0 : 1;
            return () -> deliver(offered, onItem);
        }
        Ending end = ending;
        Handler<Void> onEnd = endHandler;
        Handler<Throwable> onFailure = exceptionHandler;
        if (end != null && end.failure() == null && onEnd != null) {
            ending = null;
            return () -> onEnd.handle(null);
        }
        if (end != null && end.failure() != null && onFailure != null) {
            ending = null;
            return () -> onFailure.handle(end.failure());
        }
        return () -> {};
    }

    private void deliver(Offer<T> offered, Handler<T> onItem) {
        try {
            onItem.handle(offered.item());
            offered.delivered().complete(true);
        } catch (Throwable ofHandler) {
            if (!offered.delivered().completeExceptionally(ofHandler)) {
                throw ofHandler;
            }
        }
    }
}
