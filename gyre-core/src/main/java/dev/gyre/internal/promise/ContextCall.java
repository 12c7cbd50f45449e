package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.Thenable;
import dev.gyre.internal.failure.Rejection;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A function run inside a wrapper that knows only {@code Runnable}, such as a loop's context. The wrapper is applied
 * once, when this is made; the function may then be called many times, by one thread at a time.
 */
public final class ContextCall<A extends @Nullable Object> implements CheckedFunction<A, @Nullable Object> {
    private final CheckedFunction<A, ?> function;
    private final Runnable wrapped;
    private @Nullable Object argument;
    private @Nullable Object outcome;

    ContextCall(UnaryOperator<Runnable> wrapper, CheckedFunction<A, ?> function) {
        this.function = function;
        this.wrapped = Objects.requireNonNull(
                wrapper.apply(this::invoke),
                "The loop's context returned null. Return the Runnable, or a wrapper of it.");
    }

    public static Callable<?> around(UnaryOperator<Runnable> wrapper, Callable<?> body) {
        ContextCall<@Nullable Object> call = new ContextCall<>(wrapper, none -> body.call());
        return () -> call.apply(null);
    }

    /** Wraps {@code handler} now, and the thenable that it returns while it is still inside the wrapper. */
    static <A extends @Nullable Object> ContextCall<A> composing(
            UnaryOperator<Runnable> wrapper, CheckedFunction<A, ?> handler) {
        return new ContextCall<A>(wrapper, argument -> {
            Object result = handler.apply(argument);
            return result instanceof Thenable<?> thenable ? subscribing(wrapper, thenable) : result;
        });
    }

    /** Wraps the {@code subscribe} of a foreign thenable. A promise has no user code to wrap. */
    static <T extends @Nullable Object> Thenable<T> subscribing(UnaryOperator<Runnable> wrapper, Thenable<T> thenable) {
        if (thenable instanceof Promise) {
            return thenable;
        }
        ContextCall<Deferred<T>> call =
                new ContextCall<>(wrapper, Handlers.<Deferred<T>>returningNull(thenable::subscribe));
        return call::apply;
    }

    @Override
    public @Nullable Object apply(A given) {
        argument = given;
        outcome = null;
        wrapped.run();
        Object result = outcome;
        argument = null;
        outcome = null;
        if (result == null) {
            throw new IllegalStateException("The loop's context did not run the Runnable that it was given. Its wrapper"
                    + " must run it once, on the same thread.");
        }
        return Handlers.unwrap(result);
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // the argument is an A
    private void invoke() {
        try {
            outcome = Cell.fulfilment(function.apply((A) argument));
        } catch (Throwable thrown) {
            outcome = Rejection.failure(thrown);
        }
    }
}
