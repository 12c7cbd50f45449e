package dev.gyre;

import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/** What an await does, which depends on who calls it. */
final class Await {
    private Await() {}

    /** Suspends a task, refuses a handler, and has any other thread run the loop or block. */
    static Object outcome(Cell promise) throws InterruptedException {
        Task<?> task = promise.loop.callersTask();
        if (task == null) {
            task = callersTask();
        }
        return task != null ? task.awaitOutcome(promise) : ThreadWait.await(promise);
    }

    /** Returns the value of an outcome of {@code promise}, or throws its reason with this await on its trace. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    static <T extends @Nullable Object> T result(Cell promise, Object outcome) {
        if (outcome instanceof Rejection rejection) {
            throw Throwables.rethrow(reason(promise, rejection));
        }
        return Cell.valueOf(outcome);
    }

    static Throwable reason(Cell promise, Rejection rejection) {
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
    static @Nullable Task<?> callersTask() {
        Loop loop = CurrentLoop.find();
        Task<?> task = loop == null ? null : loop.callersTask();
        if (task != null) {
            return task;
        }
        if (loop != null && loop.isHeldByCaller()) {
            throw new IllegalStateException("await() was called in a handler, which cannot suspend. Move this code into"
                    + " Async.async(...), or return the promise from thenCompose.");
        }
        if (HostedRunner.isAnyHostThread()) {
            throw new IllegalStateException("await() was called in a callback on the thread of a loop's host, which"
                    + " cannot suspend and must not block. Move this code into Async.async(...).");
        }
        return null;
    }
}
