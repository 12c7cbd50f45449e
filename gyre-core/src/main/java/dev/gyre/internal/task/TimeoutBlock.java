package dev.gyre.internal.task;

import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.TimerAction;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.PromiseLoop;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The block of {@code Async.timeout}, which a timer cancels. */
public final class TimeoutBlock extends Block implements TimerAction {
    private final Task task;
    private final long limit;
    /** Null until the time is up. */
    private @Nullable OvertakenFailures overtaken;

    private TimeoutBlock(Task task, Duration limit) {
        super(false);
        this.task = task;
        this.limit = Durations.toNanos(limit);
    }

    public static <T extends @Nullable Object> T within(Task task, Duration limit, Callable<? extends T> body)
            throws Exception {
        PromiseLoop loop = task.loop();
        TimeoutBlock block = new TimeoutBlock(task, limit);
        long deadline = loop.deadlineAfter(limit);
        TimerQueue.Timer timer = loop.timers.add(deadline, block);
        task.enter(block);
        try {
            try {
                return body.call();
            } finally {
                block.awaitCancelledMaps(task);
            }
        } catch (CancellationException unwound) {
            OvertakenFailures overtaken = block.overtaken;
            if (overtaken == null || task.cancellationIn(block.outer) != null) {
                throw unwound;
            }
            // As its cause, the cancellation shows where the body was waiting.
            TimeoutException timeout = new TimeoutException("Timed out after " + Durations.format(block.limit));
            timeout.initCause(unwound);
            Throwables.suppressAll(timeout, overtaken.claim());
            throw timeout;
        } finally {
            task.leave(block);
            loop.timers.remove(timer);
            if (block.overtaken != null) {
                block.overtaken.decline(task.overtaken());
            }
        }
    }

    @Override
    public void onDue() {
        overtaken = new OvertakenFailures();
        task.cancelBlock(this, "Its time limit of " + Durations.format(limit) + " has passed.", overtaken);
    }
}
