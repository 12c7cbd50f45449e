package dev.gyre;

import dev.gyre.internal.queue.TimerQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The block of {@link Async#timeout}, which a timer cancels. */
final class TimeoutBlock extends Block implements Timed {
    private final Task<?> task;
    private final Duration limit;
    private boolean expired;
    private List<Throwable> overtaken = List.of();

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
            if (!block.expired || task.cancellationIn(block.outer) != null) {
                throw unwound;
            }
            // As its cause, the cancellation shows where the body was waiting.
            TimeoutException timeout = new TimeoutException("Timed out after " + Durations.format(limit));
            timeout.initCause(unwound);
            Throwables.suppressAll(timeout, block.overtaken);
            block.overtaken = List.of();
            throw timeout;
        } finally {
            task.leave(block);
            loop.timers.remove(timer);
            for (Throwable failure : block.overtaken) {
                loop.failures.orphan(Rejection.failure(failure));
            }
        }
    }

    @Override
    public void run() {
        expired = true;
        overtaken = new ArrayList<>();
        task.cancelBlock(this, "Its time limit of " + Durations.format(limit) + " has passed.", overtaken::add);
    }

    @Override
    public void onClose() {
        task.cancelBlock(this, task.loop.closedMessage(), null);
    }
}
