package dev.gyre.internal.thread;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The scheduler of one virtual thread, which runs only inside {@link #resume}, on the caller's own platform thread. A
 * switch is then a call and a return. To block without holding up that caller, the thread can move to the
 * {@link SpareCarriers} for a time.
 *
 * <p>The JDK calls {@link #execute} whenever it thinks that the thread could run. That is so after each yield, when a
 * blocking call ends, and after any thread has read its stack. None of those is a reason to leave an await.
 */
public final class CarriedThread implements Executor {
    private static final byte RUNNING = 0;
    private static final byte SUSPENDED = 1;
    private static final byte FINISHED = 2;

    private static final byte LEAVING = 3;
    private static final byte AWAY = 4;
    private static final byte RETURNING = 5;

    // Written by the carrier and by the carried thread, which take turns.
    private @Nullable Runnable continuation;
    private @Nullable Thread carrier;
    private byte state;

    // Set by any thread that finds the carried thread able to run; cleared by the carrier.
    private volatile boolean runnable;

    /** Not null from {@link #sendOffIfLeaving} until the thread is ready for {@link #resume} again. */
    private volatile @Nullable Absence absence;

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

    /** Returns from {@link #resume}, and goes on after {@link #sendOffIfLeaving}. Gives false at once if pinned. */
    @SuppressWarnings("ThreadPriorityCheck")
    public boolean leaveCarrier() {
        StackRoom.require();
        state = LEAVING;
        try {
            Thread.yield();
            return state == AWAY;
        } finally {
            if (state == LEAVING) {
                state = RUNNING;
            }
        }
    }

    /** Called by the carrier after {@link #resume}, once it no longer counts the thread as running. */
    public void sendOffIfLeaving() {
        if (state == LEAVING) {
            state = AWAY;
            Absence away = new Absence();
            absence = away;
            away.trySchedule();
        }
    }

    /** Leaves the spare carriers, has {@code whenReady} run there, and comes back in the next {@link #resume}. */
    @SuppressWarnings("ThreadPriorityCheck")
    public void awaitCarrier(Runnable whenReady) {
        state = RETURNING;
        Objects.requireNonNull(absence).end(whenReady);
        do {
            Thread.yield();
        } while (state == RETURNING);
    }

    /** Says that the thread is about to end. */
    public void finish() {
        state = FINISHED;
    }

    @Override
    public void execute(Runnable slice) {
        Absence away = absence;
        if (continuation == null) {
            continuation = slice;
        } else if (slice != continuation || state == FINISHED) {
            // Virtual threads inherit the scheduler of the one that makes them, and only tasks are to be carried.
            VirtualThreads.jdkScheduler().execute(slice);
        } else if (away != null && away.trySchedule()) {
            return;
        } else if (state != SUSPENDED || Thread.currentThread() != carrier) {
            runnable = true;
            LockSupport.unpark(carrier);
        }
    }

    /** One stay on the spare carriers. It lasts until no slice is queued there, which could run the thread unasked. */
    private final class Absence implements Runnable {
        // Any thread: the slices that are queued or running, plus one until the thread asks to return.
        private final AtomicInteger open = new AtomicInteger(1);
        private volatile @Nullable Runnable whenOver;

        /** Gives false if this stay is over. */
        boolean trySchedule() {
            if (whenOver != null) {
                return open.get() > 0;
            }
            if (open.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
                return false;
            }
            SpareCarriers.execute(this);
            return true;
        }

        void end(Runnable then) {
            whenOver = then;
            open.decrementAndGet();
        }

        @Override
        public void run() {
            try {
                Objects.requireNonNull(continuation).run();
            } finally {
                if (open.decrementAndGet() == 0) {
                    absence = null;
                    Objects.requireNonNull(whenOver).run();
                }
            }
        }
    }
}
