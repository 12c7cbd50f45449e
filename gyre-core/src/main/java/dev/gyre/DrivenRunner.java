package dev.gyre;

import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.queue.TimerQueue;
import dev.gyre.internal.thread.Mode;
import dev.gyre.internal.thread.Spinner;
import dev.gyre.internal.thread.VirtualThreads;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs a loop turn after turn on the thread that has its seat, and waits in the host in between. */
abstract class DrivenRunner extends Runner {
    private static final long LONGEST_SPIN = 3_000;
    private static final int PAUSES_PER_LOOK = 64;

    final DrivenHost host;
    private final Spinner spinner = new Spinner(LONGEST_SPIN, PAUSES_PER_LOOK);
    private final Alarm alarm;

    // Set by the seated thread while its stand-in drives; cleared by the driver.
    private volatile boolean interruptedMeanwhile;

    DrivenRunner(Loop loop, DrivenHost host) {
        super(loop);
        this.host = host;
        this.alarm = new Alarm(loop, DrivenRunner::endTheWait);
    }

    /** Handles an interrupt of the seated thread, and says whether to stop driving. */
    abstract boolean onInterrupt();

    /** Handles a stall, and throws unless the loop should go on. */
    void onStall(StalledException stall) {
        throw stall;
    }

    @Override
    final void wake() {
        host.execute(DrivenRunner::endTheWait);
    }

    @Override
    final void onClosed() {
        alarm.clear();
        host.close();
    }

    @Override
    final void runUntilClosed() {
        CurrentLoop visit = sitDown();
        try {
            drive(() -> false, null);
        } finally {
            standUp(visit);
        }
    }

    /**
     * Runs turns until one ends with {@code finished} true, or the loop has closed, or the root task is the next step.
     * A loop that has begun to close is run until it has.
     */
    final void drive(BooleanSupplier finished, @Nullable StallCheck stallCheck) {
        try {
            boolean wantsStandIn =
                    loop.switcher.mode() == Mode.VIRTUAL_BATON && !VirtualThreads.isVirtual(Thread.currentThread());
            if (!driveHere(finished, stallCheck, wantsStandIn)) {
                loop.switcher.releaseCarrier();
                driveThroughStandIn(finished, stallCheck);
            }
        } finally {
            loop.switcher.releaseCarrier();
            if (interruptedMeanwhile) {
                interruptedMeanwhile = false;
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Gives false if it stopped at a task that a stand-in should run. */
    private boolean driveHere(BooleanSupplier finished, @Nullable StallCheck stallCheck, boolean wantsStandIn) {
        Turn turn = loop.turn;
        while (!loop.isClosed()) {
            if (!turn.isOpen()) {
                turn.begin();
            }
            Task<?> next = turn.runSteps(wantsStandIn);
            if (next != null) {
                return next instanceof RootTask;
            }
            turn.end();
            if (loop.isClosing()) {
                continue;
            }
            if (finished.getAsBoolean() || (takeInterrupt() && onInterrupt())) {
                break;
            }
            pause(stallCheck);
        }
        return true;
    }

    // The baton passes between virtual threads far faster than to and from a platform thread.
    private void driveThroughStandIn(BooleanSupplier finished, @Nullable StallCheck stallCheck) {
        @Nullable Throwable[] thrown = {null};
        Thread standIn = VirtualThreads.unstarted(() -> {
            try {
                driveHere(finished, stallCheck, false);
            } catch (Throwable e) {
                thrown[0] = e;
            }
            if (Thread.interrupted()) {
                interruptedMeanwhile = true;
            }
        });
        standIn.setName(Thread.currentThread().getName());
        standIn.setUncaughtExceptionHandler(loop.badge);
        loop.driver = standIn;
        try {
            standIn.start();
            awaitEnd(standIn);
        } finally {
            loop.driver = loop.isClosed() ? null : Thread.currentThread();
        }
        Throwable failure = thrown[0];
        if (failure != null) {
            throw Throwables.rethrow(failure instanceof StalledException ? failure.fillInStackTrace() : failure);
        }
    }

    private void awaitEnd(Thread standIn) {
        while (true) {
            try {
                standIn.join();
                return;
            } catch (InterruptedException e) {
                interruptedMeanwhile = true;
                wake();
            }
        }
    }

    private static void endTheWait() {
        // Any callback makes the host's await() return, and a turn follows that.
    }

    public final boolean takeInterrupt() {
        loop.switcher.checkCarrier();
        boolean passedOn = interruptedMeanwhile;
        if (passedOn) {
            interruptedMeanwhile = false;
        }
        return Thread.interrupted() || passedOn;
    }

    private void pause(@Nullable StallCheck stallCheck) {
        if (loop.simulator == null && !loop.turn.hasWork()) {
            // A thread that sends a stream of calls would otherwise have to wake the loop for every few.
            spinner.spinUntil(loop.turn::hasWork);
        }
        if (loop.isClosing() || loop.turn.hasWork()) {
            host.poll();
            return;
        }
        try {
            alarm.set(Math.min(loop.nextDeadline(), stallCheck == null ? TimerQueue.NEVER : stallCheck.check()));
            if (!loop.inbox.trySleep()) {
                host.poll();
            } else if (!host.await() && stallCheck != null && !loop.turn.hasWork()) {
                throw stallCheck.stalled("nothing in this simulation can settle what it waits for. Look for a"
                        + " deferred that no one settles, or for tasks that wait for each other. A simulation"
                        + " never waits for real I/O or another thread: put FakeHttp, Simulation.latency or"
                        + " Async.blocking in their place.");
            }
        } catch (StalledException stall) {
            onStall(stall);
        }
    }
}
