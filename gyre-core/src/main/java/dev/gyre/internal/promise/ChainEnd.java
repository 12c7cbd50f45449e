package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import dev.gyre.internal.failure.Rejection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The end of a chain: it reports a failure that reaches it, and until then keeps {@code EventLoop.run} going. */
public final class ChainEnd extends Cell {
    /** The ends that a loop is waiting for, linked through themselves. */
    public static final class Pending {
        private @Nullable ChainEnd newest;

        public boolean isEmpty() {
            return newest == null;
        }

        public List<Cell> oldestFirst() {
            List<Cell> all = new ArrayList<>();
            for (ChainEnd end = newest; end != null; end = end.older) {
                all.add(end);
            }
            Collections.reverse(all);
            return all;
        }
    }

    private @Nullable ChainEnd older;
    private @Nullable ChainEnd newer;

    private final @Nullable CheckedFunction<?, ?> onFulfilled;
    private final @Nullable CheckedFunction<?, ?> onRejected;

    public ChainEnd(
            PromiseLoop loop, @Nullable CheckedFunction<?, ?> onFulfilled, @Nullable CheckedFunction<?, ?> onRejected) {
        super(loop);
        this.onFulfilled = onFulfilled == null ? null : loop.inContext(onFulfilled);
        this.onRejected = onRejected == null ? null : loop.inContext(onRejected);
    }

    @Override
    protected void begin() {
        older = loop.chainEnds.newest;
        if (older != null) {
            older.newer = this;
        }
        loop.chainEnds.newest = this;
    }

    @Override
    public void run() {
        unlist();
        Object input = takeOutcome();
        if (input == null) {
            return;
        }
        CheckedFunction<?, ?> handler = input instanceof Rejection ? onRejected : onFulfilled;
        try {
            if (handler != null) {
                Handlers.apply(handler, input);
            } else if (input instanceof Rejection rejection) {
                report(rejection);
            }
        } catch (Throwable thrown) {
            report(Rejection.thrownOn(input, thrown));
        }
    }

    @Override
    protected void refuse(Rejection why) {
        report(why);
    }

    private void unlist() {
        if (older != null) {
            older.newer = newer;
        }
        if (newer != null) {
            newer.older = older;
        } else {
            loop.chainEnds.newest = older;
        }
        older = null;
        newer = null;
    }

    private void report(Rejection rejection) {
        if (!rejection.isCancellation) {
            loop.report(rejection.see());
        }
    }
}
