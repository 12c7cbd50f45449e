package dev.gyre.internal.runtime;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.blocking.BlockingThread;
import dev.gyre.internal.diagnosis.Dump;
import dev.gyre.internal.diagnosis.StepRecorder;
import dev.gyre.internal.diagnosis.WatchedLoop;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.internal.event.Channels;
import dev.gyre.internal.failure.ExitHook;
import dev.gyre.internal.failure.Log;
import dev.gyre.internal.failure.UserFrames;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.promise.CleanUp;
import dev.gyre.internal.promise.Combination;
import dev.gyre.internal.promise.DeferredPromise;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.Tasks;
import dev.gyre.internal.thread.PinnedThreads;
import dev.gyre.internal.thread.Threads;
import dev.gyre.spi.Host;
import java.lang.invoke.MethodHandles;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Puts a loop together, and gets it its turns: from a host, from a thread of its own, or from its callers. */
public abstract class Runner implements Loop.Owner {
    /** How long {@link #close} waits for a loop that takes no step. */
    private static final long PATIENCE = 5_000_000_000L;

    static {
        // A stack overflow in a class's initialiser breaks it for good, so none is left for a task's first use.
        try {
            for (Class<?> type : List.of(
                    Deferred.class,
                    DeferredPromise.class,
                    Combination.class,
                    Combination.Kind.class,
                    UserFrames.class,
                    ExitHook.class,
                    PinnedThreads.class,
                    CleanUp.class,
                    BlockingThread.class,
                    Threads.class)) {
                MethodHandles.lookup().ensureInitialized(type);
            }
        } catch (IllegalAccessException e) {
            throw new LinkageError("A class of Gyre's is not public", e);
        }
    }

    // What the public API starts work on.
    public final PromiseLoop loop;
    public final Tasks tasks;
    public final Channels channels;

    final DriverLock driverLock = new DriverLock();
    final WatchedLoop watched;
    final Shutdown shutdown;
    private final Draining draining;
    private final StepRecorder stepRecorder;
    private final MapWaits mapWaits;

    // Written by the driver of the last turn; read by any thread, which asks of the first only if it is itself.
    private @Nullable Thread finisher;
    private volatile boolean finished;

    Runner(Settings settings, Host host) {
        loop = new PromiseLoop(settings, host, this);
        tasks = new Tasks(loop);
        channels = new Channels(loop);
        watched = new WatchedLoop(tasks, driverLock::isFree);
        shutdown = new Shutdown(tasks, channels, this::finishClosing);
        stepRecorder = new StepRecorder(loop);
        draining = new Draining(tasks, shutdown);
        mapWaits = new MapWaits(tasks);
        if (host instanceof SimulatedHost simulator) {
            loop.turn.observe(step -> {
                simulator.beforeStep(step instanceof Task task ? task : null);
                if (step instanceof Task && !(step instanceof RootTask)) {
                    simulator.beforeTaskSwitch();
                }
            });
        }
    }

    /** Lets the loop run. Called once, when it has its facade. */
    public abstract void start();

    /** Frees what the host holds for the loop. Called once, by the driver of the last turn. */
    abstract void onClosed();

    /** Runs the loop to its end on the calling thread, which has taken the driver lock, and releases that. */
    abstract void runUntilClosed();

    @Override
    public boolean isRunByCallers() {
        return false;
    }

    @Override
    public void waitFor(Promise<?> target, BooleanSupplier isOver) throws InterruptedException {
        while (!isOver.getAsBoolean()) {
            if (Thread.interrupted()) {
                throw new InterruptedException("Interrupted in await()");
            }
            LockSupport.park(target);
        }
    }

    /** Any thread. */
    public final Promise<Boolean> drain(Duration grace) {
        return draining.start(grace);
    }

    /** Any thread. */
    public final void beginToClose() {
        shutdown.request();
    }

    /** Closes the loop and, unless the caller is inside it, waits for that. Any thread. */
    public void close() {
        boolean inside = isCallerInside() || loop.host.isHostThread();
        shutdown.request();
        if (!inside) {
            awaitClosed(false);
        }
    }

    /** Takes the root task, if that holds the loop from the start of the turn. */
    final void beginTurn(@Nullable Task holder) {
        stepRecorder.onTurnBegun(holder);
        tasks.switcher.adaptToCaller();
        loop.turn.begin(holder != null && loop.simulator == null);
        watched.onBusy();
    }

    final void endTurn() {
        stepRecorder.onTurnEnded();
        channels.endTurn(loop.turn.roughlyNow());
        loop.turn.end();
        if (loop.simulator != null) {
            loop.simulator.afterTurn();
        }
        mapWaits.afterTurn();
        draining.afterTurn();
        shutdown.afterTurn();
    }

    /** Says whether something is under way that will end by itself, or that the outside world will end. */
    static boolean hasWorkUnderWay(Tasks tasks, Channels channels) {
        return tasks.loop.timers.size() > 0
                || channels.hasWaiters()
                || tasks.isAnyBlocking()
                || !tasks.loop.foreign.isEmpty();
    }

    /** Gives the time at which the loop needs a turn even if nothing wakes it. */
    final long nextDeadline() {
        return Math.min(
                Math.min(loop.timers.nextDeadline(), channels.nextSweep()),
                Math.min(shutdown.nextDeadline(), mapWaits.nextSearch()));
    }

    /**
     * Says whether closing would wait for the caller: it holds the loop, is a task that is off it, or ends its closing.
     */
    public final boolean isCallerInside() {
        if (loop.isHeldByCaller() || finisher == Thread.currentThread()) {
            return true;
        }
        BlockingBody body = BlockingBody.current();
        return body != null && body.isInTask && CurrentLoop.find() == loop;
    }

    /** Makes the caller, which has taken the driver lock, the loop's driver until {@link #stopDriving}. */
    final CurrentLoop startDriving() {
        CurrentLoop visit = CurrentLoop.enter(loop);
        loop.driver = loop.isClosed() ? null : Thread.currentThread();
        return visit;
    }

    void stopDriving(CurrentLoop visit) {
        loop.driver = null;
        visit.leave();
        driverLock.leave();
    }

    /** Waits for the loop to close for as long as it takes steps; runs it here if {@code eager} or no one else does. */
    final void awaitClosed(boolean eager) {
        boolean interrupted = false;
        boolean allowedForWaiting = false;
        long steps = loop.turn.steps();
        long deadline = System.nanoTime() + PATIENCE;
        while (!finished) {
            interrupted |= Thread.interrupted();
            long left = deadline - System.nanoTime();
            if (left <= 0 && steps != loop.turn.steps()) {
                steps = loop.turn.steps();
                allowedForWaiting = false;
                deadline = System.nanoTime() + PATIENCE;
            } else if (left <= 0 && !allowedForWaiting && shutdown.isWaiting()) {
                allowedForWaiting = true;
                deadline = System.nanoTime() + loop.settings.closeTimeout();
            } else if ((eager || left <= 0) && driverLock.tryTake()) {
                runUntilClosed();
            } else if (left <= 0) {
                Log.warning("close() has stopped waiting for " + loop + ", which a task or handler is blocking. It will"
                        + " close when that lets go.\n" + Dump.brief(tasks));
                break;
            } else {
                driverLock.park(() -> finished || (eager && driverLock.isFree()), left);
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void finishClosing(Runnable lastReports) {
        finisher = Thread.currentThread();
        try {
            lastReports.run();
            watched.onClosed();
            onClosed();
        } finally {
            finisher = null;
            finished = true;
            driverLock.wakeAll();
        }
    }
}
