package dev.gyre.internal.diagnosis;

import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.task.GateLedger;
import dev.gyre.internal.task.Task;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the tasks that can never resume because they wait for each other, through gates, scopes and promises. Off the
 * loop's holder it reads a moving picture, so its answer counts only when it is repeated.
 */
public final class Deadlocks {
    /** What one task or promise waits for: all of the others, or any one. */
    private record Wait(List<? extends Cell> others, boolean needsAll) {
        boolean isStuck(Set<Cell> stuck) {
            return needsAll
                    ? others.stream().anyMatch(stuck::contains)
                    : !others.isEmpty() && stuck.containsAll(others);
        }
    }

    /** How many tasks and promises the search has looked at. */
    public final int visited;

    private final Map<Cell, Wait> stuck = new LinkedHashMap<>();

    /** Follows the waits of {@code tasks}. */
    public Deadlocks(Collection<Task> tasks) {
        Deque<Cell> toVisit = new ArrayDeque<>(tasks);
        for (Cell cell = toVisit.poll(); cell != null; cell = toVisit.poll()) {
            if (!stuck.containsKey(cell)) {
                Wait wait = waitOf(cell);
                stuck.put(cell, wait);
                toVisit.addAll(wait.others());
            }
        }
        visited = stuck.size();
        // All count as stuck until it is shown that they can go on.
        while (stuck.values().removeIf(wait -> !wait.isStuck(stuck.keySet()))) {}
    }

    public boolean includes(Task task) {
        return stuck.containsKey(task);
    }

    /** Gives the stuck tasks that others wait for, as opposed to those that only queue behind them. */
    List<Task> causes() {
        return stuck.values().stream()
                .flatMap(wait -> wait.others().stream())
                .distinct()
                .filter(cell -> cell instanceof Task task && includes(task))
                .map(Task.class::cast)
                .toList();
    }

    private static Wait waitOf(Cell cell) {
        Cell original = PromiseLoop.originalOf(cell);
        if (original != null) {
            return new Wait(List.of(original.producer()), true);
        }
        if (!(cell instanceof Task task)) {
            return new Wait(cell.awaited().stream().map(Cell::producer).toList(), cell.needsAllAwaited());
        }
        Cell source = task.source();
        if (source == null || source.peek() != null) {
            return new Wait(List.of(), true);
        }
        GateLedger.Visit visit = task.gateWait();
        return visit != null ? new Wait(visit.gate.holders(), false) : new Wait(List.of(source.producer()), true);
    }
}
