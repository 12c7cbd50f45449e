package dev.gyre.internal.runtime;

import dev.gyre.Promise;
import dev.gyre.internal.loop.LazySet;
import dev.gyre.internal.loop.TimerAction;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.CleanUp;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.task.Block;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls of {@code drain} on one loop that have yet to end. For the thread that holds the loop. */
final class Draining {
    /**
     * With no task left, ready handlers get this many turns to start one; and as many to end one that is out of time.
     */
    private static final int LAST_TURNS = 64;

    static final String OUT_OF_GRACE = "Cancelled because it outlasted the grace of drain().";

    private final Tasks tasks;
    private final Shutdown shutdown;
    private final List<Drain> drains = new ArrayList<>(0);

    /** The tasks that have called {@code drain}, and those that wait for them. */
    private final Set<Task> callers = new LazySet<>();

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

    /** Adds the task on {@code thread}, and those that cannot end before it does. */
    private void addCallers(@Nullable Thread thread) {
        List<Task> found =
                others().stream().filter(task -> task.thread() == thread).toList();
        while (callers.addAll(found)) {
            found = Stream.concat(
                            found.stream().map(Task::parent).filter(Objects::nonNull),
                            others().stream().filter(this::awaitsACaller))
                    .toList();
        }
    }

    private boolean awaitsACaller(Task task) {
        Cell source = task.source();
        return source != null && source.producer() instanceof Task awaited && callers.contains(awaited);
    }

    private final class Drain extends Cell implements TimerAction {
        private final long endOfGrace;
        private final @Nullable Thread caller;
        private TimerQueue.@Nullable Timer timer;
        private boolean isDue;
        private int lastTurns;

        // Once the grace has passed.
        private @Nullable Headway headway;
        private long tasksSeen;

        Drain(long endOfGrace, @Nullable Thread caller) {
            super(tasks.loop);
            this.endOfGrace = endOfGrace;
            this.caller = caller;
        }

        @Override
        protected void begin() {
            addCallers(caller);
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
            if (headway == null && isDue && left() > 0) {
                headway = new Headway(tasks, tasks.added());
                cancelRest();
            } else if (headway != null && tasks.added() != tasksSeen) {
                cancelNewcomers();
            }
            int left = left();
            if (left == 0) {
                if (hasComeToRest()) {
                    settleAndCleanUp(headway == null);
                }
            } else if (headway == null) {
                lastTurns = 0;
            } else if (headway.isMade(left)) {
                waitForCleanUps();
            } else if (isDue && hasComeToRest()) {
                giveUp();
            }
        }

        private void waitForCleanUps() {
            setTimer(TimerQueue.after(loop.now(), loop.settings.closeTimeout()));
        }

        private void giveUp() {
            boolean someWillUnwind = others().stream().anyMatch(Block::waitsToUnwind);
            boolean abandoned = shutdown.abandon(others(), "when the drain of " + loop + " ended");
            cancel(tasks.blocking.calls(), call -> false);
            if (abandoned && someWillUnwind) {
                waitForCleanUps();
            } else {
                settleAndCleanUp(false);
            }
        }

        private boolean hasComeToRest() {
            return !loop.turn.hasWork() || ++lastTurns > LAST_TURNS;
        }

        private void cancelRest() {
            tasksSeen = tasks.added();
            Set<Cell> spared = CleanUp.workOn(loop);
            cancel(others(), spared::contains);
            shutdown.addAwaited(spared);
            cancel(tasks.blocking.calls(), spared::contains);
        }

        private void cancelNewcomers() {
            tasksSeen = tasks.added();
            cancel(others(), Cell::isForCleanUp);
        }

        private void cancel(List<? extends Cell> work, Predicate<Cell> spared) {
            work.stream().filter(spared.negate()).forEach(each -> Cancellation.cancel(each, OUT_OF_GRACE));
        }

        private void setTimer(long deadline) {
            loop.timers.remove(timer);
            timer = loop.timers.add(deadline, this);
            isDue = false;
            lastTurns = 0;
        }
    }
}
