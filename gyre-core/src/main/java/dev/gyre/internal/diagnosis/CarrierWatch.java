package dev.gyre.internal.diagnosis;

import dev.gyre.internal.failure.Log;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import dev.gyre.internal.thread.PinnedThreads;
import dev.gyre.internal.thread.VirtualThreads;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Notices that no virtual thread can run, because one that it has started does not, and has the tasks that pin the
 * carriers give them up. For the watchdog's thread, on Java 21 to 23.
 */
final class CarrierWatch {
    /** Tasks that pin come in crowds, and each look frees only as many carriers as there are cores. */
    private static final int QUICK_LOOKS = 200;

    private @Nullable Thread probe;
    private int quickLooksLeft;
    private boolean warned;

    boolean isStarved() {
        return probe != null && probe.isAlive();
    }

    boolean wantsQuickLook() {
        return quickLooksLeft > 0;
    }

    void look(List<Tasks> loops) {
        quickLooksLeft = Math.max(0, quickLooksLeft - 1);
        if (isStarved()) {
            loops.forEach(this::freeCarriers);
        } else if (loops.stream().anyMatch(CarrierWatch::hasVirtualThreads)) {
            probe = VirtualThreads.unstarted(() -> {});
            probe.start();
        }
    }

    /** Without any, the probe would be what starts the JDK's carriers. */
    private static boolean hasVirtualThreads(Tasks tasks) {
        return tasks.size() > 1
                || tasks.oldestFirst().stream()
                        .map(Task::thread)
                        .anyMatch(thread -> thread != null && VirtualThreads.isVirtual(thread));
    }

    private void freeCarriers(Tasks tasks) {
        Thread driver = tasks.loop.driver;
        if (driver != null) {
            PinnedThreads.moveIfPinned(driver);
        }
        for (Task task : tasks.oldestFirst()) {
            Thread thread = task.thread();
            if (thread != null && PinnedThreads.moveIfPinned(thread)) {
                quickLooksLeft = QUICK_LOOKS;
                if (!warned) {
                    warned = true;
                    Log.warning("Pinned: waiting tasks held every carrier of the JVM's virtual threads, among them "
                            + Dump.describeTask(task, tasks.loop.now()) + ". " + PinnedThreads.REMEDY);
                }
            }
        }
    }
}
