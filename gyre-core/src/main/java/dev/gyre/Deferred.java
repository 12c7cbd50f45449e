package dev.gyre;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Fields;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.DeferredPromise;
import dev.gyre.internal.promise.Progress;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The producer's side of a {@link Promise}. Any thread may call any method.
 *
 * <p>Of {@link #resolve}, {@link #adopt}, {@link #reject} and {@link #cancel}, the first call wins and returns true.
 * Later ones change nothing and return false, as they do once the promise has been cancelled or its loop has closed; a
 * producer whose {@code resolve} returns false still owns the value, and should close it.
 *
 * @param <T> the value
 */
public final class Deferred<T extends @Nullable Object> {
    private static final VarHandle UNSENT = Fields.handle(MethodHandles.lookup(), "unsent", Object.class);

    private final DeferredPromise promise;

    // Any thread: the newest update from off the loop, while a call to publish it is in the inbox.
    @SuppressWarnings("UnusedVariable")
    private volatile @Nullable Object unsent;

    Deferred(DeferredPromise promise) {
        this.promise = promise;
    }

    /** Makes a deferred on {@linkplain EventLoop#current() the current loop}. */
    public static <T extends @Nullable Object> Deferred<T> create() {
        return new Deferred<>(new DeferredPromise(EventLoop.currentLoop()));
    }

    /** Gives the promise to hand to consumers. */
    public Promise<T> promise() {
        return promise.<T>typed();
    }

    /** Fulfils the promise with {@code value}, which may be null. To follow another promise, use {@link #adopt}. */
    public boolean resolve(T value) {
        return promise.complete(Cell.fulfilment(value));
    }

    /** Makes the promise a consumer of {@code other}, whose progress and outcome become its own. */
    public boolean adopt(Thenable<? extends T> other) {
        Objects.requireNonNull(other, "adopt was given null. To fulfil with null, call resolve(null).");
        return promise.follow(other);
    }

    /** Rejects the promise with {@code reason}, which must not be null. */
    public boolean reject(Throwable reason) {
        return promise.complete(Rejection.failure(reason));
    }

    /** Rejects the promise as cancelled, which is not reported as a failure. */
    public boolean cancel() {
        return promise.complete(Rejection.cancelled(Cancellation.REQUESTED));
    }

    /**
     * Sends an update to the listeners of the promise, and of those that follow from it, while it is pending. Updates
     * made on the loop all arrive, in order; from other threads, a newer one may replace one that has yet to arrive.
     */
    public void progress(@Nullable Object update) {
        if (!promise.isOpen() && !promise.isAdopting()) {
            return;
        }
        Object boxed = Cell.fulfilment(update);
        if (promise.loop().isHeldByCaller()) {
            Progress.publish(promise, boxed);
        } else if (UNSENT.getAndSet(this, boxed) == null) {
            promise.loop().post(() -> Progress.publish(promise, UNSENT.getAndSet(this, (Object) null)));
        }
    }

    /**
     * Runs {@code stopTheWork} as a handler once the promise has been cancelled, ahead of the promise's other handlers.
     * That may have happened already. Several actions run in the order given, and what one throws is reported.
     */
    public void onCancel(CheckedRunnable stopTheWork) {
        Objects.requireNonNull(stopTheWork, "stopTheWork");
        promise.onCancel(stopTheWork);
    }
}
