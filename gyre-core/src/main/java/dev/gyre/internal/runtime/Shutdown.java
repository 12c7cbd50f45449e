package dev.gyre.internal.runtime;

import dev.gyre.internal.diagnosis.Dump;
import dev.gyre.internal.event.Channels;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.OutsideConsumer;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.promise.Waiter;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Closes a loop. It cancels all work and lets turns go on, so that tasks unwind and handlers run; each time that
 * nothing is ready it cuts a little deeper, and when nothing is left it closes the inbox. For the thread that holds the
 * loop.
 */
final class Shutdown {
    /** How long, in real time, closing may go on without any task ending. */
    private static final long GRACE = 2_000_000_000L;

    private final PromiseLoop loop;
    private final Tasks tasks;
    private final Channels channels;
    private final Consumer<Runnable> finish;
    private int tasksAtLastProgress = Integer.MAX_VALUE;
    private long deadline;

    /** Takes what to call when the loop has closed, with the reports that are left to make. */
    Shutdown(Tasks tasks, Channels channels, Consumer<Runnable> finish) {
        this.loop = tasks.loop;
        this.tasks = tasks;
        this.channels = channels;
        this.finish = finish;
    }

    /** Any thread. */
    void request() {
        loop.onLoop(this::begin);
    }

    void afterTurn() {
        if (!loop.isClosing()) {
            return;
        }
        loop.closingTurns++;
        if (!loop.turn.hasWork()) {
            cutDeeper();
        }
        if (!loop.turn.hasWork() && loop.chainEnds.isEmpty()) {
            seal(false);
        } else if (tasks.size() < tasksAtLastProgress) {
            tasksAtLastProgress = tasks.size();
            deadline = System.nanoTime() + GRACE;
        } else if (System.nanoTime() - deadline > 0 && !abandonTasks()) {
            seal(true);
        }
    }

    private void begin() {
        if (loop.isClosing()) {
            return;
        }
        loop.beginClosing();
        tasks.oldestFirst().forEach(Cell::cancelForClose);
        while (loop.timers.size() > 0) {
            Objects.requireNonNull(loop.timers.pollDue(Long.MAX_VALUE, Long.MAX_VALUE))
                    .onClose();
        }
        channels.close();
        tasks.blocking.calls().forEach(Cell::cancelForClose);
        List.copyOf(loop.foreign).forEach(Cell::cancelForClose);
    }

    /**
     * Cancels the producers that outside consumers and {@code done} still wait for; failing that, gives up on tasks.
     */
    private void cutDeeper() {
        if (loop.chainEnds.isEmpty() && loop.outsideConsumers.isEmpty() && tasks.size() == 0) {
            return;
        }
        List<Waiter> consumers = new ArrayList<>(loop.chainEnds.oldestFirst());
        consumers.addAll(List.copyOf(loop.outsideConsumers));
        for (Waiter consumer : consumers) {
            Cell source = consumer.source();
            if (source != null) {
                source.producer().cancelForClose();
            }
        }
        if (!loop.turn.hasWork()) {
            abandonTasks();
        }
    }

    private boolean abandonTasks() {
        boolean any = false;
        for (Task task : tasks.oldestFirst()) {
            if (!(task instanceof RootTask)) {
                any = true;
                IllegalStateException stuck = new IllegalStateException("A task was still alive when " + loop
                        + " closed, and will never resume: " + Dump.describeTask(task, loop.now()) + ". Let a"
                        + " CancellationException end the task, and finish uncancellable work before closing.");
                task.detach();
                task.end(Rejection.cancelled(loop.closedMessage()));
                loop.report(stuck);
            }
        }
        return any;
    }

    private void seal(boolean byForce) {
        int dropped;
        synchronized (loop.closedLock) {
            if (!loop.tryClose(byForce)) {
                return;
            }
            dropped = dropReadySteps();
            tasks.oldestFirst().forEach(Task::detach);
            loop.driver = null;
        }
        finish.accept(() -> {
            if (dropped > 0) {
                loop.report(new IllegalStateException(dropped + " ready handlers never ran, because " + loop
                        + " was closed and its handlers kept queueing more. Stop such a chain before closing."));
            }
            List.copyOf(loop.outsideConsumers).forEach(OutsideConsumer::expire);
            loop.failures.flushOnClose();
        });
    }

    private int dropReadySteps() {
        int dropped = loop.ready.size();
        for (; !loop.ready.isEmpty(); loop.ready.removeFirst()) {
            if (loop.ready.peek() instanceof Waiter waiter) {
                waiter.detach();
            }
        }
        return dropped;
    }
}
