package dev.gyre.internal.event;

import dev.gyre.Promise;
import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.TimerAction;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.DeferredPromise;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.promise.Stage;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The stage of {@link Promise#timeout}: its source's outcome, unless its timer comes first. */
public final class TimeoutStage extends Stage implements TimerAction {
    private final long limit;
    private final long deadline;
    private TimerQueue.@Nullable Timer timer;

    public TimeoutStage(PromiseLoop loop, Duration limit) {
        super(loop, null, null, false);
        this.limit = Durations.toNanos(limit);
        this.deadline = loop.deadlineAfter(limit);
        loop.noteIfCleanUp(this);
    }

    @Override
    protected void begin() {
        // Clean-ups aside, a closing loop waits for no timer, and does not wait for the source either.
        if (isLinked() && loop.takes(this)) {
            timer = loop.timers.add(deadline, this);
        }
    }

    @Override
    protected void cleanUp() {
        loop.timers.remove(timer);
        timer = null;
    }

    @Override
    public void onDue() {
        Cell late = source;
        if (late != null && late.peek() == null) {
            // A deferred is usually some library's, and would mean nothing to the reader.
            Cell producer = late.producer();
            String awaited = producer instanceof DeferredPromise ? "" : " waiting for " + producer.describe();
            TimeoutException timeout = new TimeoutException("Timed out after " + Durations.format(limit) + awaited);
            OvertakenFailures overtaken = new OvertakenFailures();
            Cancellation.withdraw(this, overtaken);
            Throwables.suppressAll(timeout, overtaken.claim());
            cleanUp();
            finish(Rejection.failure(timeout));
        }
    }
}
