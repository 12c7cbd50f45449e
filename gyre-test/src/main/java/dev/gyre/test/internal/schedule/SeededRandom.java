package dev.gyre.test.internal.schedule;

import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;

/** SplitMix64, spelled out here so that no JDK can change what a seed means. Any thread. */
public final class SeededRandom implements RandomGenerator {
    private static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;

    private final AtomicLong state;

    public SeededRandom(long seed) {
        state = new AtomicLong(mix(seed));
    }

    @Override
    public long nextLong() {
        return mix(state.addAndGet(GOLDEN_GAMMA));
    }

    /** Gives a number from zero to {@code most}, both included. */
    public long upTo(long most) {
        return Long.remainderUnsigned(nextLong(), most + 1);
    }

    public boolean oneIn(int odds) {
        return upTo(odds - 1) == 0;
    }

    static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }
}
