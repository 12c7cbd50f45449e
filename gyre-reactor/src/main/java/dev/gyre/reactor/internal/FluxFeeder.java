package dev.gyre.reactor.internal;

import dev.gyre.Promise;
import dev.gyre.stream.AsyncStream;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.Exceptions;
import reactor.core.publisher.FluxSink;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Reads a stream for one subscriber, in a task that is at most one item ahead of the demand. */
public final class FluxFeeder<T> {
    private final FluxSink<T> sink;
    private final Context context;

    /** Disposed when the subscriber cancels. What is put in it later is disposed at once. */
    private final Disposable.Swap onCancel = Disposables.swap();

    // Any thread, holding this object's lock. The sink's own count lags while another thread drains it.
    private long demand;
    private @Nullable CompletableFuture<Boolean> demanded;

    public FluxFeeder(FluxSink<T> sink) {
        this.sink = sink;
        this.context = Context.of(sink.contextView());
        sink.onCancel(onCancel);
    }

    /** Starts the task. It is followed to its end, since it may outlive a cancel. */
    public void run(AsyncStream<? extends T> stream) {
        if (onCancel.isDisposed()) {
            return;
        }
        sink.onRequest(this::request);
        Callable<Boolean> reading = () -> {
            stream.forEach(this::send);
            return true;
        };
        Promise<Boolean> task = SubscribersLoop.get().async(() -> SubscriberContext.<Boolean>call(context, reading));
        var unused = task.toCompletableFuture().whenComplete((ended, thrown) -> finish(task, thrown));
        onCancel.update(task::cancel);
    }

    private void request(long count) {
        CompletableFuture<Boolean> awaited;
        synchronized (this) {
            demand = Operators.addCap(demand, count);
            awaited = demanded;
            demanded = null;
        }
        if (awaited != null) {
            awaited.complete(true);
        }
    }

    private void send(T item) throws Exception {
        try {
            for (var awaited = takeDemand(); awaited != null; awaited = takeDemand()) {
                Promise.from(awaited).await();
            }
        } catch (Exception cancelled) {
            Operators.onDiscard(item, context);
            throw cancelled;
        }
        sink.next(item);
    }

    /** Gives null if there was demand, and else what to wait for. */
    private synchronized @Nullable CompletableFuture<Boolean> takeDemand() {
        if (demand > 0) {
            demand--;
            return null;
        }
        demanded = new CompletableFuture<>();
        return demanded;
    }

    private void finish(Promise<Boolean> task, @Nullable Throwable thrown) {
        try {
            if (thrown == null) {
                sink.complete();
            } else if (onCancel.isDisposed()) {
                // This reports a failure at once, but not a task's mere answer to its cancel.
                task.done();
            } else {
                sink.error(Exceptions.unwrap(thrown));
            }
        } catch (Throwable fromSubscriber) {
            // The future would keep it where no one looks.
            Operators.onErrorDropped(fromSubscriber, context);
        }
    }
}
