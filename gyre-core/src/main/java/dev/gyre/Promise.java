package dev.gyre;

import dev.gyre.internal.event.TimeoutStage;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.ChainEnd;
import dev.gyre.internal.promise.Combination;
import dev.gyre.internal.promise.DeferredPromise;
import dev.gyre.internal.promise.FinallyStage;
import dev.gyre.internal.promise.ForeignPromise;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.promise.OutsideConsumer;
import dev.gyre.internal.promise.Progress;
import dev.gyre.internal.promise.ProgressStage;
import dev.gyre.internal.promise.Stage;
import dev.gyre.internal.promise.Waiter;
import dev.gyre.internal.task.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A result that may not be there yet, following Promises/A+. A task {@linkplain #await awaits} it; other code attaches
 * handlers.
 *
 * <p>A promise belongs to one {@link EventLoop}. Its handlers run there, in the order attached, and never inside the
 * call that attached them or settled it. Any thread may call any method. A value may be null; a reason may not.
 *
 * <p>Each await, derived promise and combinator is a <em>consumer</em>. When the last one is cancelled, times out or
 * loses interest, the promise is cancelled too, unless it is {@link #shared}. A failure that nothing ever looks at is
 * reported: see {@link EventLoop.Builder#onUnhandled}.
 *
 * @param <T> the value
 */
public abstract class Promise<T extends @Nullable Object> implements Thenable<T> {
    /** How far a promise has got. It leaves {@link #PENDING} at most once. */
    public enum State {
        /** It has no outcome yet. */
        PENDING,
        /** It has a value. */
        FULFILLED,
        /** It failed or was cancelled. */
        REJECTED
    }

    /** Only for Gyre's own use. To make a promise, use a {@link Deferred} or {@link #create}. */
    protected Promise() {
        if (!(this instanceof Waiter)) {
            throw new UnsupportedOperationException("Promise cannot be extended. To make one, use a Deferred.");
        }
    }

    /** Runs {@code executor} at once with a new deferred, and gives that deferred's promise. A throw rejects it. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> create(Thenable<T> executor) {
        DeferredPromise promise = new DeferredPromise(EventLoop.currentLoop());
        promise.runExecutor(Objects.requireNonNull(executor, "executor"));
        return promise.<T>typed();
    }

    /** Gives a promise that is fulfilled with {@code value}. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> resolved(T value) {
        return Cell.settled(EventLoop.currentLoop(), Cell.fulfilment(value)).<T>typed();
    }

    /** Gives a promise that is rejected with {@code reason}. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> rejected(Throwable reason) {
        return Cell.settled(EventLoop.currentLoop(), Rejection.failure(reason)).<T>typed();
    }

    /** Follows {@code stage}, without the {@link CompletionException} around its failure. Cancelling reaches it. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> from(CompletionStage<? extends T> stage) {
        return ForeignPromise.of(EventLoop.currentLoop(), Objects.requireNonNull(stage, "stage"))
                .<T>typed();
    }

    /**
     * Gives all the values, in input order, as an unmodifiable list; or the first failure, upon which it withdraws from
     * the other inputs.
     */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<List<T>> all(Iterable<? extends Promise<? extends T>> promises) {
        return combination(Combination.Kind.ALL, promises);
    }

    /** As {@link #all(Iterable)}. */
    @SafeVarargs
    @SuppressWarnings("varargs")
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<List<T>> all(Promise<? extends T>... promises) {
        return combination(Combination.Kind.ALL, Arrays.asList(promises));
    }

    /** As {@link #all(Iterable)}, with each value under its promise's key, in the order of {@code promises}. */
    @CheckReturnValue
    public static <K extends @Nullable Object, T extends @Nullable Object> Promise<Map<K, T>> all(
            Map<? extends K, ? extends Promise<? extends T>> promises) {
        List<K> keys = new ArrayList<>(promises.keySet());
        return Promise.<T>all(promises.values()).then(values -> {
            Map<K, T> byKey = new LinkedHashMap<>();
            for (int i = 0; i < keys.size(); i++) {
                byKey.put(keys.get(i), values.get(i));
            }
            return Collections.unmodifiableMap(byKey);
        });
    }

    /** Gives every outcome, in input order, as an unmodifiable list. Failures in it count as seen. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<List<Outcome<T>>> allSettled(
            Iterable<? extends Promise<? extends T>> promises) {
        return combination(Combination.Kind.ALL_SETTLED, promises);
    }

    /** As {@link #allSettled(Iterable)}. */
    @SafeVarargs
    @SuppressWarnings("varargs")
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<List<Outcome<T>>> allSettled(Promise<? extends T>... promises) {
        return combination(Combination.Kind.ALL_SETTLED, Arrays.asList(promises));
    }

    /**
     * Gives the first outcome, and withdraws from the other inputs. Among inputs that have settled already, their order
     * decides. With no input it rejects with {@link java.util.NoSuchElementException}.
     */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> race(Iterable<? extends Promise<? extends T>> promises) {
        return Promise.<T>combination(Combination.Kind.RACE, promises);
    }

    /** As {@link #race(Iterable)}. */
    @SafeVarargs
    @SuppressWarnings("varargs")
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> race(Promise<? extends T>... promises) {
        return Promise.<T>combination(Combination.Kind.RACE, Arrays.asList(promises));
    }

    /**
     * As {@link #race(Iterable)}, for the first value. If all fail, it gives the first failure, the rest suppressed.
     */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> any(Iterable<? extends Promise<? extends T>> promises) {
        return Promise.<T>combination(Combination.Kind.ANY, promises);
    }

    /** As {@link #any(Iterable)}. */
    @SafeVarargs
    @SuppressWarnings("varargs")
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> any(Promise<? extends T>... promises) {
        return Promise.<T>combination(Combination.Kind.ANY, Arrays.asList(promises));
    }

    /** As {@link #all(Iterable)} for two promises of any types, whose values go to {@code both}. */
    @SuppressWarnings("unchecked")
    @CheckReturnValue
    public static <A extends @Nullable Object, B extends @Nullable Object, T extends @Nullable Object>
            Promise<T> combine(
                    Promise<? extends A> a,
                    Promise<? extends B> b,
                    CheckedBiFunction<? super A, ? super B, ? extends T> both) {
        Objects.requireNonNull(a, "The first promise of combine is null");
        Objects.requireNonNull(b, "The second promise of combine is null");
        Objects.requireNonNull(both, "both");
        Promise<List<Object>> pair = combination(Combination.Kind.ALL, Arrays.asList(a, b));
        return pair.<T>then(values -> both.apply((A) values.get(0), (B) values.get(1)));
    }

    /**
     * Returns the value, or throws the very exception that rejected this promise. A task is suspended meanwhile. Any
     * other thread runs this promise's loop, if that came from {@link EventLoop#create()} and is not running, and else
     * blocks; an interrupt ends its wait and leaves the promise as it is.
     *
     * @throws java.util.concurrent.CancellationException if this promise or the calling task is cancelled
     * @throws IllegalStateException in a handler, or in any other callback on a host's thread
     */
    public T await() throws Exception {
        return Await.<T>result(cell(), Await.outcome(cell()));
    }

    /**
     * As {@link #await}, but an {@link java.io.IOException} is thrown inside an {@link java.io.UncheckedIOException},
     * and any other checked exception inside a {@link CompletionException}. An interrupt is kept.
     */
    public T join() {
        return awaitOrThrow(RuntimeException.class);
    }

    /** As {@link #join}, but an exception of the given type is thrown as it is. */
    public <X extends Exception> T awaitOrThrow(Class<X> type) throws X {
        Objects.requireNonNull(type, "type");
        Throwable thrown;
        try {
            Object outcome = Await.outcome(cell());
            if (!(outcome instanceof Rejection rejection)) {
                return Cell.<T>valueOf(outcome);
            }
            thrown = Await.reason(cell(), rejection);
        } catch (InterruptedException interrupt) {
            if (!type.isInstance(interrupt)) {
                Thread.currentThread().interrupt();
            }
            thrown = interrupt;
        }
        throw Throwables.rethrow(type.isInstance(thrown) ? thrown : Throwables.unchecked(thrown));
    }

    /** Gives a promise of what {@code onFulfilled} returns or throws. A rejection passes on. */
    @CheckReturnValue
    public <U extends @Nullable Object> Promise<U> then(CheckedFunction<? super T, ? extends U> onFulfilled) {
        return this.<U>derive(
                new Stage(cell().loop(), Objects.requireNonNull(onFulfilled, "onFulfilled"), null, false));
    }

    /** Gives a promise of what the handler for this outcome returns or throws. A null handler passes the outcome on. */
    @CheckReturnValue
    public <U extends @Nullable Object> Promise<U> then(
            @Nullable CheckedFunction<? super T, ? extends U> onFulfilled,
            @Nullable CheckedFunction<? super Throwable, ? extends U> onRejected) {
        return this.<U>derive(new Stage(cell().loop(), onFulfilled, onRejected, false));
    }

    /**
     * As {@link #then(CheckedFunction, CheckedFunction)}; what {@code onProgress} returns is the new promise's update.
     */
    @CheckReturnValue
    public <U extends @Nullable Object> Promise<U> then(
            @Nullable CheckedFunction<? super T, ? extends U> onFulfilled,
            @Nullable CheckedFunction<? super Throwable, ? extends U> onRejected,
            @Nullable CheckedFunction<Object, ?> onProgress) {
        return onProgress == null
                ? this.<U>then(onFulfilled, onRejected)
                : this.<U>derive(new ProgressStage(cell().loop(), onFulfilled, onRejected, onProgress));
    }

    /** As {@link #then(CheckedFunction)}, for a handler that returns a promise, which the new one adopts. */
    @CheckReturnValue
    public <U extends @Nullable Object> Promise<U> thenCompose(
            CheckedFunction<? super T, ? extends Thenable<? extends U>> onFulfilled) {
        return this.<U>thenCompose(Objects.requireNonNull(onFulfilled, "onFulfilled"), null);
    }

    /** As {@link #then(CheckedFunction, CheckedFunction)}, for handlers that return a promise to adopt. */
    @CheckReturnValue
    public <U extends @Nullable Object> Promise<U> thenCompose(
            @Nullable CheckedFunction<? super T, ? extends Thenable<? extends U>> onFulfilled,
            @Nullable CheckedFunction<? super Throwable, ? extends Thenable<? extends U>> onRejected) {
        return this.<U>derive(new Stage(cell().loop(), onFulfilled, onRejected, true));
    }

    /** As {@link #then(CheckedFunction)}, for a handler with no result. */
    @CheckReturnValue
    public Promise<@Nullable Void> thenAccept(CheckedConsumer<? super T> onFulfilled) {
        return this.<@Nullable Void>then(Handlers.<T>returningNull(onFulfilled));
    }

    /** Recovers from a rejection, a cancellation upstream included, with what {@code onRejected} returns. */
    @CheckReturnValue
    public Promise<T> otherwise(CheckedFunction<? super Throwable, ? extends T> onRejected) {
        return this.<T>then(null, Objects.requireNonNull(onRejected, "onRejected"));
    }

    /** Recovers from a rejection of the given type. Others pass on. */
    @CheckReturnValue
    public <E extends Throwable> Promise<T> otherwise(
            Class<E> type, CheckedFunction<? super E, ? extends T> onRejected) {
        Objects.requireNonNull(type, "type");
        Objects.requireNonNull(onRejected, "onRejected");
        return otherwise(reason -> {
            if (type.isInstance(reason)) {
                return onRejected.apply(type.cast(reason));
            }
            throw reason;
        });
    }

    /** Recovers from a rejection by adopting the promise that {@code onRejected} returns. */
    @CheckReturnValue
    public Promise<T> otherwiseCompose(CheckedFunction<? super Throwable, ? extends Thenable<? extends T>> onRejected) {
        return this.<T>thenCompose(null, Objects.requireNonNull(onRejected, "onRejected"));
    }

    /**
     * Runs {@code action} once, on any outcome, and passes that on. It runs even if the new promise is cancelled first.
     * If it throws, the new promise rejects with that, and a failure that it replaces is suppressed.
     */
    @CheckReturnValue
    public Promise<T> always(CheckedRunnable action) {
        Objects.requireNonNull(action, "action");
        return this.<T>derive(new FinallyStage(cell().loop(), outcome -> action.run()));
    }

    /** As {@link #always}, for an action that is told the outcome. */
    @CheckReturnValue
    public Promise<T> onSettled(CheckedConsumer<? super Outcome<T>> action) {
        Objects.requireNonNull(action, "action");
        return this.<T>derive(
                new FinallyStage(cell().loop(), outcome -> action.accept(Handlers.<T>outcomeOf(outcome))));
    }

    /**
     * Gives {@code listener} the latest progress update and each later one, while this promise is pending, and returns
     * this. A listener is not a consumer. What it throws is reported.
     */
    public Promise<T> onProgress(CheckedConsumer<Object> listener) {
        Progress.addListener(cell(), listener);
        return this;
    }

    /** As {@link #onProgress(CheckedConsumer)}, for only the updates of the given type. */
    public <P> Promise<T> onProgress(Class<P> type, CheckedConsumer<? super P> listener) {
        Objects.requireNonNull(type, "type");
        Objects.requireNonNull(listener, "listener");
        return onProgress(update -> {
            if (type.isInstance(update)) {
                listener.accept(type.cast(update));
            }
        });
    }

    /** Ends a chain: a failure that gets here is reported at once, and {@link EventLoop#run()} waits until then. */
    public void done() {
        done(null, null);
    }

    /** As {@link #done()}, after a last handler. */
    public void done(CheckedConsumer<? super T> onFulfilled) {
        done(Objects.requireNonNull(onFulfilled, "onFulfilled"), null);
    }

    /** As {@link #done()}, after a last pair of handlers, either of which may be null. */
    public void done(
            @Nullable CheckedConsumer<? super T> onFulfilled, @Nullable CheckedConsumer<? super Throwable> onRejected) {
        derive(new ChainEnd(
                cell().loop(),
                onFulfilled == null ? null : Handlers.<T>returningNull(onFulfilled),
                onRejected == null ? null : Handlers.<Throwable>returningNull(onRejected)));
    }

    /** As {@link #done(CheckedConsumer, CheckedConsumer)}, with a progress listener, which may be null too. */
    public void done(
            @Nullable CheckedConsumer<? super T> onFulfilled,
            @Nullable CheckedConsumer<? super Throwable> onRejected,
            @Nullable CheckedConsumer<Object> onProgress) {
        (onProgress == null ? this : onProgress(onProgress)).done(onFulfilled, onRejected);
    }

    /** Says that a failure of this promise does not matter, so that it is not reported. This is not a consumer. */
    public void ignore() {
        cell().markIgnored();
    }

    /**
     * Gives this promise's outcome, unless {@code limit} passes first. The new promise then fails with {@link
     * java.util.concurrent.TimeoutException}, and withdraws from this one.
     */
    @CheckReturnValue
    public Promise<T> timeout(Duration limit) {
        TimeoutStage stage = new TimeoutStage(cell().loop(), limit);
        // A closed loop takes no stage, and needs none, since all its promises have their outcome.
        return stage.loop().isClosed() ? this : this.<T>derive(stage);
    }

    /** Keeps this promise alive when it loses its consumers, as one in a field or a cache needs, and returns it. */
    public Promise<T> shared() {
        cell().markShared();
        return this;
    }

    /**
     * Rejects this promise, if it is pending, with {@link java.util.concurrent.CancellationException}, and withdraws it
     * from what it waits for. A task that has started is made to unwind instead, and settles when it has. Called from
     * outside the loop, this takes effect in the loop's next turn.
     */
    public void cancel() {
        Cell cell = cell();
        if (cell.loop().isHeldByCaller()) {
            Cancellation.cancel(cell, Cancellation.REQUESTED);
        } else if (cell.peek() == null) {
            cell.cancelFromOutside();
        }
    }

    /** Says how far this promise has got. This does not count as looking at a failure. */
    public State state() {
        Object outcome = cell().peek();
        if (outcome == null) {
            return State.PENDING;
        }
        return outcome instanceof Rejection ? State.REJECTED : State.FULFILLED;
    }

    /**
     * Gives a future of this promise's outcome, which is a consumer until it is completed or cancelled. Its dependents
     * run on the loop, so they must not block, and a task must not block on it.
     */
    public CompletableFuture<T> toCompletableFuture() {
        return OutsideConsumer.<T>toFuture(cell());
    }

    /** Has {@code deferred} adopt this promise. */
    @Override
    public void subscribe(Deferred<T> deferred) {
        deferred.adopt(this);
    }

    @Override
    public String toString() {
        return "Promise[" + state() + "]";
    }

    private static <T extends @Nullable Object> Promise<T> combination(
            Combination.Kind kind, Iterable<? extends Promise<?>> promises) {
        return Combination.<T>of(kind, promises, EventLoop::currentLoop);
    }

    private Cell cell() {
        return (Cell) this;
    }

    // The stage's loop is this one's. HotSpot has it at hand from the constructor, which makes a chain a little faster.
    private <U extends @Nullable Object> Promise<U> derive(Cell stage) {
        stage.loop().derive(cell(), stage);
        return stage.<U>typed();
    }
}
