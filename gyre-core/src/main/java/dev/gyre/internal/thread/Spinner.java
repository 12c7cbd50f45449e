package dev.gyre.internal.thread;

import java.util.function.BooleanSupplier;

/**
 * Waits briefly without parking, for as long as that pays. When two threads answer each other, a spin costs a tenth of
 * a wake-up. When they do not, or no core is free, it fails, and is tried ever more rarely.
 */
public final class Spinner {
    private static final boolean MULTICORE = Runtime.getRuntime().availableProcessors() > 1;
    private static final int MAX_SKIPS = 4096;

    private final int pausesPerLook;

    // Threads that take turns to wait may race on these, which can only misjudge one spin.
    private int penalty = 1;
    private int skips = 16;

    /** Looking less often leaves the other thread its cache line for longer. */
    public Spinner(int pausesPerLook) {
        this.pausesPerLook = pausesPerLook;
    }

    public void spinUntil(BooleanSupplier arrived, long longestNanos) {
        if (!MULTICORE || --skips >= 0) {
            return;
        }
        long start = System.nanoTime();
        do {
            for (int i = 0; i < pausesPerLook; i++) {
                Thread.onSpinWait();
            }
            if (arrived.getAsBoolean()) {
                penalty = 1;
                skips = 0;
                return;
            }
        } while (System.nanoTime() - start < longestNanos);
        skips = penalty - 1;
        penalty = Math.min(penalty * 4, MAX_SKIPS);
    }
}
