package dev.gyre.internal.diagnosis;

import dev.gyre.internal.failure.UserFrames;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.task.GateLedger;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import java.util.Arrays;
import java.util.List;

/** Describes a loop to a person. Any thread may call it: it asks nothing of the loop, which may be blocked. */
public final class Dump {
    /** The most tasks that a log entry or an exception lists. */
    private static final int BRIEF = 100;

    private Dump() {}

    public static String brief(Tasks tasks) {
        return of(tasks, BRIEF);
    }

    public static String describeTask(Task task, long now) {
        return task.describe() + ", age " + Durations.format(Math.max(0, now - task.bornAt)) + ", " + activity(task)
                + siteOf(task);
    }

    public static String of(Tasks all, int most) {
        Loop loop = all.loop;

        List<Task> tasks = all.oldestFirst();
        StringBuilder text = new StringBuilder(loop + (loop.isClosed() ? ", closed" : "") + ", mode "
                + all.switcher.mode() + ": " + count(tasks.size(), "task") + ", " + count(loop.timers.size(), "timer")
                + ", " + count(loop.ready.size(), "ready step"));
        long now = loop.now();
        tasks.stream().limit(most).forEach(task -> text.append("\n  ").append(describeTask(task, now)));
        if (tasks.size() > most) {
            text.append("\n  and ").append(tasks.size() - most).append(" more, which dump() lists");
        }
        return text.toString();
    }

    private static String activity(Task task) {
        Cell awaited = task.source();
        String cancelled = task.isCancelled() ? "is cancelled and " : "";
        if (task.loop().running == task) {
            return cancelled + "is running";
        }
        if (!task.started) {
            return "has not started";
        }
        if (awaited == null || !awaited.isPending()) {
            return cancelled + "is ready to resume";
        }
        GateLedger.Visit visit = task.gateWait();
        if (visit != null) {
            return cancelled + "awaits " + visit.gate + heldBy(visit.gate.holders()) + ",";
        }
        return cancelled
                + (task.isOffLoop()
                        ? "is off the loop"
                        : "awaits " + awaited.producer().describe());
    }

    private static String heldBy(List<Task> holders) {
        return holders.isEmpty()
                ? ""
                : ", held by " + holders.get(0).describe()
                        + (holders.size() == 1 ? "" : " and " + (holders.size() - 1) + " more");
    }

    private static String siteOf(Task task) {
        Thread thread = task.thread();
        // Above the await of a root task are the loop that it is running, and any handler.
        boolean runsTheLoop = task instanceof RootTask && task.loop().running != task && !task.isOffLoop();
        StackTraceElement site = thread == null
                ? null
                : UserFrames.first(Arrays.stream(thread.getStackTrace())
                        .dropWhile(frame -> runsTheLoop && !frame.getClassName().equals(RootTask.class.getName())));
        return site == null
                ? ""
                : " at " + site.getClassName() + '.' + site.getMethodName() + '(' + site.getFileName() + ':'
                        + site.getLineNumber() + ')';
    }

    private static String count(int number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
