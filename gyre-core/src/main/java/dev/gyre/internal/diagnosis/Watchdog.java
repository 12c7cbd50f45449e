package dev.gyre.internal.diagnosis;

import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.task.Tasks;
import dev.gyre.internal.thread.PinnedThreads;
import dev.gyre.internal.thread.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The one thread that looks in on every busy loop, and sleeps when there is none. */
final class Watchdog {
    private static final long LONGEST_NAP = 250_000_000;
    private static final long QUICK_NAP = 1_000_000;
    private static final long ASLEEP = Long.MAX_VALUE;

    // Written by the watchdog before it reads BUSY, and read by a loop after it has joined that: no wake-up is missed.
    private static volatile long nap = ASLEEP;

    private static final Thread THREAD = Threads.daemon("gyre-watchdog", Watchdog::patrol);

    // Written under the class's lock.
    private static volatile boolean started;

    private Watchdog() {}

    static void add(WatchedLoop watched) {
        CurrentLoop.BUSY.add(watched);
        if (!started) {
            start();
        } else if (Math.min(watched.period(), LONGEST_NAP) < nap) {
            LockSupport.unpark(THREAD);
        }
    }

    private static synchronized void start() {
        try {
            if (!started) {
                THREAD.start();
                started = true;
            }
        } catch (OutOfMemoryError noThreads) {
            // The loop must go on without it. The next loop to get busy tries again.
        }
    }

    private static void patrol() {
        CarrierWatch carriers = new CarrierWatch();
        boolean justWoken = true;
        while (true) {
            // A nap after each sleep keeps a stream of short-lived loops from waking this thread once for each.
            long next = justWoken ? LONGEST_NAP : ASLEEP;
            nap = next;
            try {
                long now = System.nanoTime();
                List<Tasks> loops = new ArrayList<>();
                for (CurrentLoop.Busy busy : CurrentLoop.BUSY) {
                    WatchedLoop watched = (WatchedLoop) busy;
                    next = Math.min(next, Math.min(watched.period(), LONGEST_NAP));
                    watched.inspect(now, carriers.isStarved());
                    loops.add(watched.tasks);
                }
                if (PinnedThreads.ARE_COMMON) {
                    carriers.look(loops);
                    next = carriers.wantsQuickLook() ? QUICK_NAP : next;
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                // A failing logger, or a full heap, must not end the watch.
                next = Math.min(next, LONGEST_NAP);
            }
            nap = next;
            justWoken = next == ASLEEP;
            if (justWoken) {
                LockSupport.park();
            } else {
                LockSupport.parkNanos(next);
            }
            Thread.interrupted();
        }
    }
}
