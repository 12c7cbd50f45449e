package dev.gyre.internal.diagnosis;

import dev.gyre.internal.failure.Log;
import dev.gyre.internal.failure.UserFrames;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.OutsideConsumer;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import dev.gyre.internal.thread.VirtualThreads;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The watchdog's view of one loop. The loop only counts its steps; a count that stays the same from one inspection to
 * the next shows a step that goes on, with no clock read on the loop.
 */
public final class WatchedLoop implements CurrentLoop.Busy {
    private static final int INSPECTIONS_PER_LIMIT = 8;
    private static final long SHORTEST_PERIOD = 2_000_000;

    private static final String LOCKS =
            "java\\.util\\.concurrent\\.(locks\\.(Reentrant(ReadWrite)?Lock|StampedLock)|Semaphore).*";

    private static final String NETTY_WAIT = ".*io\\.netty\\..*(Promise|Future)\\.(sync|await|get)(Uninterruptibly)?";
    private static final String VERTX_WAIT = "io\\.vertx\\.core\\..*Future\\w*\\.await";

    final Tasks tasks;
    private final PromiseLoop loop;
    private final BooleanSupplier hasNoDriver;

    // Set by a thread that has made the loop busy, cleared by the watchdog. Each then reads what the other wrote.
    private volatile boolean listed;

    // The watchdog alone.
    private @Nullable GateWatch gates;
    private long lastProgress = -1;
    private long sameSince;
    private boolean warned;

    public WatchedLoop(Tasks tasks, BooleanSupplier hasNoDriver) {
        this.tasks = tasks;
        this.loop = tasks.loop;
        this.hasNoDriver = hasNoDriver;
    }

    /** Any thread. */
    public void onBusy() {
        if (!listed) {
            synchronized (this) {
                listed = true;
                Watchdog.add(this);
            }
        }
    }

    @Override
    public Loop loop() {
        return loop;
    }

    public void onClosed() {
        CurrentLoop.BUSY.remove(this);
    }

    /** Making an identity hash would be a tenth of a short {@code Async.run}. */
    @Override
    public int hashCode() {
        return Long.hashCode(loop.settings.serial());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    long period() {
        return Math.max(SHORTEST_PERIOD, loop.settings.blockedWarning() / INSPECTIONS_PER_LIMIT);
    }

    /** An idle loop stays listed while {@code carriersAreStarved}, since its tasks may be the cause. */
    void inspect(long now, boolean carriersAreStarved) {
        boolean watchesGates = inspectGates(now);
        boolean inTurn = loop.turn.isOpen();
        // Turns and steps only grow, and the sign tells a stuck step from a loop that no one runs.
        long progress = (loop.turn.count() + loop.turn.steps() + 2) * (inTurn ? 1 : -1);
        if (progress != lastProgress) {
            lastProgress = progress;
            sameSince = now;
            warned = false;
        } else if (!inTurn && (warned || !isNeglected())) {
            if (!watchesGates && !carriersAreStarved) {
                unlist();
            }
        } else if (!warned && now - sameSince >= loop.settings.blockedWarning()) {
            String warning = inTurn ? blockedWarning(carriersAreStarved) : neglectWarning();
            if (warning != null) {
                warned = true;
                Log.warning(warning + "\n" + Dump.brief(tasks));
            }
        }
    }

    private boolean inspectGates(long now) {
        if (tasks.atGates.isEmpty()) {
            gates = null;
            return false;
        }
        if (gates == null) {
            gates = new GateWatch(tasks, now);
        }
        gates.inspect(now);
        return true;
    }

    private synchronized void unlist() {
        listed = false;
        lastProgress = -1;
        if (loop.turn.isOpen() || (!warned && isNeglected())) {
            listed = true;
        } else {
            CurrentLoop.BUSY.remove(this);
        }
    }

    private boolean isNeglected() {
        return loop.owner.isRunByCallers() && hasNoDriver.getAsBoolean() && !loop.outsideConsumers.isEmpty();
    }

    private @Nullable String blockedWarning(boolean carriersAreStarved) {
        Task task = (Task) loop.running;
        Thread holder = task == null ? loop.driver : task.thread();
        if (holder == null) {
            return null;
        }
        StackTraceElement[] stack = holder.getStackTrace();
        return "Blocked: " + (task == null ? "a handler" : task.describe()) + " has held " + loop + " for over "
                + Durations.format(loop.settings.blockedWarning()) + ", and nothing else can run. "
                + remedy(holder, stack, task != null, carriersAreStarved) + frames(stack);
    }

    private @Nullable String neglectWarning() {
        for (OutsideConsumer consumer : loop.outsideConsumers.oldestFirst()) {
            if (consumer.isAwaited()) {
                return "Blocked: thread \"" + consumer.creator.getName() + "\" has waited for over "
                        + Durations.format(loop.settings.blockedWarning()) + " on " + loop + ", which no one runs. Call"
                        + " run() or await() on that loop, or make it with EventLoop.start()."
                        + frames(consumer.creator.getStackTrace());
            }
        }
        return null;
    }

    private static String remedy(Thread thread, StackTraceElement[] stack, boolean isTask, boolean carriersAreStarved) {
        if (carriersAreStarved && VirtualThreads.isVirtual(thread) && thread.getState() == Thread.State.RUNNABLE) {
            return "No virtual thread can run, because the JVM's carriers are all taken. Before Java 24,"
                    + " code that waits inside synchronized keeps its carrier, even in Async.offLoop: move "
                    + "that, and long computations, into Async.blocking(...).";
        }
        if (isIn(stack, VERTX_WAIT)) {
            return "It is in Vert.x's Future.await(), which blocks the thread that would complete the "
                    + "future. In a task, write VertxPromises.from(future).await().";
        }
        if (isIn(stack, NETTY_WAIT)) {
            return "It is in Netty's sync() or await(), which blocks the thread that would complete the "
                    + "future. In a task, write NettyPromises.from(future).await().";
        }
        if (thread.getState() == Thread.State.BLOCKED || isIn(stack, LOCKS)) {
            return "It is waiting for a lock, which a suspended task below may hold across an await. "
                    + "Guard code that awaits with a Gate, or move the blocking part into Async.blocking(...).";
        }
        return "Move blocking calls into Async.offLoop(...)" + (isTask ? "" : " in a task")
                + " and long computations into Async.blocking(...), and await promises rather than block on futures.";
    }

    private static boolean isIn(StackTraceElement[] stack, String methods) {
        return Arrays.stream(stack)
                .anyMatch(frame -> (frame.getClassName() + '.' + frame.getMethodName()).matches(methods));
    }

    /** Lists a stack down to the user's last frame, without Gyre's own. */
    private static String frames(StackTraceElement[] stack) {
        int end = stack.length;
        while (end > 0 && !UserFrames.isUsers(stack[end - 1].getClassName())) {
            end--;
        }
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < (end == 0 ? stack.length : end); i++) {
            if (!UserFrames.isGyres(stack[i].getClassName())) {
                text.append("\n\tat ").append(stack[i]);
            }
        }
        return text.toString();
    }
}
