package dev.gyre;

import dev.gyre.internal.queue.TimerQueue;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The block of {@link Async#timeout}, which a timer cancels. */
final class TimeoutBlock extends Block implements Timed {
    private final Task<?> task;
    private final Duration limit;
    /** Null until the time is up. */
    private @Nullable Heir heir;

    private TimeoutBlock(Task<?> task, Duration limit) {
        super(false);
        this.task = task;
        this.limit = limit;
    }

    static <T extends @Nullable Object> T within(Task<?> task, Duration limit, Callable<? extends T> body)
            throws Exception {
        Loop loop = task.loop;
        TimeoutBlock block = new TimeoutBlock(task, limit);
        long deadline = loop.deadlineAfter(limit);
        TimerQueue.Timer timer = loop.isClosing() ? null : loop.timers.add(deadline, block);
        task.enter(block);
        try {
            return body.call();
        } catch (CancellationException unwound) {
            Heir heir = block.heir;
            if (heir == null || task.cancellationIn(block.outer) != null) {
                throw unwound;
            }
            // As its cause, the cancellation shows where the body was waiting.
            TimeoutException timeout = new TimeoutException("Timed out after " + Durations.format(limit));
            timeout.initCause(unwound);
            Throwables.suppressAll(timeout, heir.claim());
            throw timeout;
        } finally {
            task.leave(block);
            loop.timers.remove(timer);
            if (block.heir != null) {
                block.heir.decline(task.heir());
            }
        }
    }

    @Override
    public void run() {
        heir = new Heir();
        task.cancelBlock(this, "Its time limit of " + Durations.format(limit) + " has passed.", heir);
    }

    @Override
    public void onClose() {
        task.cancelBlock(this, task.loop.closedMessage(), null);
    }
}
