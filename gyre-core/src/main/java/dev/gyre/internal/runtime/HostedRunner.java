package dev.gyre.internal.runtime;

import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.thread.Threads;
import dev.gyre.spi.Host;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Runs a loop one turn at a time, in callbacks on the thread of a {@link Host}. */
public final class HostedRunner extends Runner {
    // Any thread.
    private final AtomicBoolean turnIsQueued = new AtomicBoolean();
    private final AtomicBoolean hostIsGone = new AtomicBoolean();
    private volatile Host.@Nullable Registration shutdownHook;

    /** The thread that runs the last turns without the host. */
    private volatile @Nullable Thread closer;

    private final HostTimer hostTimer;

    public HostedRunner(Settings settings, Host host) {
        super(settings, host);
        hostTimer = new HostTimer(loop, this::turn);
    }

    @Override
    public void start() {
        var unused = loop.inbox.trySleep();
        CurrentLoop.HOSTED.add(loop);
        try {
            Host.Registration hook = loop.host.onShutdown(this::onHostShutdown, this::beginClosing);
            shutdownHook = hook;
            if (loop.isClosed()) {
                // The host was shutting down just then, and may wait to hear that the loop has closed.
                hook.cancel();
            }
        } catch (RuntimeException e) {
            CurrentLoop.HOSTED.remove(loop);
            throw e;
        }
    }

    @Override
    public void wake() {
        Thread withoutHost = closer;
        if (withoutHost != null) {
            LockSupport.unpark(withoutHost);
        } else if (turnIsQueued.compareAndSet(false, true)) {
            try {
                loop.host.execute(this::queuedTurn);
            } catch (RejectedExecutionException shutDown) {
                closeWithoutHost();
            }
        }
    }

    @Override
    void runUntilClosed() {
        CurrentLoop visit = startDriving();
        boolean interrupted = false;
        closer = Thread.currentThread();
        try {
            while (!loop.isClosed()) {
                runOneTurn();
                if (shutdown.isWaiting() && loop.inbox.trySleep()) {
                    interrupted |= Thread.interrupted();
                    LockSupport.parkNanos(this, nextDeadline() - loop.now());
                }
            }
        } finally {
            closer = null;
            stopDriving(visit);
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @Override
    void onClosed() {
        CurrentLoop.HOSTED.remove(loop);
        hostTimer.clear();
        Host.Registration hook = shutdownHook;
        if (hook != null) {
            hook.cancel();
        }
    }

    private void queuedTurn() {
        turnIsQueued.set(false);
        turn();
    }

    private void turn() {
        // A taken lock means that the loop is closing elsewhere, or that a handler has run the host's queue.
        if (!driverLock.tryTake()) {
            return;
        }
        boolean again = false;
        CurrentLoop visit = startDriving();
        try {
            if (!loop.isClosed()) {
                runOneTurn();
            }
            if (!loop.isClosed()) {
                again = loop.turn.hasWork() || (loop.isClosing() && !shutdown.isWaiting()) || !loop.inbox.trySleep();
            }
            if (!again && !loop.isClosed()) {
                hostTimer.set(nextDeadline());
            }
        } catch (RejectedExecutionException shutDown) {
            closeWithoutHost();
        } finally {
            stopDriving(visit);
        }
        if (again) {
            wake();
        }
    }

    private void runOneTurn() {
        beginTurn(null);
        tasks.switcher.runSteps(false);
        tasks.switcher.releaseCarrier();
        endTurn();
    }

    private void beginClosing() {
        shutdown.request();
        turn();
    }

    private void onHostShutdown() {
        if (loop.isHeldByCaller()) {
            shutdown.request();
            return;
        }
        hostIsGone.set(true);
        // No more callbacks are wanted, and the host may refuse them.
        turnIsQueued.set(true);
        shutdown.request();
        awaitClosed(true);
    }

    // On another thread, since handlers never run inside the call that made them ready.
    private void closeWithoutHost() {
        if (hostIsGone.compareAndSet(false, true)) {
            Threads.POOL.execute(this::onHostShutdown);
        }
    }
}
