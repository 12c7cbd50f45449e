package dev.gyre.bench.support;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Sums a known number of values on a loop, for another thread to wait for. */
public final class Tally {
    private final CompletableFuture<Long> total = new CompletableFuture<>();

    // The loop only.
    private int missing;
    private long sum;

    public Tally(int count) {
        missing = count;
    }

    /** Counts one value. */
    public void add(int value) {
        sum += value;
        if (--missing == 0) {
            total.complete(sum);
        }
    }

    public long await() throws Exception {
        return total.get(1, TimeUnit.MINUTES);
    }
}
