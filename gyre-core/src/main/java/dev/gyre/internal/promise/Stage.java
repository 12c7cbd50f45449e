package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import dev.gyre.Thenable;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Turn;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The promise that {@code then} and its relatives return, which is also the node that holds their handlers. */
public class Stage extends Cell {
    private final boolean composes;
    private @Nullable CheckedFunction<?, ?> onFulfilled;
    private @Nullable CheckedFunction<?, ?> onRejected;

    /** Makes a stage whose handlers return a value or, if it {@code composes}, a thenable. */
    public Stage(
            PromiseLoop loop,
            @Nullable CheckedFunction<?, ?> onFulfilled,
            @Nullable CheckedFunction<?, ?> onRejected,
            boolean composes) {
        super(loop);
        this.onFulfilled = inContext(loop, onFulfilled, composes);
        this.onRejected = inContext(loop, onRejected, composes);
        this.composes = composes;
    }

    @Override
    public final void run() {
        Stage stage = this;
        Turn turn = loop.turn;
        Object input = takeOutcome();
        while (input != null) {
            Object outcome = stage.handle(input);
            if (outcome == null) {
                return;
            }
            // Down a plain chain, each stage is the very next step, and need not go through the queue.
            if (stage.waiters instanceof Stage only
                    && only.next == null
                    && !only.forwards()
                    && stage.isPending()
                    && turn.tryStepAhead()) {
                stage.record(outcome);
                stage.waiters = null;
                only.previous = null;
                only.source = null;
                stage = only;
                input = outcome;
            } else {
                stage.finish(outcome);
                return;
            }
        }
    }

    @Override
    @Nullable
    Cell relay(Object update) {
        return this;
    }

    @Override
    protected void cleanUp() {
        onFulfilled = null;
        onRejected = null;
    }

    private static @Nullable CheckedFunction<?, ?> inContext(
            PromiseLoop loop, @Nullable CheckedFunction<?, ?> handler, boolean composes) {
        UnaryOperator<Runnable> context = handler == null ? null : loop.context();
        if (handler == null || context == null) {
            return handler;
        }
        return composes ? ContextCall.composing(context, handler) : loop.inContext(handler);
    }

    /** Runs the handler for {@code input}, and gives this stage's outcome; null if it has adopted a promise instead. */
    private @Nullable Object handle(Object input) {
        CheckedFunction<?, ?> handler = input instanceof Rejection ? onRejected : onFulfilled;
        cleanUp();
        if (handler == null) {
            return passOn(input);
        }
        Object result;
        try {
            result = Handlers.apply(handler, input);
        } catch (Throwable thrown) {
            return Rejection.thrownOn(input, thrown);
        }
        if (!composes) {
            return fulfilment(result);
        }
        if (result instanceof Thenable<?> thenable) {
            Adoption.adopt(this, thenable);
            return null;
        }
        return Rejection.failure(new NullPointerException("A handler of thenCompose or otherwiseCompose returned null."
                + " Return a promise, such as Promise.resolved(null), or use then or otherwise."));
    }
}
