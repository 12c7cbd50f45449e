package dev.gyre.internal.drive;

import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a simulator may see of a loop's tasks, and do to them. A task is its promise. For the loop's holder. */
public interface LoopProbe {
    /** Gives the task whose step this is, or null in a handler and between steps. */
    @Nullable
    Promise<?> runningTask();

    /** Gives the place of {@code task} in the order of starting, from 1. */
    long serialOf(Promise<?> task);

    /** Names the task, timer or other work that will settle {@code promise}, in the words of a dump. */
    String describe(Promise<?> promise);

    /** Says whether {@code promise} was rejected by a cancel, which does not count as looking at it. */
    boolean wasCancelled(Promise<?> promise);

    int readySteps();

    boolean isClosing();

    /** Makes a block for the caller's task, or explains why {@code construct} cannot be used outside one. */
    CancellableBlock newBlock(String construct);

    /** A stretch of a task's body that the simulator can cancel, as a timer cancels that of a timeout. */
    interface CancellableBlock {
        /**
         * Runs {@code body} in this block, once, and says whether {@link #cancel} ended it.
         *
         * @param isExpected tells the failures that may be dropped with the cancellation in which they are suppressed
         */
        boolean run(CheckedRunnable body, Predicate<Throwable> isExpected) throws Exception;

        void cancel(String why);

        /** Says whether it has been cancelled, by {@link #cancel} or from further out. */
        boolean isCancelled();
    }
}
