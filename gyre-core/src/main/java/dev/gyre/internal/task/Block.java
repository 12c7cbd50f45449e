package dev.gyre.internal.task;

import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cancellation.Cause;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a task's body with a cancellation state of its own. Blocks nest, and a cancellation spreads inwards
 * until it meets one that shields. For the thread that holds the loop.
 */
public class Block {
    final boolean shields;

    @Nullable
    Block outer;

    @Nullable
    Block inner;

    @Nullable
    Cause cancelledBecause;

    Block(boolean shields) {
        this.shields = shields;
    }

    /** Runs {@code body} out of reach of any cancellation from outside it. */
    public static <T extends @Nullable Object> T shield(Task task, Callable<? extends T> body) throws Exception {
        Block block = new Block(true);
        task.enter(block);
        try {
            return body.call();
        } finally {
            task.leave(block);
        }
    }

    void onCancelled(Cancellation walk, Cause why) {}

    /** Tells a cancellation of the whole task of the failures that this block will end by throwing. */
    void announceFailures(OvertakenFailures overtaken) {}

    final void cancel(Cancellation walk, Cause why) {
        Block block = this;
        while (block != null && block.cancelledBecause == null && (block == this || !block.shields)) {
            block.cancelledBecause = why;
            block.onCancelled(walk, why);
            block = block.inner;
        }
    }
}
