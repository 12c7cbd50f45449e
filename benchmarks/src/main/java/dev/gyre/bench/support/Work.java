package dev.gyre.bench.support;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The values that every contender passes around, and the check of its result. */
public final class Work {
    /** Set when the benchmarks are only being checked, so that the slow ones do less. */
    public static final boolean SMOKE = Boolean.getBoolean("bench.smoke");

    private Work() {}

    /** Gives the value for an index. It is one of Integer's cached boxes, so that boxing is not what is measured. */
    public static Integer value(int index) {
        return index & 127;
    }

    /** Gives the sum of the first {@code count} values. */
    public static long sum(int count) {
        long rest = count & 127;
        return (count >> 7) * (127L * 128 / 2) + rest * (rest - 1) / 2;
    }

    public static long sum(Iterable<? extends Integer> values) {
        long sum = 0;
        for (int value : values) {
            sum += value;
        }
        return sum;
    }

    /** Calls {@code work} that many times, and gives the sum of its results. */
    public static long repeat(int times, Callable<Long> work) throws Exception {
        long sum = 0;
        for (int i = 0; i < times; i++) {
            sum += work.call();
        }
        return sum;
    }

    public static long check(long actual, long expected) {
        if (actual != expected) {
            throw new IllegalStateException("The benchmark computed " + actual + " instead of " + expected + ".");
        }
        return actual;
    }

    /** Completes {@code result} with what {@code work} returns or throws, so that no failure becomes a hang. */
    public static <T> void complete(CompletableFuture<T> result, Callable<T> work) {
        try {
            result.complete(work.call());
        } catch (Exception | Error failure) {
            result.completeExceptionally(failure);
        }
    }

    public static <T> CompletableFuture<T> callOn(Executor executor, Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        executor.execute(() -> complete(result, work));
        return result;
    }
}
