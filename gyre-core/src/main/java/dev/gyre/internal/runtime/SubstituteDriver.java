package dev.gyre.internal.runtime;

import dev.gyre.internal.failure.Log;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.thread.Baton;
import dev.gyre.internal.thread.Mode;
import dev.gyre.internal.thread.Threads;
import dev.gyre.internal.thread.VirtualThreads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Drives the loop of {@code Async.run} while its caller is in one {@code offLoop}. A loop with nothing to do needs no
 * thread for that until something wakes it.
 */
final class SubstituteDriver {
    private final DrivenRunner runner;
    private final PromiseLoop loop;
    private final Thread caller = Thread.currentThread();
    private final @Nullable ClassLoader loader = caller.getContextClassLoader();

    /** Made by the caller, so that it inherits nothing from whichever thread wakes the loop. Null to use the pool. */
    private final @Nullable Thread virtual;

    // Any thread. Whoever sets this has the loop: a new thread, or the caller on its return.
    private final AtomicBoolean taken = new AtomicBoolean();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    SubstituteDriver(DrivenRunner runner) {
        this.runner = runner;
        this.loop = runner.loop;
        this.virtual =
                runner.tasks.switcher.mode() == Mode.VIRTUAL_BATON ? VirtualThreads.unstarted(this::drive) : null;
    }

    /** Called by the caller as it leaves. Gives true if the loop has gone to sleep. */
    boolean takeLoop() {
        loop.running = null;
        boolean idle =
                !loop.turn.hasWork() && loop.timers.size() == 0 && !runner.channels.hasWaiters() && !loop.isClosing();
        if (idle) {
            runner.endTurn();
        }
        loop.driver = null;
        return idle && !loop.turn.hasWork() && loop.inbox.trySleep();
    }

    /** Any thread. */
    void start() {
        if (taken.get() || !taken.compareAndSet(false, true)) {
            return;
        }
        try {
            if (virtual != null) {
                virtual.start();
            } else {
                Threads.POOL.execute(this::drive);
            }
        } catch (OutOfMemoryError noThreads) {
            ended.complete(true);
            Log.error(
                    "There is no thread to run " + loop + " during offLoop, so it stands still meanwhile.", noThreads);
        }
    }

    /** Makes the caller the driver again. Gives true if it had to {@code announce} itself, and so is a queued step. */
    boolean giveLoopBack(Runnable announce) {
        boolean wasDriven = !taken.compareAndSet(false, true);
        if (wasDriven) {
            announce.run();
            ended.join();
        }
        loop.driver = caller;
        return wasDriven;
    }

    private void drive() {
        Thread self = Thread.currentThread();
        ClassLoader ownLoader = self.getContextClassLoader();
        CurrentLoop visit = runner.startDriving();
        try {
            self.setContextClassLoader(loader);
            Baton.rehearse();
            runner.drive(() -> false, null);
        } catch (Throwable unexpected) {
            loop.report(unexpected);
        } finally {
            self.setContextClassLoader(ownLoader);
            loop.driver = null;
            visit.leave();
            ended.complete(true);
        }
    }
}
