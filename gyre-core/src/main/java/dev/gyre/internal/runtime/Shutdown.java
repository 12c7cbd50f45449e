package dev.gyre.internal.runtime;

import dev.gyre.internal.diagnosis.Dump;
import dev.gyre.internal.diagnosis.StallCheck;
import dev.gyre.internal.event.Channels;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.CleanUp;
import dev.gyre.internal.promise.OutsideConsumer;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.promise.Waiter;
import dev.gyre.internal.task.Block;
import dev.gyre.internal.task.GateLedger;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Closes a loop. It cancels all work but that of clean-ups, and lets turns go on, so that tasks unwind and handlers
 * run. When nothing is ready it waits for the clean-ups; then it cuts a little deeper each time, and when nothing is
 * left it closes the inbox. For the thread that holds the loop.
 */
final class Shutdown {
    /** How long, in real time, a loop with no clean-up may stay busy without any task ending. */
    private static final long GRACE = 2_000_000_000L;

    private final PromiseLoop loop;
    private final Tasks tasks;
    private final Channels channels;
    private final Consumer<Runnable> finish;
    private @Nullable Headway headway;
    private long tasksBeforeClosing;
    private long endOfWaiting;
    private boolean hasWaited;

    /** Hears of each task that is given up, before it is reported. Set before the loop runs. */
    Consumer<String> onStuck = message -> {};

    // Written by the holder; read by any thread.
    private volatile boolean waiting;
    private volatile long realTimeOfProgress;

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

    /** Says whether the last turn left the closing loop with nothing to do but wait for a clean-up. Any thread. */
    boolean isWaiting() {
        return waiting;
    }

    /** Gives a number that changes whenever closing has made headway. Any thread. */
    long lastProgress() {
        return realTimeOfProgress;
    }

    long nextDeadline() {
        return waiting && !loop.refusesCleanUps ? endOfWaiting : TimerQueue.NEVER;
    }

    void afterTurn() {
        if (!loop.isClosing()) {
            return;
        }
        loop.closingTurns++;
        int left = tasks.size() + tasks.blocking.pending();
        if ((left > 0 || loop.turn.hasWork() || !loop.chainEnds.isEmpty()) && hasMadeHeadway(left)) {
            noteProgress();
        }
        boolean waits = !loop.turn.hasWork() && left > 0 && goesOnWaiting();
        // Most loops never wait, and a volatile write would cost each Async.run a fence.
        if (waiting != waits) {
            waiting = waits;
        }
        if (waits) {
            hasWaited = true;
            return;
        }
        if (!loop.turn.hasWork()) {
            cutDeeper();
        }
        if (!loop.turn.hasWork() && loop.chainEnds.isEmpty()) {
            seal(false);
        } else if (hasMadeHeadway(left)) {
            noteProgress();
        } else if (isBusyForTooLong() && !abandonTasks() && !isRootOffLoop()) {
            cancelWork(Set.of());
            seal(true);
        }
    }

    /**
     * Reports {@code candidates} and leaves their threads parked for good; but for the caller of {@code Async.run}, and
     * those that only wait for the others before they unwind. Says whether there were any.
     */
    boolean abandon(List<Task> candidates, String when) {
        List<Task> all =
                candidates.stream().filter(task -> !(task instanceof RootTask)).toList();
        List<Task> causes =
                all.stream().filter(task -> !Block.waitsToUnwind(task)).toList();
        List<Task> stuck = causes.isEmpty() ? all : causes;
        List<IllegalStateException> reports = stuck.stream()
                .map(task -> stuck(task, when + ", and will never resume"))
                .toList();
        List<Cell> unwanted = new ArrayList<>();
        // One that is off the loop is still at work, and keeps its permits.
        Set<Task> parked = stuck.stream().filter(task -> !task.isOffLoop()).collect(Collectors.toSet());
        for (Task task : stuck) {
            Cell source = task.detach();
            if (source != null && parked.contains(task)) {
                unwanted.add(source);
            }
            tasks.atGates.remove(task);
            tasks.awaitingMaps.remove(task);
            task.end(Rejection.cancelled(loop.isClosing() ? loop.closedMessage() : Draining.OUT_OF_GRACE));
        }
        // Or a gate or a queue would hand a permit or an item to a task that never takes it.
        unwanted.forEach(source -> new Cancellation(null).forgo(source));
        tasks.inGates.stream()
                .filter(visit -> parked.contains(visit.task))
                .toList()
                .forEach(GateLedger.Visit::leave);
        reports.forEach(loop::report);
        return !stuck.isEmpty();
    }

    private void begin() {
        if (loop.isClosing()) {
            return;
        }
        loop.beginClosing();
        tasksBeforeClosing = tasks.added();
        Set<Cell> spared = loop.hasCleanUps ? CleanUp.workOn(loop) : Set.of();
        tasks.oldestFirst().forEach(task -> cancel(task, spared));
        if (loop.hasCleanUps) {
            addAwaited(spared);
        }
        cancelWork(spared);
    }

