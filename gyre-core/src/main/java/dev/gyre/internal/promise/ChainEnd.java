package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Roster;
import org.jspecify.annotations.Nullable;

/** The end of a chain: it reports a failure that reaches it, and until then keeps {@code EventLoop.run} going. */
public final class ChainEnd extends Cell {
    private final @Nullable CheckedFunction<?, ?> onFulfilled;
    private final @Nullable CheckedFunction<?, ?> onRejected;
    private Roster<Cell>.@Nullable Entry listed;

    public ChainEnd(
            PromiseLoop loop, @Nullable CheckedFunction<?, ?> onFulfilled, @Nullable CheckedFunction<?, ?> onRejected) {
        super(loop);
        this.onFulfilled = onFulfilled == null ? null : loop.inContext(onFulfilled);
        this.onRejected = onRejected == null ? null : loop.inContext(onRejected);
    }

    @Override
    protected void begin() {
        listed = loop.chainEnds.add(this);
    }

    @Override
    public void run() {
        if (listed != null) {
            listed.leave();
        }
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

    private void report(Rejection rejection) {
        if (!rejection.isCancellation) {
            loop.report(rejection.see());
        }
    }
}
