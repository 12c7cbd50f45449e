package dev.gyre;

import org.jspecify.annotations.Nullable;

/** The promise that {@code then} and its relatives return, which is also the node that holds their handlers. */
class Stage<T extends @Nullable Object> extends Promise<T> {
    private final boolean composes;
    private @Nullable CheckedFunction<?, ?> onFulfilled;
    private @Nullable CheckedFunction<?, ?> onRejected;

    /** Makes a stage whose handlers return a value or, if it {@code composes}, a thenable. */
    Stage(
            Loop loop,
            @Nullable CheckedFunction<?, ?> onFulfilled,
            @Nullable CheckedFunction<?, ?> onRejected,
            boolean composes) {
        super(loop);
        this.onFulfilled = inContext(loop, onFulfilled, composes);
        this.onRejected = inContext(loop, onRejected, composes);
        this.composes = composes;
    }

    @Override
    final void fire() {
        Stage<?> stage = this;
        Turn turn = loop.turn;
        Object input = takeOutcome();
        while (input != null) {
            Object outcome = stage.handle(input);
            if (outcome == null) {
                return;
            }
            // Down a plain chain, each stage is the very next step, and need not go through the queue.
            if (stage.waiters instanceof Stage<?> only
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
    void cleanUp() {
        onFulfilled = null;
        onRejected = null;
    }

    private static @Nullable CheckedFunction<?, ?> inContext(
            Loop loop, @Nullable CheckedFunction<?, ?> handler, boolean composes) {
        if (handler == null) {
            return null;
        }
        return composes ? loop.composingInContext(handler) : loop.inContext(handler);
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
