package dev.gyre.internal.registry;

import dev.gyre.EventLoop;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Predicate;

/**
 * One reader's measure, in nanoseconds, of how long new work waits for a loop. Any thread.
 *
 * <p>It is the longer of two times: how long the steps now running have held the loop, and how long the probe of the
 * previous reading waited, which also shows a backlog or a blocked host. A loop that its caller runs gets no probe,
 * since that would hide a stall, and might wait for a caller who never comes.
 */
public final class Lag {
    // Under this object's lock.
    private final Map<Loop, Probe> probes = new WeakHashMap<>();

    /** Gives the lag of one loop. */
    public long of(EventLoop facade) {
        return worstOf(loop -> loop.facade() == facade);
    }

    /** Gives the longest lag of any loop. */
    public long worst() {
        return worstOf(loop -> true);
    }

    private synchronized long worstOf(Predicate<Loop> wanted) {
        // Any other loop is asleep on a thread that has nothing else to do.
        Set<Loop> mayLag = new HashSet<>(CurrentLoop.HOSTED);
        CurrentLoop.BUSY.forEach(busy -> mayLag.add(busy.loop()));
        mayLag.removeIf(loop -> loop.simulator != null || loop.isClosing() || !wanted.test(loop));
        probes.keySet().retainAll(mayLag);
        long worst = 0;
        for (Loop loop : mayLag) {
            worst = Math.max(worst, Math.max(heldFor(loop), loop.owner.isRunByCallers() ? 0 : probe(loop)));
        }
        return worst;
    }

    private static long heldFor(Loop loop) {
        long now = loop.now();
        return loop.turn.isOpen() ? now - loop.turn.roughlyNow() : 0;
    }

    private long probe(Loop loop) {
        Probe last = probes.get(loop);
        long waited = last == null ? 0 : last.waited;
        if (last != null && waited == Probe.WAITING) {
            return System.nanoTime() - last.sentAt;
        }
        Probe next = new Probe();
        probes.put(loop, next);
        loop.post(() -> loop.ready.add(next));
        return waited;
    }

    private static final class Probe implements Runnable {
        static final long WAITING = -1;

        final long sentAt = System.nanoTime();

        // Written by the loop's holder; read by any thread.
        volatile long waited = WAITING;

        @Override
        public void run() {
            waited = System.nanoTime() - sentAt;
        }
    }
}
