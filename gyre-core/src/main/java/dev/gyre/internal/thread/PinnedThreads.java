package dev.gyre.internal.thread;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * On Java 21 to 23, a virtual thread that parks inside {@code synchronized} keeps its carrier, and a few such stop all
 * the others. One that waits on a monitor instead is lent a spare carrier by the JDK, so this moves a pinned wait for
 * the baton to a monitor. Any thread.
 */
public final class PinnedThreads {
    public static final boolean ARE_COMMON =
            Runtime.version().feature() >= 21 && Runtime.version().feature() < 24;
    public static final String REMEDY = "Before Java 24, a task that awaits inside synchronized pins its carrier. Guard"
            + " that code with a Gate, move it into Async.blocking(...), or use Java 24 or later.";

    /** Half of the JDK's spare carriers, which its own blocking calls need too. */
    private static final int MOST_MOVED = 128;

    private static final Map<Thread, Object> MONITORS = new ConcurrentHashMap<>();

    private PinnedThreads() {}

    /** Has {@code thread} wait on a monitor, if it is pinned and waits for a baton. */
    public static boolean moveIfPinned(Thread thread) {
        if (!(LockSupport.getBlocker(thread) instanceof Baton)
                || !stateOf(thread).startsWith("waiting@")) {
            return false;
        }
        // A thread that got the baton just as it was moved may have ended without taking itself out.
        MONITORS.keySet().removeIf(moved -> !moved.isAlive());
        MONITORS.putIfAbsent(thread, new Object());
        LockSupport.unpark(thread);
        return true;
    }

    /** Says whether the caller is pinned, and no more threads can be moved. It is slow only when they cannot. */
    public static boolean wouldBeOneTooMany() {
        if (!ARE_COMMON || MONITORS.size() < MOST_MOVED) {
            return false;
        }
        Thread self = Thread.currentThread();
        return VirtualThreads.isVirtual(self)
                && CompletableFuture.supplyAsync(() -> isPinnedOnceParked(self), Threads.POOL)
                        .join();
    }

    /** Waits until {@code enough} holds, if the caller has been moved. Gives true if that met an interrupt. */
    static boolean waitIfMoved(BooleanSupplier enough) {
        Object monitor = MONITORS.isEmpty() ? null : MONITORS.get(Thread.currentThread());
        if (monitor == null) {
            return false;
        }
        boolean interrupted = false;
        synchronized (monitor) {
            while (!enough.getAsBoolean()) {
                try {
                    monitor.wait();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        }
        MONITORS.remove(Thread.currentThread());
        return interrupted;
    }

    static void wakeIfMoved(Thread thread) {
        Object monitor = MONITORS.isEmpty() ? null : MONITORS.get(thread);
        if (monitor != null) {
            synchronized (monitor) {
                monitor.notifyAll();
            }
        }
    }

    private static boolean isPinnedOnceParked(Thread thread) {
        String state = stateOf(thread);
        while (!state.startsWith("waiting")) {
            LockSupport.parkNanos(1_000);
            state = stateOf(thread);
        }
        return state.contains("@");
    }

    /** The one public sign of a mounted thread is the carrier at the end of its string, as in "waiting@worker-1". */
    private static String stateOf(Thread thread) {
        String text = thread.toString();
        return text.substring(text.lastIndexOf("]/") + 2);
    }
}
