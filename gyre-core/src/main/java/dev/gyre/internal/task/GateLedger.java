package dev.gyre.internal.task;

import dev.gyre.internal.failure.UserFrames;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which tasks hold a gate's permits and which wait for one, so that a deadlock can be found and named. Any thread. */
public final class GateLedger {
    private final int permits;
    private final Runnable release;
    private final @Nullable StackTraceElement madeAt = UserFrames.caller();
    private final Set<Visit> inside = Collections.synchronizedSet(new LinkedHashSet<>());

    /** Takes the gate's way to get a permit back. */
    public GateLedger(int permits, Runnable release) {
        this.release = release;
        this.permits = permits;
    }

    /** Gives null if the caller is not a task. */
    public @Nullable Visit arrive() {
        Loop loop = CurrentLoop.find();
        return loop != null && loop.callersStep() instanceof Task task ? new Visit(task) : null;
    }

    /** Gives the tasks that have the permits, or none if one is free or on its way to a waiter. */
    public List<Task> holders() {
        List<Visit> visits = List.copyOf(inside);
        return visits.size() < permits
                ? List.of()
                : visits.stream().map(visit -> visit.task).toList();
    }

    @Override
    public String toString() {
        return madeAt == null ? "a Gate" : "the Gate made at " + madeAt.getFileName() + ':' + madeAt.getLineNumber();
    }

    /** One call of {@code Gate.run}. Its task tells it of each stage. */
    public final class Visit {
        public final GateLedger gate = GateLedger.this;
        public final Task task;

        /** The watchdog alone. */
        public boolean isReported;

        private Visit(Task task) {
            this.task = task;
        }

        public void onWait() {
            task.tasks.atGates.put(task, this);
        }

        public void onWaitOver() {
            task.tasks.atGates.remove(task);
        }

        public void onEnter() {
            inside.add(this);
            task.tasks.inGates.add(this);
        }

        /** Gives the permit back. Called by the task, or by its loop if the task will never resume. */
        public void leave() {
            inside.remove(this);
            task.tasks.inGates.remove(this);
            release.run();
        }
    }
}