    /** Adds what the tasks that go on are waiting for, short of other tasks. */
    void addAwaited(Set<Cell> spared) {
        Deque<Cell> toVisit = new ArrayDeque<>();
        tasks.oldestFirst().stream().filter(task -> !task.isCancelledHere()).forEach(toVisit::add);
        Set<Cell> visited = new HashSet<>();
        for (Cell cell = toVisit.poll(); cell != null; cell = toVisit.poll()) {
            Cell source = cell.source();
            for (Cell awaited : source == null ? cell.awaited() : List.of(source)) {
                if (!(awaited instanceof Task) && visited.add(awaited)) {
                    toVisit.add(awaited);
                }
            }
        }
        visited.forEach(CleanUp::spare);
        spared.addAll(visited);
    }

    /**
     * Cancels timers, channel waits, blocking calls and foreign futures. The timer of a timeout goes with its block.
     */
    private void cancelWork(Set<Cell> spared) {
        if (loop.timers.size() > 0) {
            loop.timers.removeInOrderIf(
                    timer -> timer instanceof Cell cell && !spared.contains(cell) && cancel(cell.producer(), spared));
        }
        channels.cancelWaits(spared);
        tasks.blocking.calls().forEach(call -> cancel(call, spared));
        loop.foreign.oldestFirst().forEach(future -> cancel(future, spared));
    }

    private static boolean cancel(Cell work, Set<Cell> spared) {
        boolean unwanted = !spared.contains(work);
        if (unwanted) {
            work.cancelForClose();
        }
        return unwanted;
    }

    private boolean hasMadeHeadway(int left) {
        if (headway == null) {
            headway = new Headway(tasks, tasksBeforeClosing);
        }
        return headway.isMade(left);
    }

    private void noteProgress() {
        realTimeOfProgress = System.nanoTime();
        endOfWaiting = TimerQueue.after(loop.now(), loop.settings.closeTimeout());
    }

    /** Decides whether to wait for what is left, and gives up on that when the time has passed. */
    private boolean goesOnWaiting() {
        if (!loop.refusesCleanUps) {
            // A dying host's clock may have stopped.
            boolean hasTime = loop.now() < endOfWaiting
                    && (loop.simulator != null
                            || System.nanoTime() - realTimeOfProgress < loop.settings.closeTimeout());
            if (hasTime && (Runner.hasWorkUnderWay(tasks, channels) || new StallCheck(tasks, null).awaitsADeferred())) {
                return true;
            }
            if (!hasTime) {
                giveUp();
                if (!loop.refusesCleanUps && !loop.turn.hasWork()) {
                    return true;
                }
            }
        }
        return !loop.turn.hasWork() && isRootOffLoop();
    }

    private void giveUp() {
        List<Task> left = tasks.oldestFirst();
        if (left.stream().anyMatch(Block::waitsToUnwind) && abandonTasks()) {
            // The clean-ups of those that waited have yet to begin, and get their own time.
            noteProgress();
            return;
        }
        loop.refusesCleanUps = true;
        realTimeOfProgress = System.nanoTime();
        for (Task task : left) {
            Cell source = task.source();
            // A wait for other tasks ends when those are given up, and they are reported instead.
            if (task instanceof RootTask
                    && source != null
                    && !task.isOffLoop()
                    && !(source.producer() instanceof Task)
                    && source.awaited().stream().noneMatch(Task.class::isInstance)) {
                loop.report(stuck(task, "when " + loop + " closed, so its wait was cancelled"));
            }
        }
        abandonTasks();
        cancelWork(Set.of());
    }

    private boolean isBusyForTooLong() {
        boolean servesCleanUps = (hasWaited || loop.hasCleanUps || tasks.isAnyBlocking()) && !loop.refusesCleanUps;
        return System.nanoTime() - realTimeOfProgress
                > (servesCleanUps ? Math.max(GRACE, loop.settings.closeTimeout()) : GRACE);
    }

    /** The caller of {@code Async.run} cannot be left behind, and needs a loop to come back to. */
    private boolean isRootOffLoop() {
        return tasks.isAnyBlocking()
                && tasks.oldestFirst().stream().anyMatch(task -> task instanceof RootTask && task.isOffLoop());
    }

    /**
     * Cancels what clean-ups have left, and then what outside consumers and {@code done} wait for; last, gives up on
     * tasks.
     */
    private void cutDeeper() {
        if (loop.hasCleanUps || loop.timers.size() > 0) {
            cancelWork(Set.of());
        }
        if (loop.turn.hasWork() || (loop.chainEnds.isEmpty() && loop.outsideConsumers.isEmpty() && tasks.size() == 0)) {
            return;
        }
        List<Waiter> consumers = new ArrayList<>(loop.chainEnds.oldestFirst());
        consumers.addAll(loop.outsideConsumers.oldestFirst());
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
        return abandon(tasks.oldestFirst(), "when " + loop + " closed");
    }

    private IllegalStateException stuck(Task task, String when) {
        String message = "A task was still alive " + when + ": " + Dump.describeTask(task, loop.now())
                + ". Let a CancellationException end the task, and keep its clean-up within the loop's closeTimeout, "
                + Durations.format(loop.settings.closeTimeout()) + ".";
        onStuck.accept(message);
        return new IllegalStateException(message);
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
            channels.close();
            if (dropped > 0) {
                loop.report(new IllegalStateException(dropped + " ready handlers never ran, because " + loop
                        + " was closed and its handlers kept queueing more. Stop such a chain before closing."));
            }
            loop.outsideConsumers.oldestFirst().forEach(OutsideConsumer::expire);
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
