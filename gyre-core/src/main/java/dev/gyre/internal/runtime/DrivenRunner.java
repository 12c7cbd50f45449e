package dev.gyre.internal.runtime;

import dev.gyre.StalledException;
import dev.gyre.internal.diagnosis.StallCheck;
import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.CleanUp;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.thread.Baton;
import dev.gyre.internal.thread.Mode;
import dev.gyre.internal.thread.Spinner;
import dev.gyre.internal.thread.VirtualThreads;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs a loop turn after turn on the thread that has its driver lock, and waits in the host in between. */
abstract class DrivenRunner extends Runner {
    private static final long LONGEST_SPIN = 3_000;
    private static final int PAUSES_PER_LOOK = 64;

    final DrivenHost host;
    private final Spinner spinner = new Spinner(PAUSES_PER_LOOK);
    private final HostTimer hostTimer;

    // Set by the lock's thread while its stand-in drives; cleared by the driver.
    private volatile boolean interruptedMeanwhile;

    /** The lock's thread runs blocking code of this loop, which closing may be waiting for. Set before it drives. */
    boolean isDrivenByOwnWork;

    DrivenRunner(Settings settings, DrivenHost host) {
        super(settings, host);
        this.host = host;
        this.hostTimer = new HostTimer(loop, DrivenRunner::endTheWait);
    }

    /** Handles an interrupt of the thread that has the lock, and says whether to stop driving. */
    abstract boolean onInterrupt();

    /** Handles a stall, and throws unless the loop should go on. */
    void onStall(StalledException stall) {
        throw stall;
    }

    @Override
    public void wake() {
        host.execute(DrivenRunner::endTheWait);
    }

    @Override
    final void onClosed() {
        hostTimer.clear();
        host.close();
    }

    @Override
    final void runUntilClosed() {
        CurrentLoop visit = startDriving();
        try {
            drive(() -> false, null);
        } finally {
            stopDriving(visit);
        }
    }

    /**
     * Runs turns until one ends with {@code finished} true, or the loop has closed, or the root task is the next step.
     * A loop that has begun to close is run until it has, unless it waits for the very thread that runs it.
     */
    final void drive(BooleanSupplier finished, @Nullable StallCheck stallCheck) {
        // A caller that awaits in a clean-up runs others' handlers meanwhile, and those are no part of it.
        CleanUp callers = loop.hasCleanUps ? CleanUp.suspend() : null;
        try {
            boolean wantsStandIn =
                    tasks.switcher.mode() == Mode.VIRTUAL_BATON && !VirtualThreads.isVirtual(Thread.currentThread());
            if (!driveHere(finished, stallCheck, wantsStandIn)) {
                tasks.switcher.releaseCarrier();
                driveThroughStandIn(finished, stallCheck);
            }
        } finally {
            if (callers != null) {
                callers.resume();
            }
            tasks.switcher.releaseCarrier();
            if (interruptedMeanwhile) {
                interruptedMeanwhile = false;
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Gives false if it stopped at a task that a stand-in should run. */
    private boolean driveHere(BooleanSupplier finished, @Nullable StallCheck stallCheck, boolean wantsStandIn) {

        while (!loop.isClosed()) {
            if (!loop.turn.isOpen()) {
                beginTurn(null);
            }
            Task next = tasks.switcher.runSteps(wantsStandIn);
            if (next != null) {
                return next instanceof RootTask;
            }
            endTurn();
            if (loop.isClosing()) {
                if (isDrivenByOwnWork && shutdown.isWaiting() && finished.getAsBoolean()) {
                    break;
                }
                if (shutdown.isWaiting()) {
                    // The flag would end every wait at once. It is set again when the driving ends.
                    if (takeInterrupt()) {
                        interruptedMeanwhile = true;
                    }
                    pause(null);
                } else if (channels.hasWaiters() && !loop.isClosed()) {
                    host.poll();
                }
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

                Baton.rehearse();
                driveHere(finished, stallCheck, false);
            } catch (Throwable e) {
                thrown[0] = e;
            }
            if (Thread.interrupted()) {
                interruptedMeanwhile = true;
            }
        });
        standIn.setName(Thread.currentThread().getName());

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
        tasks.switcher.checkCarrier();
        boolean passedOn = interruptedMeanwhile;
        if (passedOn) {
            interruptedMeanwhile = false;
        }
        return Thread.interrupted() || passedOn;
    }

    private void pause(@Nullable StallCheck stallCheck) {
        if (loop.simulator == null && !loop.turn.hasWork()) {
            // A thread that sends a stream of calls would otherwise have to wake the loop for every few.
            spinner.spinUntil(loop.turn::hasWork, LONGEST_SPIN);
        }
        if (loop.turn.hasWork()) {
            host.poll();
            return;
        }
        try {
            hostTimer.set(Math.min(
                    nextDeadline(),
                    stallCheck == null ? TimerQueue.NEVER : stallCheck.check(hasWorkUnderWay(tasks, channels))));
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
