package dev.gyre.bench.support;

import dev.gyre.CheckedFunction;
import io.activej.common.function.FunctionEx;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Handlers and task bodies, either all one lambda or varied. HotSpot inlines at a call site that has seen one or two
 * classes, and a real program's promises see hundreds. So the lambdas here that read alike are separate on purpose.
 */
public final class Lambdas {
    private static final List<Step> STEPS = List.of(
            x -> (x + 1) & 127,
            x -> (x * 3) & 127,
            x -> x ^ 21,
            x -> (x + 40) & 127,
            x -> 127 - x,
            x -> (x * 5) & 127,
            x -> x ^ 66,
            x -> (x - 7) & 127);

    private Lambdas() {}

    /** A stage's function, which every library calls directly, with no adapter between. */
    public interface Step
            extends Function<Integer, Integer>, CheckedFunction<Integer, Integer>, FunctionEx<Integer, Integer> {}

    public static Step step(boolean varied, int index) {
        return STEPS.get(varied ? index & 7 : 0);
    }

    /** Gives a handler that resolves {@code deferred} with the value for {@code index}. */
    public static <D> Runnable resolver(boolean varied, int index, D deferred, BiConsumer<D, Integer> resolve) {
        return switch (varied ? index & 3 : 0) {
            case 0 -> () -> resolve.accept(deferred, Work.value(index));
            case 1 -> () -> resolve.accept(deferred, Work.value(index));
            case 2 -> () -> resolve.accept(deferred, Work.value(index));
            default -> () -> resolve.accept(deferred, Work.value(index));
        };
    }

    /** Gives the body of a task that returns the value for {@code index}. */
    public static Callable<Integer> body(boolean varied, int index) {
        return switch (varied ? index & 3 : 0) {
            case 0 -> () -> Work.value(index);
            case 1 -> () -> Work.value(index);
            case 2 -> () -> Work.value(index);
            default -> () -> Work.value(index);
        };
    }
}
