package dev.gyre.internal.task;

import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.internal.drive.LoopProbe;
import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.Cell;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Shows a loop's tasks to its simulator. A real loop has none. */
public final class TaskProbe implements LoopProbe {
    private final Loop loop;

    public TaskProbe(Loop loop) {
        this.loop = loop;
    }

    @Override
    public @Nullable Promise<?> runningTask() {
        return loop.running instanceof Task task ? task : null;
    }

    @Override
    public long serialOf(Promise<?> task) {
        return ((Task) task).serial;
    }

    @Override
    public String describe(Promise<?> promise) {
        return ((Cell) promise).producer().describe();
    }

    @Override
    public boolean wasCancelled(Promise<?> promise) {
        return ((Cell) promise).peek() instanceof Rejection rejection && rejection.isCancellation;
    }

    @Override
    public int readySteps() {
        return loop.ready.size();
    }

    @Override
    public boolean isClosing() {
        return loop.isClosing();
    }

    @Override
    public CancellableBlock newBlock(String construct) {
        return new SimulatedBlock(Task.require(construct));
    }

    private static final class SimulatedBlock extends Block implements CancellableBlock {
        private final Task task;

        /** Null until the simulator cancels this. */
        private @Nullable OvertakenFailures overtaken;

        SimulatedBlock(Task task) {
            super(false);
            this.task = task;
        }

        @Override
        public boolean run(CheckedRunnable body, Predicate<Throwable> isExpected) throws Exception {
            task.enter(this);
            try {
                try {
                    body.run();
                    return false;
                } finally {
                    awaitCancelledMaps(task);
                }
            } catch (CancellationException unwound) {
                if (overtaken == null || task.cancellationIn(outer) != null) {
                    throw unwound;
                }
                // The body might have caught an exception that it was about to get, but not a failed assertion.
                Throwables.suppressAll(
                        unwound,
                        overtaken.claim().stream()
                                .filter(Error.class::isInstance)
                                .toList());
                if (!Throwables.isMereCancellation(unwound, isExpected)) {
                    throw unwound;
                }
                return true;
            } finally {
                task.leave(this);
                if (overtaken != null) {
                    overtaken.decline(task.overtaken());
                }
            }
        }

        @Override
        public void cancel(String why) {
            overtaken = new OvertakenFailures();
            task.cancelBlock(this, why, overtaken);
        }

        @Override
        public boolean isCancelled() {
            return cancelledBecause != null;
        }
    }
}
