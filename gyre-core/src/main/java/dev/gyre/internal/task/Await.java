package dev.gyre.internal.task;

import dev.gyre.internal.failure.AwaitTrace;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.OutsideConsumer;
import java.lang.ref.Reference;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What an await does, which depends on who calls it. */
public final class Await {
    private Await() {}

    /** Suspends a task, refuses a handler, and has any other thread run the loop or block. */
    public static Object outcome(Cell promise) throws InterruptedException {
        Task task = promise.loop().callersStep() instanceof Task own ? own : callersTask();
        return task != null ? task.awaitOutcome(promise) : block(promise);
    }

    /** Returns the value of an outcome of {@code promise}, or throws its reason with this await on its trace. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    public static <T extends @Nullable Object> T result(Cell promise, Object outcome) {
        if (outcome instanceof Rejection rejection) {
            throw Throwables.rethrow(reason(promise, rejection));
        }
        return Cell.valueOf(outcome);
    }

    public static Throwable reason(Cell promise, Rejection rejection) {
        try {
            Throwable reason = rejection.see();
            AwaitTrace.extend(reason);
            return reason;
        } finally {
            // Collected before it is seen, the promise would be reported.
            Reference.reachabilityFence(promise);
        }
    }

    /**
     * Gives the caller's task on any loop, or null for a thread that may block. Throws in a handler or host callback.
     */
    public static @Nullable Task callersTask() {
        Loop loop = CurrentLoop.find();
        if (loop != null && loop.callersStep() instanceof Task task) {
            return task;
        }
        if (loop != null && loop.isHeldByCaller()) {
            throw new IllegalStateException("await() was called in a handler, which cannot suspend. Move this code into"
                    + " Async.async(...), or return the promise from thenCompose.");
        }
        if (CurrentLoop.isAnyHostThread()) {
            throw new IllegalStateException("await() was called in a callback on the thread of a loop's host, which"
                    + " cannot suspend and must not block. Move this code into Async.async(...).");
        }
        return null;
    }

    /** Waits for the outcome of {@code cell}, running its loop meanwhile if that is the caller's to do. */
    public static Object block(Cell cell) throws InterruptedException {
        Object settled = cell.peek();
        if (settled != null && !cell.loop().owner.isRunByCallers()) {
            return settled;
        }
        ThreadWait wait = new ThreadWait(cell);
        wait.open();
        try {
            cell.loop().owner.waitFor(cell, () -> wait.outcome != null);
        } finally {
            wait.abandon();
        }
        return Objects.requireNonNull(wait.outcome);
    }

    /** An await by a thread that is not a task. */
    private static final class ThreadWait extends OutsideConsumer {
        // Written once, by whoever delivers; read by the waiting thread.
        private volatile @Nullable Object outcome;

        ThreadWait(Cell target) {
            super(target);
        }

        @Override
        protected void deliver(Object delivered) {
            // The thread dismisses a rejection when it throws it. Interrupted, it might never do so.
            outcome = delivered;
            if (creator != Thread.currentThread()) {
                LockSupport.unpark(creator);
            }
        }
    }
}
