package dev.gyre.internal.runtime;

import dev.gyre.internal.task.Tasks;

/**
 * Tells whether cancelled tasks keep ending, so that a close or a drain goes on waiting. A clean-up that starts task
 * after task makes no headway by that. For the thread that holds the loop.
 */
final class Headway {
    private final Tasks tasks;
    private int fewestLeft = Integer.MAX_VALUE;
    private long oldEnded;

    /** Takes the number of tasks that had ever been started when the cancelling began. */
    Headway(Tasks tasks, long old) {
        this.tasks = tasks;
        tasks.markOld(old);
    }

    /** Says whether, since the last call, an old task has ended or less is left than ever. True at first. */
    boolean isMade(int left) {
        boolean made = left < fewestLeft || tasks.oldEnded() != oldEnded;
        fewestLeft = Math.min(fewestLeft, left);
        oldEnded = tasks.oldEnded();
        return made;
    }
}
