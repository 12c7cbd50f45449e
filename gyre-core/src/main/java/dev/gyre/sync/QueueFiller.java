package dev.gyre.sync;

import dev.gyre.Promise;
import java.util.Objects;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * The subscriber that fills a queue from a publisher. It never asks for more than there is room for, so it never waits.
 * Any thread; the fields are guarded by this object's lock, which is not held while the publisher is called.
 */
final class QueueFiller<T> implements Flow.Subscriber<T> {
    private final Buffer<T> buffer;

    /** Room is saved up until there is this much, since a request may cost the publisher a change of threads. */
    private final int batch;

    private boolean subscribed;

    /** Null before it arrives, and once it has ended or been cancelled. */
    private Flow.@Nullable Subscription subscription;

    private int unrequested;
    private int expected;
    private boolean unwanted;

    /** Calls of a subscription must not overlap, so the thread that is making one also makes those that fall due. */
    private boolean calling;

    QueueFiller(Buffer<T> buffer, int capacity) {
        this.buffer = buffer;
        this.batch = Math.max(1, capacity / 2);
        this.unrequested = capacity;
    }

    @Override
    public void onSubscribe(Flow.Subscription offered) {
        Objects.requireNonNull(offered, "subscription");
        if (adopt(offered)) {
            makeDueCalls();
        } else {
            offered.cancel();
        }
    }

    @Override
    public void onNext(T item) {
        Objects.requireNonNull(item, "item");
        if (wasRequested()) {
            buffer.offer(item);
        } else {
            buffer.end(new IllegalStateException("The publisher behind AsyncQueue.from sent more items than were"
                    + " requested. Give it a buffer or a dropping policy, so that it respects back-pressure."));
            cancel();
        }
    }

    @Override
    public void onError(Throwable failure) {
        finish(Objects.requireNonNull(failure, "failure"));
    }

    @Override
    public void onComplete() {
        finish(null);
    }

    /** Hears that a reader has an item, so that there is room for another. */
    void onTaken() {
        synchronized (this) {
            if (++unrequested < batch) {
                return;
            }
        }
        makeDueCalls();
    }

    void cancel() {
        synchronized (this) {
            unwanted = true;
        }
        makeDueCalls();
    }

    private synchronized boolean adopt(Flow.Subscription offered) {
        if (subscribed) {
            return false;
        }
        subscribed = true;
        subscription = offered;
        return true;
    }

    private synchronized boolean wasRequested() {
        if (expected == 0) {
            return false;
        }
        expected--;
        return true;
    }

    private void finish(@Nullable Throwable failure) {
        synchronized (this) {
            subscription = null;
            unwanted = true;
        }
        buffer.end(failure);
    }

    private void makeDueCalls() {
        synchronized (this) {
            if (calling) {
                return;
            }
            calling = true;
        }
        for (Runnable call = nextCall(); call != null; call = nextCall()) {
            try {
                call.run();
            } catch (Throwable thrown) {
                // The caller may be a reader with an item in hand, so this cannot be thrown at it.
                if (!buffer.end(thrown)) {
                    Promise.rejected(thrown).done();
                }
                cancel();
            }
        }
    }

    private synchronized @Nullable Runnable nextCall() {
        Flow.Subscription current = subscription;
        if (current == null || (!unwanted && unrequested < batch)) {
            calling = false;
            return null;
        }
        if (unwanted) {
            subscription = null;
            return current::cancel;
        }
        int count = unrequested;
        unrequested = 0;
        expected += count;
        return () -> current.request(count);
    }
}
