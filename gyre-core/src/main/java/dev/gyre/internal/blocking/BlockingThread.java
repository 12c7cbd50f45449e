package dev.gyre.internal.blocking;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A thread that runs blocking code, and the holds that keep a cancel from interrupting it. They belong to the thread
 * rather than to one body, since a transaction may be opened before the body that uses it.
 */
public final class BlockingThread {
    private static final ThreadLocal<@Nullable BlockingThread> CURRENT = new ThreadLocal<>();

    final Thread thread = Thread.currentThread();

    // Written by that thread, but for a release, which any may make. A canceller reads the holds under the body's lock.
    private final AtomicInteger holds = new AtomicInteger();
    private volatile @Nullable BlockingBody body;

    private BlockingThread() {}

    /** Keeps cancels from interrupting the caller until the result is run: once, by any thread. */
    public static Runnable holdInterrupts() {
        BlockingThread self = current();
        self.holds.incrementAndGet();
        BlockingBody running = self.body;
        if (running != null) {
            running.takeBackInterrupt();
        }
        return self::release;
    }

    /** Drops the holds of a pool's thread, which belong to the call that has ended. */
    public static void forgetCaller() {
        CURRENT.remove();
    }

    static BlockingThread current() {
        BlockingThread self = CURRENT.get();
        if (self == null) {
            self = new BlockingThread();
            CURRENT.set(self);
        }
        return self;
    }

    static @Nullable BlockingBody currentBody() {
        BlockingThread self = CURRENT.get();
        return self == null ? null : self.body;
    }

    /** Gives the body that the thread was in before. */
    @Nullable
    BlockingBody switchTo(@Nullable BlockingBody next) {
        BlockingBody previous = body;
        body = next;
        forgetIfIdle();
        return previous;
    }

    boolean holdsInterrupts() {
        return holds.get() > 0;
    }

    private void release() {
        holds.decrementAndGet();
        BlockingBody running = body;
        if (running != null) {
            running.deliver();
        }
        forgetIfIdle();
    }

    // A server's thread outlives the application, and must not keep its classes.
    private void forgetIfIdle() {
        if (body == null && holds.get() == 0 && thread == Thread.currentThread() && CURRENT.get() == this) {
            CURRENT.set(null);
        }
    }
}
