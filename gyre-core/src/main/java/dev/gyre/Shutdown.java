package dev.gyre;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Closes a loop. It cancels all work and lets turns go on, so that tasks unwind and handlers run; each time that
 * nothing is ready it cuts a little deeper, and when nothing is left it closes the inbox. For the thread that holds the
 * loop.
 */
final class Shutdown {
    /** How long, in real time, closing may go on without any task ending. */
    private static final long GRACE = 2_000_000_000L;

    /** After this many turns {@code idle()} promises are cancelled, which ends a chain that renews itself. */
    private static final int PATIENT_TURNS = 256;

    private final Loop loop;
    private int turns;
    private int tasksAtLastProgress = Integer.MAX_VALUE;
    private long deadline;

    // Written by the holder; read by any thread.
    private volatile boolean begun;
    private volatile boolean sealed;
    private volatile @Nullable Thread finisher;
    private volatile boolean finished;

    Shutdown(Loop loop) {
        this.loop = loop;
    }

    /** Any thread. */
    void request() {
        loop.onLoop(this::begin);
    }

    /** Any thread. */
    boolean hasBegun() {
        return begun;
    }

    boolean isDraggingOn() {
        return turns > PATIENT_TURNS;
    }

    /** False as long as the inbox is surely open, and cheaper to ask than the inbox, which senders keep writing. */
    boolean isSealed() {
        return sealed;
    }

    /** Says whether the loop has closed, released its waiters and made its reports. Any thread. */
    boolean isFinished() {
        return finished;
    }

    /** Any thread. */
    boolean isBeingFinishedByCaller() {
        return finisher == Thread.currentThread();
    }

    void afterTurn() {
        if (!begun) {
            return;
        }
        turns++;
        if (!loop.turn.hasWork()) {
            cutDeeper();
        }
        if (!loop.turn.hasWork() && loop.chainEnds.isEmpty()) {
            seal(false);
        } else if (loop.tasks.size() < tasksAtLastProgress) {
            tasksAtLastProgress = loop.tasks.size();
            deadline = System.nanoTime() + GRACE;
        } else if (System.nanoTime() - deadline > 0 && !abandonTasks()) {
            seal(true);
        }
    }

    private void begin() {
        if (begun) {
            return;
        }
        begun = true;
        if (loop.tasks.size() > 0) {
            loop.tasks.oldestFirst().forEach(this::cancel);
        }
        for (Runnable timer = nextTimer(); timer != null; timer = nextTimer()) {
            ((Timed) timer).onClose();
        }
        loop.channels.close();
        loop.blocking.calls().forEach(this::cancel);
        List.copyOf(loop.foreign).forEach(this::cancel);
    }

    /**
     * Cancels the producers that outside consumers and {@code done} still wait for; failing that, gives up on tasks.
     */
    private void cutDeeper() {
        if (loop.chainEnds.isEmpty() && loop.exports.isEmpty() && loop.tasks.size() == 0) {
            return;
        }
        List<Waiter> consumers = new ArrayList<>(loop.chainEnds.oldestFirst());
        consumers.addAll(loop.exports.list());
        for (Waiter consumer : consumers) {
            if (consumer.source != null) {
                cancel(consumer.source.producer());
            }
        }
        if (!loop.turn.hasWork()) {
            abandonTasks();
        }
    }

    private boolean abandonTasks() {
        boolean any = false;
        for (Task<?> task : loop.tasks.oldestFirst()) {
            if (!(task instanceof RootTask)) {
                any = true;
                IllegalStateException stuck = new IllegalStateException("A task was still alive when " + loop
                        + " closed, and will never resume: " + Dump.describeTask(task, loop.now()) + ". Let a"
                        + " CancellationException end the task, and finish uncancellable work before closing.");
                task.detach();
                task.end(Rejection.cancelled(loop.closedMessage()));
                loop.failures.reportNow(stuck);
            }
        }
        return any;
    }

    private void seal(boolean byForce) {
        int dropped;
        synchronized (loop.afterlife) {
            sealed = true;
            if (byForce) {
                loop.inbox.close(loop.turn::run);
            } else if (!loop.inbox.tryClose()) {
                return;
            }
            dropped = dropReadySteps();
            if (loop.tasks.size() > 0) {
                loop.tasks.oldestFirst().forEach(Task::detach);
            }
            loop.driver = null;
        }
        finisher = Thread.currentThread();
        try {
            if (dropped > 0) {
                loop.failures.reportNow(new IllegalStateException(dropped + " ready handlers never ran, because " + loop
                        + " was closed and its handlers kept queueing more. Stop such a chain before closing."));
            }
            loop.exports.list().forEach(Export::expire);
            loop.failures.flushOnClose();
            loop.vigil.onClosed();
            loop.runner.onClosed();
        } finally {
            finisher = null;
            finished = true;
            loop.runner.seat.wakeAll();
        }
    }

    private int dropReadySteps() {
        int dropped = loop.ready.size();
        for (Object step = loop.ready.peek(); step != null; step = loop.ready.peek()) {
            loop.ready.removeFirst();
            if (step instanceof Waiter waiter) {
                waiter.detach();
            }
        }
        return dropped;
    }

    private @Nullable Runnable nextTimer() {
        return loop.timers.pollDue(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    private void cancel(Cell cell) {
        Cancellation.cancel(cell, loop.closedMessage());
    }
}
