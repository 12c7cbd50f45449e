package dev.gyre.internal.diagnosis;

import dev.gyre.StalledException;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.DeferredPromise;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.task.Tasks;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides, for one call that runs a loop, whether to go on waiting when nothing is under way. For the driver. */
public final class StallCheck {
    /** The search visits every task, so it is left until the loop has been quiet for this long. */
    private static final long SEARCH_AFTER = 20_000_000;

    private final Tasks tasks;
    private final PromiseLoop loop;
    private final @Nullable Cell target;
    private long stepsWhenQuiet = -1;
    private long quietSince;
    private boolean searched;

    public StallCheck(Tasks tasks, @Nullable Cell target) {
        this.tasks = tasks;
        this.loop = tasks.loop;
        this.target = target;
    }

    /** Gives the time at which to ask again, or throws {@link StalledException}. Called when the loop has no work. */
    public long check(boolean hasWorkUnderWay) {
        if (hasWorkUnderWay) {
            stepsWhenQuiet = -1;
            return TimerQueue.NEVER;
        }
        long now = loop.turn.roughlyNow();
        if (stepsWhenQuiet != loop.turn.steps()) {
            stepsWhenQuiet = loop.turn.steps();
            quietSince = now;
            searched = false;
        }
        long timeout = loop.settings.stallTimeout();
        long searchAfter = Math.min(SEARCH_AFTER, timeout);
        if (!searched && now - quietSince >= searchAfter) {
            searched = true;
            if (!awaitsADeferred()) {
                throw stalled("nothing can ever settle what it waits for. Look for tasks or promises that wait for"
                        + " each other.");
            }
        }
        if (now - quietSince >= timeout) {
            throw stalled("it has had nothing to wait for but deferreds for its stallTimeout, "
                    + Durations.format(timeout) + ". Look for a deferred that no one resolves or rejects.");
        }
        return TimerQueue.after(quietSince, searched ? timeout : searchAfter);
    }

    public StalledException stalled(String why) {
        return loop.settings.constructors().stalled().apply("The loop has stalled: " + why + "\n" + Dump.brief(tasks));
    }

    // Any task that wakes could cancel the others, so one deferred anywhere is hope enough.
    public boolean awaitsADeferred() {
        Deque<Cell> toVisit = new ArrayDeque<>(tasks.oldestFirst());
        toVisit.addAll(loop.chainEnds.oldestFirst());
        if (target != null) {
            toVisit.addFirst(target);
        }
        Set<Cell> visited = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Cell cell = toVisit.poll(); cell != null; cell = toVisit.poll()) {
            if (!visited.add(cell)) {
                continue;
            }
            Cell source = cell.source();
            if (source != null) {
                toVisit.addFirst(source);
            } else if (cell instanceof DeferredPromise) {
                return true;
            } else {
                cell.awaited().forEach(toVisit::addFirst);
            }
        }
        return false;
    }
}
