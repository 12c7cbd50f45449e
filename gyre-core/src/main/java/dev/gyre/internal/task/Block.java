package dev.gyre.internal.task;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cancellation.Cause;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.CleanUp;
import dev.gyre.internal.promise.PromiseLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a task's body with a cancellation state of its own. Blocks nest, and a cancellation spreads inwards
 * until it meets one that shields. For the thread that holds the loop.
 */
public class Block implements Cancellation.Origin {
    final boolean shields;

    @Nullable
    Block outer;

    @Nullable
    Block inner;

    @Nullable
    Cause cancelledBecause;

    private @Nullable List<Cell> cancelledMaps;

    Block(boolean shields) {
        this.shields = shields;
    }

    /** Runs the body of {@code Async.uncancellable}, in a task or in its {@code offLoop} body. */
    public static <T extends @Nullable Object> T uncancellable(Callable<? extends T> body) throws Exception {
        Loop loop = CurrentLoop.find();
        BlockingBody blocking = loop == null || loop.isHeldByCaller() ? null : BlockingBody.current();
        if (blocking != null && blocking.isInTask && loop instanceof PromiseLoop own) {
            return CleanUp.<T>run(own, () -> blocking.<T>shield(body));
        }
        return Block.<T>cleanUp(Task.require("Async.uncancellable"), body);
    }

    /** Runs {@code body} as a clean-up of {@code task}, which is the caller. */
    static <T extends @Nullable Object> T cleanUp(Task task, Callable<? extends T> body) throws Exception {
        // The interrupt that has aborted Async.run would close any channel that the clean-up touches.
        boolean interrupted = task instanceof RootTask && task.loop().isClosing() && Thread.interrupted();
        try {
            return CleanUp.<T>run(task.loop(), () -> Block.<T>shield(task, body));
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /**
     * Says whether {@code task} is at the end of a cancelled scope or timeout, and only waits for the tasks in that.
     */
    public static boolean waitsToUnwind(Task task) {
        Block ending = task.innermost == null ? null : task.innermost.outer;
        return ending != null
                && ending.cancelledBecause != null
                && (task.tasks.awaitingMaps.contains(task)
                        || (ending instanceof TaskGroup group && group.isAwaitedBy(task)));
    }

    /** Runs {@code body} out of reach of any cancellation from outside it. */
    static <T extends @Nullable Object> T shield(Task task, Callable<? extends T> body) throws Exception {
        Block block = new Block(true);
        task.enter(block);
        try {
            return body.call();
        } finally {
            task.leave(block);
        }
    }

    @Override
    public final void onMapCancelled(Cell feeder) {
        if (cancelledMaps == null) {
            cancelledMaps = new ArrayList<>(1);
        }
        cancelledMaps.add(feeder);
    }

    /** Waits, in {@code task}, for the tasks of each {@code map} that this block's cancellation has reached. */
    final void awaitCancelledMaps(Task task) {
        for (int i = 0; cancelledMaps != null && i < cancelledMaps.size(); i++) {
            Cell feeder = cancelledMaps.get(i);
            awaitEnd(task, feeder);
            if (feeder.peek() == null && outer != null && outer.cancelledBecause != null) {
                // The task may have let go of the gate by the time that one ends.
                outer.onMapCancelled(feeder);
            }
        }
        cancelledMaps = null;
    }

    private static void awaitEnd(Task task, Cell feeder) {
        Block wait = new Block(true);
        task.enter(wait);
        task.tasks.awaitingMaps.add(task);
        try {
            while (feeder.peek() == null) {
                try {
                    task.awaitOutcome(feeder);
                } catch (InterruptedException abortsTheRun) {
                    // Async.run throws it in the end, and meanwhile closing bounds this wait.
                }
            }
            feeder.watchIfRejected();
        } catch (CancellationException givenUp) {
            // The map needs a gate that this task holds, or the loop has closed.
        } finally {
            task.tasks.awaitingMaps.remove(task);
            task.leave(wait);
        }
    }

    void onCancelled(Cancellation walk, Cause why) {}

    /** Tells a cancellation of the whole task of the failures that this block will end by throwing. */
    void announceFailures(OvertakenFailures overtaken) {}

    final void cancel(Cancellation walk, Cause why) {
        Block block = this;
        while (block != null && block.cancelledBecause == null && (block == this || !block.shields)) {
            block.cancelledBecause = why;
            block.onCancelled(walk, why);
            block = block.inner;
        }
    }
}
