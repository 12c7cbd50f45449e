package dev.gyre.internal.runtime;

import dev.gyre.Promise;
import dev.gyre.internal.loop.TimerAction;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.CleanUp;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls of {@code drain} on one loop that have yet to end. For the thread that holds the loop. */
final class Draining {
    /** With no task left, ready handlers get this many turns to start one; and as many to end one that is out of time. */
    private static final int LAST_TURNS = 64;

    private static final String OUT_OF_GRACE = "Cancelled because it outlasted the grace of drain().";

    private final Tasks tasks;
    private final Shutdown shutdown;
    private final List<Drain> drains = new ArrayList<>(0);

    /** The tasks that have called {@code drain}, and those whose scopes wait for them. */
    private final Set<Task> callers = new HashSet<>();

    Draining(Tasks tasks, Shutdown shutdown) {
        this.tasks = tasks;
        this.shutdown = shutdown;
    }

    /** Any thread. */
    Promise<Boolean> start(Duration grace) {
        PromiseLoop loop = tasks.loop;
        boolean inHandler = loop.isHeldByCaller() && loop.callersStep() == null;
        Drain drain = new Drain(loop.deadlineAfter(grace), inHandler ? null : Thread.currentThread());
        tasks.isDrainRequested = true;
        return loop.<Boolean>start(drain);
    }

    void afterTurn() {
        if (!drains.isEmpty()) {
            List.copyOf(drains).forEach(Drain::check);
        }
    }

    private int left() {
        callers.removeIf(task -> !task.isPending());
        return tasks.size() - callers.size() + tasks.blocking.pending();
    }

    private List<Task> others() {
        return tasks.oldestFirst().stream()
                .filter(task -> !callers.contains(task))
                .toList();
    }

    private final class Drain extends Cell implements TimerAction {
        private final long endOfGrace;
        private final @Nullable Thread caller;
        private TimerQueue.@Nullable Timer timer;
        private boolean isDue;
        private int lastTurns;

        // Once the grace has passed.
        private boolean cancels;
        private int fewestLeft = Integer.MAX_VALUE;
        private long tasksSeen;

        Drain(long endOfGrace, @Nullable Thread caller) {
            super(tasks.loop);
            this.endOfGrace = endOfGrace;
            this.caller = caller;
        }

        @Override
        protected void begin() {
            for (Task task : tasks.oldestFirst()) {
                for (Task waits = task.thread() == caller ? task : null; waits != null; waits = waits.parent()) {
                    callers.add(waits);
                }
            }
            // Behind the tasks that other threads have sent already.
            loop.post(() -> {
                tasks.isDraining = true;
                if (isPending()) {
                    drains.add(this);
                }
            });
            setTimer(endOfGrace);
        }

        @Override
        public void onDue() {
            isDue = true;
        }

        @Override
        protected void cleanUp() {
            drains.remove(this);
            loop.timers.remove(timer);
        }

        @Override
        public String describe() {
            return "the drain of its loop";
        }

        void check() {
            if (isDue && left() > 0 && !cancels) {
                cancels = true;
                cancelRest(CleanUp.workOn(loop)::contains);
            } else if (cancels && tasks.added() != tasksSeen) {
                cancelRest(Cell::isForCleanUp);
            }
            int left = left();
            if (left == 0) {
                if (hasComeToRest()) {
                    settleAndCleanUp(!cancels);
                }
            } else if (!cancels) {
                lastTurns = 0;
            } else if (left < fewestLeft) {
                fewestLeft = left;
                setTimer(TimerQueue.after(loop.now(), loop.settings.closeTimeout()));
            } else if (isDue && hasComeToRest()) {
                others().forEach(task -> shutdown.abandon(task, "when the drain of " + loop + " ended"));
                cancelRest(work -> false);
                settleAndCleanUp(false);
            }
        }

        private boolean hasComeToRest() {
            return !loop.turn.hasWork() || ++lastTurns > LAST_TURNS;
        }

        private void cancelRest(Predicate<Cell> spared) {
            tasksSeen = tasks.added();
            Stream.concat(others().stream(), tasks.blocking.calls().stream())
                    .filter(spared.negate())
                    .forEach(work -> Cancellation.cancel(work, OUT_OF_GRACE));
        }

        private void setTimer(long deadline) {
            loop.timers.remove(timer);
            timer = loop.timers.add(deadline, this);
            isDue = false;
            lastTurns = 0;
        }
    }
}
