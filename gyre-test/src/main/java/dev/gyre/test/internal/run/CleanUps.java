package dev.gyre.test.internal.run;

import dev.gyre.Promise;
import dev.gyre.internal.drive.LoopProbe;
import dev.gyre.internal.drive.SimulatedHost.OwnFuture;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Waits for the tasks that have been cancelled and have yet to end. It does not await them, since that would count as
 * looking at their failures. For the thread that holds the loop.
 */
public final class CleanUps {
    private final LoopProbe probe;
    private final Executor betweenTurns;
    private final Set<Promise<?>> tasks = Collections.newSetFromMap(new IdentityHashMap<>());
    private @Nullable Promise<?> lastTask;
    private @Nullable End end;

    CleanUps(LoopProbe probe, Executor betweenTurns) {
        this.probe = probe;
        this.betweenTurns = betweenTurns;
    }

    /** Waits until no cancelled task is left, and says whether there was one. */
    public boolean await() throws Exception {
        if (!isAnyUnderWay()) {
            return false;
        }
        end = new End();
        Promise.<@Nullable Void>from(end).await();
        return true;
    }

    void onStep(@Nullable Promise<?> task) {
        if (lastTask != null && lastTask.state() != Promise.State.PENDING) {
            tasks.remove(lastTask);
        }
        lastTask = task;
        if (task != null) {
            tasks.add(task);
        }
    }

    void onEndOfTurn() {
        End awaited = end;
        if (awaited != null && !isAnyUnderWay()) {
            end = null;
            betweenTurns.execute(() -> awaited.complete(null));
        }
    }

    private boolean isAnyUnderWay() {
        return tasks.stream().anyMatch(task -> task.state() == Promise.State.PENDING && probe.isCancelled(task));
    }

    private static final class End extends OwnFuture {
        @Override
        public String toString() {
            return "the end of the cancelled tasks";
        }
    }
}
