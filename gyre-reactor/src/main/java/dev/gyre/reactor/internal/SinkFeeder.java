package dev.gyre.reactor.internal;

import dev.gyre.Promise;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.Exceptions;
import reactor.core.publisher.MonoSink;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Gives one subscriber the outcome of a promise or a task, and passes its cancel the other way. Any thread. */
public final class SinkFeeder<T> {
    private final MonoSink<T> sink;
    private final Context context;

    /** Disposed when the subscriber cancels. What is put in it later is disposed at once. */
    private final Disposable.Swap onCancel = Disposables.swap();

    public SinkFeeder(MonoSink<T> sink) {
        this.sink = sink;
        this.context = Context.of(sink.contextView());
        sink.onCancel(onCancel);
    }

    /** Makes the subscriber one consumer of a promise that may have others. */
    public void follow(Promise<? extends @Nullable T> promise) {
        CompletableFuture<? extends @Nullable T> outcome = promise.toCompletableFuture();
        feed(outcome, late -> {
            if (!outcome.isCancelled()) {
                Operators.onErrorDropped(late, context);
            }
        });
        onCancel.update(() -> outcome.cancel(false));
    }

    /** Starts a task for the subscriber alone. It is followed to its end, since it may outlive a cancel. */
    public void run(Callable<? extends @Nullable T> body) {
        if (onCancel.isDisposed()) {
            return;
        }
        Callable<@Nullable T> inContext = () -> SubscriberContext.<@Nullable T>call(context, body);
        Promise<@Nullable T> task = SubscribersLoop.get().<@Nullable T>async(inContext);
        // done() reports a failure at once, but not a task's mere answer to its cancel.
        feed(task.toCompletableFuture(), late -> task.done());
        onCancel.update(task::cancel);
    }

    private void feed(CompletableFuture<? extends @Nullable T> outcome, Consumer<Throwable> onLateFailure) {
        var unused = outcome.whenComplete((value, thrown) -> {
            try {
                if (onCancel.isDisposed() && thrown != null) {
                    onLateFailure.accept(thrown);
                } else if (onCancel.isDisposed()) {
                    Operators.onDiscard(value, context);
                } else if (thrown != null) {
                    sink.error(Exceptions.unwrap(thrown));
                } else {
                    sink.success(value);
                }
            } catch (Throwable fromSubscriber) {
                // The future would keep it where no one looks.
                Operators.onErrorDropped(fromSubscriber, context);
            }
        });
    }
}
