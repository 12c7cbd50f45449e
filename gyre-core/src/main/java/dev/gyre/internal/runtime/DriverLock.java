package dev.gyre.internal.runtime;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The right to drive a loop, which one thread has at a time, and the place where others wait. Any thread. */
final class DriverLock {
    private final AtomicBoolean taken = new AtomicBoolean();
    private final Queue<Thread> waiting = new ConcurrentLinkedQueue<>();

    boolean tryTake() {
        return taken.compareAndSet(false, true);
    }

    boolean isFree() {
        return !taken.get();
    }

    void leave() {
        taken.set(false);
        wakeAll();
    }

    void wakeAll() {
        if (!waiting.isEmpty()) {
            waiting.forEach(LockSupport::unpark);
        }
    }

    /** Parks once, for at most {@code nanos}, unless {@code enough} holds. A change to that needs {@link #wakeAll}. */
    void park(BooleanSupplier enough, long nanos) {
        Thread self = Thread.currentThread();
        waiting.add(self);
        try {
            if (enough.getAsBoolean()) {
                return;
            }
            if (nanos == Long.MAX_VALUE) {
                LockSupport.park(this);
            } else {
                LockSupport.parkNanos(this, nanos);
            }
        } finally {
            waiting.remove(self);
        }
    }
}
