package dev.gyre.internal.runtime;

import dev.gyre.Promise;
import dev.gyre.StalledException;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.diagnosis.StallCheck;
import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.TaskProbe;
import dev.gyre.internal.thread.StackRoom;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs a loop only while some thread calls {@code await}, {@code run}, {@code tick} or {@code Async.run}. */
public final class CallerRunner extends DrivenRunner implements SimulatedHost.Controls {
    /** With no task left, {@code Async.run} gives ready handlers this many turns to start one before it closes. */
    private static final int LAST_TURNS = 64;

    // Any thread.
    private volatile boolean stopRequested;
    private volatile boolean hasRoot;
    private volatile @Nullable SubstituteDriver substitute;
    private final AtomicReference<@Nullable Throwable> abortReason = new AtomicReference<>();

    // The thread that has the driver lock, or the holder.
    private boolean hasUnhandled;
    private boolean interrupted;
    private int turnsWithoutTasks;

    public CallerRunner(Settings settings) {
        this(settings, new OwnHost());
    }

    public CallerRunner(Settings settings, DrivenHost host) {
        super(settings, host);
    }

    @Override
    public void start() {
        if (loop.simulator == null) {
            tasks.switcher.adaptToCaller();
        } else {
            loop.simulator.attach(this, new TaskProbe(loop));
        }
    }

    @Override
    public boolean isRunByCallers() {
        return true;
    }

    @Override
    public void wake() {
        super.wake();
        SubstituteDriver onCall = substitute;
        if (onCall != null) {
            onCall.start();
        }
    }

    public boolean isBeingRun() {
        return !driverLock.isFree();
    }

    @Override
    public <T extends @Nullable Object> T runInPlace(Callable<? extends T> body) throws Exception {
        Callable<?> wrapped = loop.inContext(body);
        takeDriverLock("Async.run");
        hasRoot = true;
        CurrentLoop visit = startDriving();
        Object outcome;
        try {
            Root root = new Root();
            beginTurn(root);
            outcome = root.runInPlace(wrapped);
            if (!(outcome instanceof Rejection) && !isSpent()) {
                drive(this::isSpent, new StallCheck(tasks, null));
            }
            shutdown.request();
            drive(() -> false, null);
        } finally {
            stopDriving(visit);
        }
        Throwable thrown = conclusion(outcome);
        if (thrown != null) {
            throw Throwables.rethrow(thrown);
        }
        return Cell.valueOf(outcome);
    }

    @Override
    public void abort(Throwable reason) {
        abortReason.compareAndSet(null, reason);
        shutdown.request();
    }

    public void run() {
        takeDriverLock("run()");
        stopRequested = false;
        driveForCaller(() -> stopRequested || hasNothingToWaitFor(), null, true);
    }

    public void tick() {
        takeDriverLock("tick()");
        driveForCaller(this::pollOnce, null, false);
    }

    public void stop() {
        stopRequested = true;
        if (isBeingRun() && !loop.isClosed()) {
            wake();
        }
    }

    @Override
    public void waitFor(Promise<?> target, BooleanSupplier isOver) throws InterruptedException {
        if (loop.simulator != null && !isOver.getAsBoolean()) {
            loop.simulator.beforeOutsideWait();
        }
        while (true) {
            if (mayBeRun() && driverLock.tryTake()) {
                driveForCaller(isOver, (Cell) target, true);
            }
            if (isOver.getAsBoolean()) {
                return;
            }
            if (Thread.interrupted()) {
                throw new InterruptedException("Interrupted in await()");
            }
            driverLock.park(() -> isOver.getAsBoolean() || mayBeRun(), Long.MAX_VALUE);
        }
    }

    @Override
    public void close() {
        boolean inside = isCallerInside();
        shutdown.request();
        if (!inside) {
            awaitClosed(true);
            if (!hasRoot) {
                throwUnhandled();
            }
        }
    }

    @Override
    public void onOutsideConsumer() {
        if (driverLock.isFree()) {
            watched.onBusy();
        }
    }

    @Override
    void stopDriving(CurrentLoop visit) {
        super.stopDriving(visit);
        if (!loop.isClosed() && !loop.outsideConsumers.isEmpty()) {
            onOutsideConsumer();
        }
    }

    @Override
    public void onUnhandledFailure() {
        if (!hasRoot) {
            hasUnhandled = true;
        } else if (!loop.isClosing()) {
            UnhandledRejectionException unhandled = loop.failures.takeException();
            if (unhandled != null) {
                abort(unhandled);
            }
        }
    }

    @Override
    boolean onInterrupt() {
        interrupted = true;
        if (hasRoot) {
            abort(new InterruptedException("Interrupted in Async.run"));
        }
        return !hasRoot;
    }

