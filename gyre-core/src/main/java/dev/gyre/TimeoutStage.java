package dev.gyre;

import dev.gyre.internal.queue.TimerQueue;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The stage of {@link Promise#timeout}: its source's outcome, unless its timer comes first. */
final class TimeoutStage<T extends @Nullable Object> extends Stage<T> {
    private final Duration limit;
    private final long deadline;
    private TimerQueue.@Nullable Timer timer;

    TimeoutStage(Loop loop, Duration limit) {
        super(loop, null, null, false);
        this.limit = limit;
        this.deadline = loop.deadlineAfter(limit);
    }

    @Override
    void begin() {
        // A closing loop waits for no timer, and does not wait for the source either.
        if (previous != null && !loop.isClosing()) {
            timer = loop.timers.add(deadline, new Expiry());
        }
    }

    @Override
    void cleanUp() {
        loop.timers.remove(timer);
        timer = null;
    }

    private final class Expiry implements Timed {
        @Override
        public void run() {
            Cell late = source;
            if (late != null && late.peek() == null) {
                // A deferred is usually some library's, and would mean nothing to the reader.
                Cell producer = late.producer();
                String awaited = producer instanceof DeferredPromise ? "" : " waiting for " + producer.describe();
                TimeoutException timeout = new TimeoutException("Timed out after " + Durations.format(limit) + awaited);
                Heir heir = new Heir();
                Cancellation.withdraw(TimeoutStage.this, heir);
                Throwables.suppressAll(timeout, heir.claim());
                cleanUp();
                finish(Rejection.failure(timeout));
            }
        }

        @Override
        public void onClose() {
            Cancellation.cancel(producer(), loop.closedMessage());
        }
    }
}
