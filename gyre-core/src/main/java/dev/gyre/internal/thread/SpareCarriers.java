package dev.gyre.internal.thread;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs carried threads while they are off their loops: on a thread for each core, and on more while those are held up,
 * as by a read of a file.
 *
 * <p>The JDK's own carriers will not do. When a virtual thread yields on one, the JDK queues it there again without
 * asking its scheduler, and so could run a task that does not hold its loop.
 */
final class SpareCarriers {
    private static final int USUAL = Runtime.getRuntime().availableProcessors();
    private static final int MOST = Math.max(USUAL, 256);
    private static final long PATIENCE = 1_000_000;

    /** Not the shared pool: a thread that waits for a carrier could be first in line for the lock of that one. */
    private static final Executor POOL = Threads.newPool("gyre-carrier-");

    // Any thread. Whoever adds a slice, or lowers a count, then sees to it that the queue is not left unattended.
    private static final Queue<Runnable> SLICES = new ConcurrentLinkedQueue<>();
    private static final AtomicInteger CARRIERS = new AtomicInteger();
    private static final AtomicInteger TAKEN = new AtomicInteger();
    private static final AtomicBoolean WATCHED = new AtomicBoolean();
    private static final AtomicBoolean LINGERING = new AtomicBoolean();

    /** For the one carrier that lingers. */
    private static final Spinner SPINNER = new Spinner(1);

    private static final long LONGEST_SPIN = 25_000;

    private SpareCarriers() {}

    static void execute(Runnable slice) {
        SLICES.add(slice);
        attend();
    }

    private static void attend() {
        while (!SLICES.isEmpty() && !LINGERING.get() && !(CARRIERS.get() < USUAL ? addCarrier() : ensureWatched())) {
            // The JVM has no thread to give. The JDK's scheduler also waits and tries again.
            LockSupport.parkNanos(PATIENCE);
        }
    }

    private static boolean addCarrier() {
        CARRIERS.incrementAndGet();
        boolean started = tryStart(SpareCarriers::carry);
        // One that is running already will come to the queue in its turn.
        return started || CARRIERS.decrementAndGet() > 0;
    }

    private static boolean ensureWatched() {
        if (!WATCHED.get() && WATCHED.compareAndSet(false, true) && !tryStart(SpareCarriers::watch)) {
            WATCHED.set(false);
            return CARRIERS.get() > 0;
        }
        return true;
    }

    private static void carry() {
        try {
            for (Runnable slice = next(); slice != null; slice = next()) {
                TAKEN.incrementAndGet();
                slice.run();
            }
        } finally {
            CARRIERS.decrementAndGet();
            attend();
        }
    }

    /** Calls come in runs, and to wait a moment for the next is cheaper than to be woken for it. */
    private static @Nullable Runnable next() {
        Runnable slice = SLICES.poll();
        if (slice == null && LINGERING.compareAndSet(false, true)) {
            SPINNER.spinUntil(() -> !SLICES.isEmpty(), LONGEST_SPIN);
            LINGERING.set(false);
            slice = SLICES.poll();
            attend();
        }
        return slice;
    }

    private static void watch() {
        while (!SLICES.isEmpty()) {
            int before = TAKEN.get();
            LockSupport.parkNanos(PATIENCE);
            // The carrier that was added last takes one slice even if that holds it up too.
            if (TAKEN.get() - before <= 1 && !SLICES.isEmpty() && CARRIERS.get() < MOST) {
                addCarrier();
            }
        }
        WATCHED.set(false);
        attend();
    }

    private static boolean tryStart(Runnable work) {
        try {
            POOL.execute(work);
            return true;
        } catch (OutOfMemoryError noThreads) {
            return false;
        }
    }
}
