package dev.gyre.internal.diagnosis;

import dev.gyre.internal.failure.Log;
import dev.gyre.internal.task.GateLedger;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** Warns once of a deadlock among the tasks of one loop that wait at gates. For the watchdog's thread. */
final class GateWatch {
    private static final int MOST_NAMED = 20;

    private final Tasks tasks;
    private long lastSearch;
    private List<GateLedger.Visit> suspects = List.of();

    GateWatch(Tasks tasks, long now) {
        this.tasks = tasks;
        this.lastSearch = now;
    }

    void inspect(long now) {
        if (now - lastSearch < tasks.loop.settings.blockedWarning() / 2) {
            return;
        }
        lastSearch = now;
        List<Task> causes;
        try {
            causes = new Deadlocks(tasks.atGates.keySet()).causes();
        } catch (RuntimeException changedMeanwhile) {
            causes = List.of();
        }
        List<GateLedger.Visit> waits =
                causes.stream().map(Task::gateWait).filter(Objects::nonNull).toList();
        if (waits.stream().anyMatch(wait -> !wait.isReported && suspects.contains(wait))) {
            waits.forEach(wait -> wait.isReported = true);
            Log.warning("Deadlock: these tasks wait for each other at gates. Take gates in one order "
                    + "everywhere, and do not await, inside a gate, a task that needs it."
                    + causes.stream()
                            .limit(MOST_NAMED)
                            .map(task -> "\n  on " + task.loop() + ", "
                                    + Dump.describeTask(task, task.loop().now()))
                            .collect(Collectors.joining()));
        }
        suspects = waits;
    }
}
