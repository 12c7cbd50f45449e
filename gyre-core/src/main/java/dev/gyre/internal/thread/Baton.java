package dev.gyre.internal.thread;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The right to run, passed from thread to thread. What one holder wrote, the next one sees. */
public final class Baton {
    private static final AtomicReferenceFieldUpdater<Baton, @Nullable Thread> HOLDER =
            AtomicReferenceFieldUpdater.<Baton, @Nullable Thread>newUpdater(Baton.class, Thread.class, "holder");

    // Any thread. A second rehearsal does no harm.
    private static boolean rehearsed;

    // Written by the holder, once, to give it up; read by the threads that wait for it.
    private volatile @Nullable Thread holder;

    /**
     * Has a virtual thread with an empty stack make the wait that {@link #take} makes with a full one. On Java 21 the
     * first such wait initialises a class of the JDK, which an overflow would break for the whole JVM.
     */
    public static void rehearse() {
        if (!rehearsed && VirtualThreads.isVirtual(Thread.currentThread())) {
            boolean interrupted = pauseOnCarrier();
            rehearsed = true;
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Starts a thread that holds the baton from its first instruction. If this throws, the caller still has it. */
    public void start(Thread next) {
        holder = next;
        next.start();
    }

    public void pass(Thread next) {
        holder = next;
        if (next != Thread.currentThread()) {
            LockSupport.unpark(next);
            if (PinnedThreads.ARE_COMMON) {
                PinnedThreads.wakeIfMoved(next);
            }
        }
    }

    /** Forgets that the caller was the last to be given the baton, which a driver still is after it has left. */
    public void disown() {
        if (isCallers()) {
            HOLDER.compareAndSet(this, Thread.currentThread(), null);
        }
    }

    public boolean isCallers() {
        return holder == Thread.currentThread();
    }

    /** Waits for the baton. An interrupt does not end the wait, and is kept. */
    public void take() {
        Thread self = Thread.currentThread();
        boolean interrupted = false;
        while (holder != self) {
            try {
                LockSupport.park(this);
                if (PinnedThreads.ARE_COMMON) {
                    interrupted |= PinnedThreads.waitIfMoved(this::isCallers);
                }
            } catch (StackOverflowError tooDeepToUnmount) {
                interrupted |= pauseOnCarrier();
            }
            interrupted |= Thread.interrupted();
        }
        if (interrupted) {
            self.interrupt();
        }
    }

    /**
     * Unmounting a virtual thread can need room in proportion to its stack. One that lacks it must not unwind without
     * the baton, so it polls. A monitor's wait falls back to blocking the carrier. Gives true if interrupted.
     */
    @SuppressWarnings("WaitNotInLoop") // the caller loops
    private static boolean pauseOnCarrier() {
        Object monitor = new Object();
        synchronized (monitor) {
            try {
                monitor.wait(1);
                return false;
            } catch (InterruptedException e) {
                return true;
            }
        }
    }
}
