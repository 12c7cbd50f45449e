package dev.gyre.internal.loop;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Knows which loop the calling thread works for. An instance is one thread's stay in a loop that is not its own. */
public final class CurrentLoop {
    public interface Busy {
        Loop loop();
    }

    /** The open loops that run on a host's thread, whose plain callbacks count as theirs. Any thread. */
    public static final List<Loop> HOSTED = new CopyOnWriteArrayList<>();

    /** Every loop that is in a turn, and some that were a moment ago. Any thread. */
    public static final Set<Busy> BUSY = ConcurrentHashMap.newKeySet();

    /** A task looks for its loop when it first asks. To set this as it starts would make that a tenth slower. */
    private static final ThreadLocal<@Nullable Loop> CURRENT =
            ThreadLocal.<@Nullable Loop>withInitial(CurrentLoop::heldByCaller);

    private static final int MOST_TO_SEARCH = 8;

    // Any thread; a stale false only means one more search. It stays set, since BUSY never gives back its room.
    private static boolean isCrowded;

    private final @Nullable Loop outer = CURRENT.get();
    private final boolean heldOuter = outer != null && outer.isHeldByCaller();

    private CurrentLoop() {}

    public static @Nullable Loop find() {
        Loop own = CURRENT.get();
        if (own != null) {
            return own;
        }
        for (Loop loop : HOSTED) {
            if (loop.host.inCallback()) {
                return loop;
            }
        }
        return null;
    }

    /** Spares a new task's thread the search for its loop, once there are many: a loop for each request, say. */
    public static void onTaskStart(Loop loop) {
        if (isCrowded) {
            CURRENT.set(loop);
        }
    }

    public static boolean isAnyHostThread() {
        return !HOSTED.isEmpty() && HOSTED.stream().anyMatch(loop -> loop.host.isHostThread());
    }

    /** Makes {@code loop} the current one until {@link #leave}. To any loop that it holds, the caller is now away. */
    public static CurrentLoop enter(Loop loop) {
        CurrentLoop visit = new CurrentLoop();
        visit.setAway(true);
        CURRENT.set(loop);
        return visit;
    }

    public void leave() {
        CURRENT.set(outer);
        setAway(false);
    }

    private static @Nullable Loop heldByCaller() {
        if (!isCrowded && BUSY.size() > MOST_TO_SEARCH) {
            isCrowded = true;
        }
        for (Busy busy : BUSY) {
            if (busy.loop().isHeldByCaller()) {
                return busy.loop();
            }
        }
        return null;
    }

    private void setAway(boolean away) {
        if (outer != null && heldOuter) {
            outer.holderIsAway = away;
        }
    }
}
