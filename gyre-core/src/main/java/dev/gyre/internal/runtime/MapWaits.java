package dev.gyre.internal.runtime;

import dev.gyre.internal.diagnosis.Deadlocks;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;

/**
 * Ends the wait of a scope or timeout for a cancelled {@code map} whose clean-up needs a gate that the waiter holds.
 * For the thread that holds the loop.
 */
final class MapWaits {
    /** A circle may close on another loop, which tells this one nothing. So it looks this often while a task waits. */
    private static final long PERIOD = 100_000_000;

    /** A search that has visited more than this is not repeated after every turn. */
    private static final int SMALL = 64;

    private final Tasks tasks;
    private long nextSearch = TimerQueue.NEVER;
    private boolean isLarge;

    MapWaits(Tasks tasks) {
        this.tasks = tasks;
    }

    long nextSearch() {
        return nextSearch;
    }

    void afterTurn() {
        if (tasks.awaitingMaps.isEmpty()) {
            nextSearch = TimerQueue.NEVER;
            isLarge = false;
            return;
        }
        long now = tasks.loop.now();
        boolean isDue = now >= nextSearch;
        if (isDue || (!isLarge && !tasks.atGates.isEmpty())) {
            search();
        }
        // A simulation has one loop, and would never be found to have stalled.
        if (tasks.loop.simulator == null && (isDue || nextSearch == TimerQueue.NEVER)) {
            nextSearch = now + PERIOD;
        }
    }

    private void search() {
        Deadlocks deadlocks;
        try {
            deadlocks = new Deadlocks(tasks.awaitingMaps);
        } catch (RuntimeException anotherLoopMoved) {
            return;
        }
        isLarge = deadlocks.visited > SMALL && tasks.loop.simulator == null;
        tasks.awaitingMaps.stream().filter(deadlocks::includes).toList().forEach(Task::stopAwaitingMap);
    }
}
