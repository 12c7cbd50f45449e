package dev.gyre.internal.promise;

import dev.gyre.CheckedConsumer;
import dev.gyre.CheckedFunction;
import dev.gyre.CheckedRunnable;
import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Converts between the shapes of user code, and between its results and outcomes. */
public final class Handlers {
    private Handlers() {}

    public static <A extends @Nullable Object> CheckedFunction<A, @Nullable Void> returningNull(
            CheckedConsumer<? super A> consumer) {
        Objects.requireNonNull(consumer, "handler");
        return argument -> {
            consumer.accept(argument);
            return null;
        };
    }

    public static Callable<@Nullable Void> returningNull(CheckedRunnable action) {
        Objects.requireNonNull(action, "body");
        return () -> {
            action.run();
            return null;
        };
    }

    /** Runs {@code body}, and gives what it returned or threw as an outcome. */
    public static Object call(Callable<?> body) {
        try {
            return Cell.fulfilment(body.call());
        } catch (Throwable thrown) {
            return Rejection.failure(thrown);
        }
    }

    /** Gives a handler the value of an outcome, or its reason, which is then seen. */
    @SuppressWarnings("unchecked")
    static @Nullable Object apply(CheckedFunction<?, ?> handler, Object outcome) throws Throwable {
        Object argument = outcome instanceof Rejection rejection ? rejection.see() : Cell.valueOf(outcome);
        return ((CheckedFunction<Object, ?>) handler).apply(argument);
    }

    /** Returns the value of an outcome, or throws its reason, which is then seen. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    public static <T extends @Nullable Object> T unwrap(Object outcome) {
        if (outcome instanceof Rejection rejection) {
            throw Throwables.rethrow(rejection.see());
        }
        return Cell.valueOf(outcome);
    }

    /** Gives an outcome in its public form, which does not count as seeing it. */
    public static <T extends @Nullable Object> Outcome<T> outcomeOf(Object outcome) {
        return outcome instanceof Rejection rejection
                ? new Outcome.Rejected<T>(rejection.reason())
                : new Outcome.Fulfilled<T>(Cell.<T>valueOf(outcome));
    }

    /** Catches a body that returns a promise where it should have awaited it. */
    public static <T extends @Nullable Object> T requireAwaited(T result, String construct) {
        if (result instanceof Promise) {
            throw new IllegalStateException("The body of " + construct + " returned a Promise, so it ended before its"
                    + " work did: it forgot to await. Call await() on that promise inside the body.");
        }
        return result;
    }
}
