package dev.gyre.test.internal.run;

import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One blocking call, run on a real thread while the loop's driver waits. On the driver itself it would see the test's
 * thread locals, and a call that waited for ever could not be left behind. An {@code offLoop} body does run in
 * place, and can only be interrupted.
 */
final class CallThread {
    // Looks are counted instead of time, so that a breakpoint or a stalled machine uses up only one.
    private static final long MILLIS_PER_LOOK = 50;
    private static final int LOOKS_WHILE_WAITING = 40;
    private static final int LOOKS_IN_ALL = 200;

    private final long millisPerLook;
    private final CountDownLatch ended = new CountDownLatch(1);

    // Written by the call's thread; read by any.
    private volatile @Nullable Thread thread;

    // Whichever thread looks at the call.
    private int looks;
    private int looksWhileWaiting;
    private boolean hasInterrupted;

    /** The thread of a call in place alone. */
    private @Nullable Future<?> looking;

    /** Looks at the calls that run in place, for which no driver waits. Its thread ends when it has been idle. */
    private static final class Looks {
        static final ScheduledThreadPoolExecutor TIMER = new ScheduledThreadPoolExecutor(1, work -> {
            Thread thread = new Thread(null, work, "gyre-simulation-watch", 0, false);
            thread.setDaemon(true);
            return thread;
        });

        static {
            TIMER.setRemoveOnCancelPolicy(true);
            TIMER.setKeepAliveTime(1, TimeUnit.SECONDS);
            TIMER.allowCoreThreadTimeOut(true);
        }
    }

    CallThread() {
        this(MILLIS_PER_LOOK);
    }

    CallThread(long millisPerLook) {
        this.millisPerLook = millisPerLook;
    }

    boolean isCaller() {
        return thread == Thread.currentThread();
    }

    void start(Executor pool, Runnable call) {
        pool.execute(() -> {
            thread = Thread.currentThread();
            try {
                call.run();
            } finally {
                thread = null;
                ended.countDown();
            }
        });
    }

    /**
     * Waits for the call to end and gives null, or gives up and says why.
     *
     * @param interrupted tells of an interrupt of the test's thread, which need not be the one that waits here
     */
    @Nullable
    IllegalStateException awaitEnd(BooleanSupplier interrupted) throws InterruptedException {
        while (!ended.await(millisPerLook, TimeUnit.MILLISECONDS)) {
            if (interrupted.getAsBoolean()) {
                throw new InterruptedException("Interrupted while a simulation ran a blocking call");
            }
            IllegalStateException stuck = look();
            if (stuck != null) {
                return stuck;
            }
        }
        return null;
    }

    /** Has the caller run a call in place, until {@link #leave}. A stuck one is reported, and then interrupted. */
    void enter(Consumer<Throwable> onStuck) {
        thread = Thread.currentThread();
        looking = Looks.TIMER.scheduleWithFixedDelay(
                () -> interruptIfStuck(onStuck), millisPerLook, millisPerLook, TimeUnit.MILLISECONDS);
    }

    synchronized void leave() {
        thread = null;
        Objects.requireNonNull(looking).cancel(false);
        if (hasInterrupted) {
            Thread.interrupted();
        }
    }

    private synchronized void interruptIfStuck(Consumer<Throwable> onStuck) {
        Thread running = thread;
        IllegalStateException stuck = hasInterrupted ? null : look();
        if (stuck != null) {
            onStuck.accept(stuck);
            hasInterrupted = true;
        }
        // At every look, since the body may swallow an interrupt and wait again.
        if (running != null && hasInterrupted) {
            running.interrupt();
        }
    }

    private @Nullable IllegalStateException look() {
        Thread running = thread;
        if (running == null) {
            return null;
        }
        Thread.State state = running.getState();
        boolean waits = state == Thread.State.WAITING || state == Thread.State.BLOCKED;
        looksWhileWaiting = waits ? looksWhileWaiting + 1 : 0;
        if (looksWhileWaiting == LOOKS_WHILE_WAITING) {
            return stuck(running, "has waited for another thread", looksWhileWaiting);
        }
        return ++looks == LOOKS_IN_ALL ? stuck(running, "has been running", looks) : null;
    }

    private IllegalStateException stuck(Thread running, String activity, int looks) {
        IllegalStateException stuck = new IllegalStateException("A blocking call " + activity + " for "
                + looks * millisPerLook / 1000 + " s of real time; the stack trace is its own. A simulation runs"
                + " blocking calls one at a time, with the loop and its clock stopped, so none can wait for the loop,"
                + " for another call or to be cancelled. Use a Deferred or Simulation.latency in its place, or test"
                + " this in real time.");
        stuck.setStackTrace(running.getStackTrace());
        return stuck;
    }
}
