package dev.gyre.internal.promise;

import dev.gyre.CheckedConsumer;
import dev.gyre.CheckedFunction;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import org.jspecify.annotations.Nullable;

/** The stage of {@code always} and {@code onSettled}: its action runs once, even if the stage is cancelled. */
public final class FinallyStage extends Cell {
    private @Nullable CheckedFunction<Object, ?> action;

    /** Makes a stage whose action takes the outcome in the form that a {@link Cell} holds. */
    public FinallyStage(PromiseLoop loop, CheckedConsumer<Object> action) {
        super(loop);
        this.action = loop.inContext(Handlers.<Object>returningNull(action));
    }

    @Override
    public void run() {
        Object input = takeOutcome();
        CheckedFunction<Object, ?> toRun = action;
        if (input == null || toRun == null) {
            return;
        }
        action = null;
        Object outcome = passOn(input);
        try {
            toRun.apply(input);
        } catch (Throwable thrown) {
            if (input instanceof Rejection replaced && !replaced.isCancellation) {
                Throwables.suppress(thrown, replaced.reason());
            }
            outcome = Rejection.thrownOn(input, thrown);
        }
        finish(outcome);
    }

    @Override
    Cell relay(Object update) {
        return this;
    }

    @Override
    protected void cleanUp() {
        CheckedFunction<Object, ?> toRun = action;
        Object cancellation = outcome();
        action = null;
        if (toRun != null && cancellation != null) {
            loop.soon(() -> {
                try {
                    toRun.apply(cancellation);
                } catch (Throwable thrown) {
                    finish(Rejection.thrownOn(cancellation, thrown));
                }
            });
        }
    }
}
