package dev.gyre.internal.task;

import dev.gyre.internal.promise.Cell;
import java.util.List;
import java.util.Objects;

/** What the engine must know of the task that starts a {@code map}'s tasks, in a scope, and waits for them. */
public final class MapFeeder {
    private final TaskGroup group;

    /** Called by that task, directly in its scope. From then on, a scope or timeout that cancels it waits for it. */
    public MapFeeder() {
        Task task = Task.require("Async.map");
        task.feedsMap = true;
        group = (TaskGroup) Objects.requireNonNull(task.innermost);
    }

    /** A wait that only the map's own tasks end, and so, unlike that for a deferred, one that hides no deadlock. */
    public final class Room extends Cell {
        public Room() {
            super(group.owner.loop());
        }

        public void signal() {
            finish(fulfilment(null));
        }

        @Override
        public List<Task> awaited() {
            return group.members();
        }

        @Override
        public String describe() {
            return "room for its next item";
        }
    }
}
