package dev.gyre.sync;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.sync.WaitingLine.Place;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * One subscription to a queue. It is a chain of handlers on the subscriber's loop, in which each sets up the next, so
 * signals never overlap. Between two handlers it waits in line like any reader or, with no demand, for the end.
 *
 * <p>Any thread may request or cancel. The fields are guarded by the buffer's lock, which is not held while the
 * subscriber is called.
 */
final class QueueSubscription<T> implements Flow.Subscription {
    private static final int ITEMS_PER_TURN = 128;

    private final AsyncQueue<T> queue;
    private final Buffer<T> buffer;

    /** Null once the subscription is over. */
    private Flow.@Nullable Subscriber<? super T> subscriber;

    private @Nullable Place<T> place;
    private long demand;
    private @Nullable Throwable badRequest;

    QueueSubscription(AsyncQueue<T> queue, Buffer<T> buffer) {
        this.queue = queue;
        this.buffer = buffer;
    }

    void start(Flow.Subscriber<? super T> newcomer) {
        synchronized (buffer) {
            subscriber = newcomer;
            buffer.addSubscriber();
        }
        try {
            newcomer.onSubscribe(this);
        } catch (Throwable thrown) {
            cancel();
            Promise.rejected(thrown).done();
            return;
        }
        try {
            EventLoop.current().execute(this::deliver);
        } catch (RejectedExecutionException loopClosed) {
            finish(loopClosed);
        }
    }

    @Override
    public void request(long count) {
        synchronized (buffer) {
            // A reader with demand keeps its place in line.
            if (place != null && (demand == 0 || count < 1)) {
                place.serve(null);
            }
            if (count < 1) {
                badRequest = new IllegalArgumentException("A non-positive subscription request, of " + count
                        + ", breaks rule 3.9 of Reactive Streams. Request 1 or more.");
            } else {
                demand += Math.min(count, Long.MAX_VALUE - demand);
            }
        }
    }

    @Override
    public void cancel() {
        leave();
    }

    private void deliver() {
        try {
            for (int sent = 0; sent < ITEMS_PER_TURN; sent++) {
                if (!signalOrWait()) {
                    return;
                }
            }
        } catch (Throwable ofSubscriber) {
            cancel();
            throw ofSubscriber;
        }
        resumeAfter(EventLoop.current().idle());
    }

    /** Sends an item and returns true; or else sends the end, or arranges to be called again. */
    private boolean signalOrWait() {
        Flow.Subscriber<? super T> receiver;
        T item;
        Throwable failure;
        synchronized (buffer) {
            receiver = subscriber;
            if (receiver == null) {
                return false;
            }
            item = badRequest == null ? claimItem() : null;
            if (item == null && badRequest == null && !buffer.isDrained()) {
                place = demand > 0 ? buffer.lineUpToRead() : buffer.lineUpForTheEnd();
                resumeAfter(place.called());
                return false;
            }
            failure = badRequest != null ? badRequest : buffer.failure();
        }
        if (item == null) {
            finish(failure);
            return false;
        }
        receiver.onNext(item);
        queue.onTaken();
        return true;
    }

    private @Nullable T claimItem() {
        T item = place == null ? null : place.answer();
        place = null;
        if (item == null && demand > 0) {
            item = buffer.poll();
        }
        if (item != null) {
            demand--;
        }
        return item;
    }

    // A loop that closes cancels whatever a chain that ends in done still waits for.
    private void resumeAfter(Promise<?> event) {
        event.done(happened -> deliver(), this::finish);
    }

    private void finish(@Nullable Throwable failure) {
        Flow.Subscriber<? super T> receiver = leave();
        if (receiver != null && failure != null) {
            receiver.onError(failure);
        } else if (receiver != null) {
            receiver.onComplete();
        }
    }

    /** Ends the subscription, and gives its subscriber unless it had ended already. */
    private Flow.@Nullable Subscriber<? super T> leave() {
        Flow.Subscriber<? super T> receiver;
        boolean wasLast;
        synchronized (buffer) {
            receiver = subscriber;
            if (receiver == null) {
                return null;
            }
            subscriber = null;
            if (place != null) {
                place.serve(null);
                T undelivered = place.answer();
                place = null;
                if (undelivered != null) {
                    buffer.giveBack(undelivered);
                }
            }
            wasLast = buffer.removeSubscriber();
        }
        if (wasLast) {
            // Not close(): a later reader would take the part that was queued for the whole.
            queue.fail(new CancellationException("The last subscriber of this queue's publisher has left."));
        }
        return receiver;
    }
}
