package dev.gyre.internal.drive;

import dev.gyre.Promise;
import java.time.Clock;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What only the simulator needs. Pass one to {@code EventLoop.Builder.on}, then run the body through the controls. On
 * such a host nothing depends on the garbage collector: unseen failures are reported when the loop closes.
 */
public interface SimulatedHost extends DrivenHost {
    /** Takes the controls of the new loop. */
    void attach(Controls controls, LoopProbe probe);

    /** Gives the date and time on the virtual clock. Any thread. */
    Clock clock();

    /**
     * Hears that a task or handler is about to run. Called on whichever thread holds the loop.
     *
     * @param task null for a handler
     */
    void beforeStep(@Nullable Promise<?> task);

    /** Hears that a turn has taken its last step. */
    void afterTurn();

    /** Hears that one of the loop's timers is about to fire. */
    void beforeTimer();

    /**
     * Hears, in {@code task}, of an await that has yet to see whether it is cancelled or need not wait.
     *
     * @param awaited null for an {@code offLoop} body
     */
    void beforeAwait(Promise<?> task, @Nullable Promise<?> awaited);

    /** Hears, in {@code task}, that it has been resumed, and has yet to see whether it is cancelled. */
    void afterWait(Promise<?> task);

    /** Hears, after {@link #beforeStep}, that the step is a task with a thread of its own. */
    default void beforeTaskSwitch() {}

    /**
     * Hears that the loop has begun to wait for a foreign future or for another loop's promise.
     *
     * @param isPending says whether it still does
     */
    default void onForeignWait(BooleanSupplier isPending) {}

    /** Says whether an unhandled failure is the simulator's own doing, and is not to be reported. Any thread. */
    boolean excuses(Throwable failure);

    /** Says whether the simulator threw {@code failure}, or its cause, on purpose. Any thread. */
    boolean hasInjected(Throwable failure);

    /** Hears, on that thread, that a thread which does not hold the loop has sent it a call. */
    void onOutsideCall();

    /** Hears, on that thread, that a thread is about to block on one of the loop's promises. It may throw to refuse. */
    void beforeOutsideWait();

    /** Takes, on the thread of a blocking call that has just ended, what tells the loop so. It may hold that back. */
    default void onCallEnded(Runnable tellLoop) {
        tellLoop.run();
    }

    /** Picks the times of an {@code offLoop} body, and runs {@code whenDue} between turns when that is to run. */
    InPlaceCall planInPlaceCall(Runnable whenDue);

    /** An {@code offLoop} body, which runs on its task's thread. That thread calls both methods. */
    interface InPlaceCall {
        void beforeBody();

        /** Runs {@code whenEnded} between turns, when the time that the body takes has passed. */
        void afterBody(Runnable whenEnded);
    }

    /** A future that the simulator completes, and so no foreign one. A dump names it by its {@code toString}. */
    abstract class OwnFuture extends CompletableFuture<@Nullable Void> {
        protected OwnFuture() {}
    }

    /** The loop, as its simulator sees it. */
    interface Controls {
        /** Runs {@code body} as the loop's first task, on this thread, and closes the loop, as {@code Async.run}. */
        <T extends @Nullable Object> T runInPlace(Callable<? extends T> body) throws Exception;

        /** Closes the loop and has {@link #runInPlace} throw {@code reason}. Any thread; the first reason counts. */
        void abort(Throwable reason);

        /** Says whether the thread in {@link #runInPlace} has been interrupted, and forgets that. For the driver. */
        boolean takeInterrupt();
    }
}
