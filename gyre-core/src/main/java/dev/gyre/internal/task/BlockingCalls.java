package dev.gyre.internal.task;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.LazySet;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.PromiseLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The calls of {@code Async.blocking} on one loop, of which a bounded number run at once. For the loop's holder. */
public final class BlockingCalls {
    private static final int MAX_RUNNING = 256;

    final PromiseLoop loop;

    /** Calls that have a thread. One that is cancelled stays until it returns. */
    private final Set<BlockingCall> running = new LazySet<>();

    final Set<BlockingCall> queued = new LazySet<>();

    BlockingCalls(PromiseLoop loop) {
        this.loop = loop;
    }

    void add(BlockingCall call) {
        queued.add(call);
        launchQueued();
    }

    void onReturned(BlockingCall call, @Nullable Object outcome) {
        running.remove(call);

        if (outcome != null && call.isPending()) {
            call.settle(outcome);
        }
        launchQueued();
    }

    public boolean isEmpty() {
        return running.isEmpty() && queued.isEmpty();
    }

    public List<Cell> calls() {
        List<Cell> all = new ArrayList<>(running);
        all.addAll(queued);
        return all;
    }

    /** Counts the calls that have not been abandoned. */
    public int pending() {
        return isEmpty()
                ? 0
                : queued.size() + (int) running.stream().filter(Cell::isPending).count();
    }

    private void launchQueued() {
        while (running.size() < MAX_RUNNING && !queued.isEmpty()) {
            BlockingCall call = queued.iterator().next();
            queued.remove(call);
            try {
                loop.host.offload(call::runOffLoop);
                running.add(call);
            } catch (RuntimeException | OutOfMemoryError e) {
                call.settleAndCleanUp(Rejection.failure(new RejectedExecutionException(
                        "There is no thread for this blocking call. Run fewer at once, with a Gate or a limited map.",
                        e)));
            }
        }
    }
}
