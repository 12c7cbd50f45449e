package dev.gyre.internal.runtime;

import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.spi.Host;
import org.jspecify.annotations.Nullable;

/** The one timer that a loop keeps on its host, for the earliest of its own. For the host's thread. */
final class HostTimer {
    private static final long LONGEST_DELAY = 365L * 24 * 3600 * 1_000_000_000;

    private final PromiseLoop loop;
    private final Runnable onRing;
    private Host.@Nullable Registration registration;
    private long deadline = TimerQueue.NEVER;

    HostTimer(PromiseLoop loop, Runnable onRing) {
        this.loop = loop;
        this.onRing = onRing;
    }

    /** Makes sure of a ring by {@code wanted}. An earlier one is left be: a spare turn costs less than moving it. */
    void set(long wanted) {
        if (wanted == TimerQueue.NEVER) {
            clear();
        } else if (wanted < deadline) {
            clear();
            long delay = Math.min(Math.max(0, wanted - loop.now()), LONGEST_DELAY);
            registration = loop.host.schedule(() -> ring(wanted), delay);
            deadline = wanted;
        }
    }

    void clear() {
        Host.Registration old = registration;
        registration = null;
        deadline = TimerQueue.NEVER;
        if (old != null) {
            old.cancel();
        }
    }

    private void ring(long setFor) {
        // One that was cancelled too late must not pass for its successor.
        if (setFor == deadline) {
            registration = null;
            deadline = TimerQueue.NEVER;
        }
        onRing.run();
    }
}
