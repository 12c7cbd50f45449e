package dev.gyre.sync;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Makes a call that may wait act like an await even when it need not wait: it stops a cancelled task and refuses a
 * handler, so that neither depends on how full a queue happens to be. Any thread.
 */
final class Checkpoint {
    /** A task gives way after this many calls in a row that did not wait. */
    static final int LONGEST_STREAK = 1024;

    private record Settled(EventLoop loop, Promise<Boolean> promise) {}

    private final String refusal;

    // Any thread, unguarded: a lost update costs one allocation, or puts off giving way by one call.
    private @Nullable Settled latest;
    private int streak;
    private @Nullable Thread foundCancelled;

    /** Takes the message for a call from a handler. */
    Checkpoint(String refusal) {
        this.refusal = refusal;
    }

    /** Returns at once, unless the caller is a cancelled task, a handler or an interrupted plain thread. */
    void pass() throws InterruptedException {
        EventLoop loop = EventLoop.current();
        Settled settled = latest;
        if (settled == null || settled.loop() != loop) {
            settled = new Settled(loop, Promise.resolved(true));
            latest = settled;
        }
        try {
            settled.promise().awaitOrThrow(InterruptedException.class);
        } catch (CancellationException cancelled) {
            throw cancelled;
        } catch (IllegalStateException cannotSuspend) {
            throw new IllegalStateException(refusal, cannotSuspend);
        }
        if (Thread.currentThread().isInterrupted() && !loop.inTask() && Thread.interrupted()) {
            throw new InterruptedException("Interrupted before a call that may wait");
        }
    }

    /** Stops only an interrupted thread, or a task that was cancelled when it last gave way and may never wait. */
    void passIfToldToStop() throws InterruptedException {
        if (foundCancelled == Thread.currentThread() || Thread.currentThread().isInterrupted()) {
            foundCancelled = null;
            pass();
        }
    }

    void waited() {
        streak = 0;
    }

    /**
     * Counts a call that has done its work without waiting. A task whose partner always keeps up would otherwise hold
     * its loop for good, and not even the timer of its own timeout would fire.
     */
    void didNotWait() {
        if (++streak >= LONGEST_STREAK) {
            streak = 0;
            giveWay();
        }
    }

    // The work is done and must be told to the caller, so whatever ends this pause is left for its next wait.
    private void giveWay() {
        EventLoop loop = EventLoop.current();
        if (!loop.inTask()) {
            return;
        }
        try {
            loop.idle().awaitOrThrow(InterruptedException.class);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        } catch (CancellationException cancelled) {
            foundCancelled = Thread.currentThread();
        } catch (IllegalStateException pinned) {
            // It cannot give way.
        }
    }
}
