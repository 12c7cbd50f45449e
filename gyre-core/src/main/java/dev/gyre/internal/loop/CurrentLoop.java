package dev.gyre.internal.loop;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Knows which loop the calling thread works for. An instance is one thread's stay in a loop that is not its own. */
public final class CurrentLoop {
    /** The open loops that run on a host's thread, whose plain callbacks count as theirs. Any thread. */
    public static final List<Loop> HOSTED = new CopyOnWriteArrayList<>();

    private static final ThreadLocal<@Nullable Loop> CURRENT = new ThreadLocal<>();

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

    public static boolean isAnyHostThread() {
        return !HOSTED.isEmpty() && HOSTED.stream().anyMatch(loop -> loop.host.isHostThread());
    }

    /** Gives the calling thread to {@code loop} for the rest of its life. */
    public static void assign(Loop loop) {
        CURRENT.set(loop);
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

    private void setAway(boolean away) {
        if (outer != null && heldOuter) {
            outer.holderIsAway = away;
        }
    }
}
