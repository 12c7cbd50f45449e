package dev.gyre.internal.thread;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The scheduler of one virtual thread, which runs only inside {@link #resume}, on the caller's own platform thread. A
 * switch is then a call and a return.
 *
 * <p>The JDK calls {@link #execute} whenever it thinks that the thread could run. That is so after each yield, when a
 * blocking call ends, and after any thread has read its stack. None of those is a reason to leave an await.
 */
public final class CarriedThread implements Executor {
    private static final byte RUNNING = 0;
    private static final byte SUSPENDED = 1;
    private static final byte FINISHED = 2;

    /** Virtual threads inherit the scheduler of the one that makes them. Those that are not tasks run here. */
    private static final class Strangers {
        static final Executor POOL = new ForkJoinPool(
                Runtime.getRuntime().availableProcessors(),
                ForkJoinPool.defaultForkJoinWorkerThreadFactory,
                null,
                true);
    }

    // Written by the carrier and by the carried thread, which take turns.
    private @Nullable Runnable continuation;
    private @Nullable Thread carrier;
    private byte state;

    // Set by any thread that finds the carried thread able to run; cleared by the carrier.
    private volatile boolean runnable;

    /** Makes the thread. Once started, it waits for the first {@link #resume}. */
    public Thread newThread(Runnable body) {
        return VirtualThreads.unstarted(this, body);
    }

    /** Runs the thread until it calls {@link #suspend} or {@link #finish}, waiting out any blocking call on the way. */
    public void resume() {
        Thread self = Thread.currentThread();
        if (VirtualThreads.isVirtual(self)) {
            CompletableFuture.runAsync(this::resume, Threads.POOL).join();
            return;
        }
        Runnable slice = Objects.requireNonNull(continuation);
        if (carrier != self) {
            carrier = self;
        }
        state = RUNNING;
        slice.run();
        while (state == RUNNING) {
            while (!runnable) {
                LockSupport.park(this);
                // Mounting would wipe the flag anyway: see InterruptGuard.
                Thread.interrupted();
            }
            runnable = false;
            slice.run();
        }
    }

    /** Returns from {@link #resume}, and comes back in the next. Gives false at once if the thread is pinned. */
    @SuppressWarnings("ThreadPriorityCheck") // this is the scheduler that the yield goes to
    public boolean suspend() {
        // HotSpot crashes if a stack that it has put away does not fit back, and it asks for more room to do that.
        StackRoom.require();
        state = SUSPENDED;
        try {
            Thread.yield();
            return state == RUNNING;
        } finally {
            state = RUNNING;
        }
    }

    /** Says that the thread is about to end. */
    public void finish() {
        state = FINISHED;
    }

    @Override
    public void execute(Runnable slice) {
        if (continuation == null) {
            continuation = slice;
        } else if (slice != continuation || state == FINISHED) {
            Strangers.POOL.execute(slice);
        } else if (state != SUSPENDED || Thread.currentThread() != carrier) {
            runnable = true;
            LockSupport.unpark(carrier);
        }
    }
}