    @Override
    void onStall(StalledException stall) {
        if (!hasRoot) {
            throw stall;
        }
        abort(stall);
    }

    /** Gives what {@code Async.run} must throw, if anything. */
    private @Nullable Throwable conclusion(Object outcome) {
        Throwable ofBody = outcome instanceof Rejection rejection ? rejection.reason() : null;
        Throwable aborted = abortReason.get();
        Throwable primary = aborted != null ? aborted : ofBody;
        if (primary == null) {
            return loop.failures.takeException();
        }
        if (aborted instanceof StalledException || aborted instanceof UnhandledRejectionException) {
            // They were made wherever the loop happened to be, and belong to this call.
            aborted.fillInStackTrace();
        }
        if (aborted instanceof InterruptedException) {
            // A join or sleep in the body has set it again, and throwing stands for it.
            Thread.interrupted();
        }
        if (ofBody != null && !Throwables.isMereCancellation(ofBody) && ofBody.getCause() != primary) {
            Throwables.suppress(primary, ofBody);
        }
        loop.failures.suppressOn(primary);
        return primary;
    }

    private void driveForCaller(BooleanSupplier finished, @Nullable Cell target, boolean waits) {
        isDrivenByOwnWork = BlockingBody.current() != null && CurrentLoop.find() == loop;
        CurrentLoop visit = startDriving();
        boolean unhandled;
        try {
            drive(() -> finished.getAsBoolean() || hasUnhandled, waits ? new StallCheck(tasks, target) : null);
        } finally {
            isDrivenByOwnWork = false;
            unhandled = hasUnhandled;
            hasUnhandled = false;
            if (interrupted) {
                interrupted = false;
                Thread.currentThread().interrupt();
            }
            stopDriving(visit);
        }
        if (unhandled) {
            throwUnhandled();
        }
    }

    private void throwUnhandled() {
        UnhandledRejectionException unhandled = loop.failures.takeException();
        if (unhandled != null) {
            throw unhandled;
        }
    }

    private void takeDriverLock(String call) {
        if (loop.isClosed()) {
            throw loop.closedException();
        }
        if (!driverLock.tryTake()) {
            throw new IllegalStateException(call + " was called on " + loop + ", which is running already. Call it from"
                    + " outside the loop, on one thread at a time; to wait for a result, await its promise.");
        }
    }

    private boolean mayBeRun() {
        return driverLock.isFree() && !loop.isClosed();
    }

    private boolean pollOnce() {
        host.poll();
        return true;
    }

    private boolean hasNothingToWaitFor() {
        return !loop.turn.hasWork()
                && !hasWorkUnderWay(tasks, channels)
                && tasks.size() == 0
                && loop.chainEnds.isEmpty();
    }

    private boolean isSpent() {
        if (tasks.size() > 0 || !tasks.blocking.isEmpty()) {
            turnsWithoutTasks = 0;
            return false;
        }
        return !loop.turn.hasWork() || ++turnsWithoutTasks > LAST_TURNS;
    }

    private final class Root extends RootTask {
        Root() {
            super(CallerRunner.this.tasks);
        }

        @Override
        protected void leaveLoop() {
            StackRoom.require();
            if (abortReason.get() instanceof InterruptedException) {
                // That interrupt has had its effect, and must not break the clean-up.
                Thread.interrupted();
            }
            SubstituteDriver onCall = new SubstituteDriver(CallerRunner.this);
            boolean sleeps = onCall.takeLoop();
            substitute = onCall;
            if (!sleeps || !loop.inbox.isEmpty()) {
                onCall.start();
            }
        }

        @Override
        protected void rejoinLoop(Runnable announce) {
            boolean wasDriven = Objects.requireNonNull(substitute).giveLoopBack(announce);
            substitute = null;
            if (wasDriven) {
                try {
                    suspend();
                } catch (InterruptedException abortsTheRun) {
                    // The body's result must not be lost. The next await throws, and so does Async.run.
                }
            } else {
                beginTurn(this);
                loop.running = this;
            }
        }

        @Override
        protected void onInterruptOffLoop() {
            Thread.interrupted();
            abort(new InterruptedException("Interrupted in Async.run"));
        }

        @Override
        protected @Nullable InterruptedException runLoop() {
            // Often only a few handlers stand between an await and its end.
            if (loop.hasCleanUps || !loop.turn.isOpen() || CallerRunner.this.tasks.switcher.runHandlers() != this) {
                drive(() -> false, new StallCheck(CallerRunner.this.tasks, null));
            }
            if (interrupted && isCancelledHere() && abortReason.get() instanceof InterruptedException interrupt) {
                interrupted = false;
                return interrupt;
            }
            return null;
        }
    }
}
