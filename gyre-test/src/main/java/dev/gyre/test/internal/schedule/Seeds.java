package dev.gyre.test.internal.schedule;

/**
 * What the bits of a seed say about faults. Timings always come from the whole seed, so a program that has no place
 * for a fault sees none of this.
 *
 * <pre>
 * seed     bits, from the top                    its faults
 * plain    a shift (32), a number from 1 (32)    number 1: none; 5, 9, 13...: random; the rest: the sweep's next
 * aimed    0x6A (8), salt (16), two marks (20)   the one or two that have those marks
 * </pre>
 */
public final class Seeds {
    /** A larger shift could look like an aimed seed. */
    public static final int LARGEST_SHIFT = 999_999_999;

    private static final long AIMED = 0x6A;
    private static final int MARK_BITS = 20;
    private static final long MARK_MASK = (1 << MARK_BITS) - 1;
    private static final int ROUND = 4;

    /** Later numbers all get random faults, and so does nearly any seed that a user makes up. */
    private static final long END_OF_SWEEP = 1 << 20;

    private Seeds() {}

    public static long plain(int shift, int number) {
        return ((long) shift << Integer.SIZE) + number;
    }

    /** Gives a seed like {@code plain} whose faults are those with these {@link Decision#key}s, which may be equal. */
    public static long aimed(long plain, long firstKey, long secondKey) {
        long salt = SeededRandom.mix(plain) & 0xFFFF;
        return (AIMED << 56)
                | (salt << (2 * MARK_BITS))
                | ((firstKey & MARK_MASK) << MARK_BITS)
                | (secondKey & MARK_MASK);
    }

    /** Gives which of a run's planned faults, counted from 0, this seed injects alone; or -1 if it is no such seed. */
    public static long sweepIndex(long seed) {
        long number = numberOf(seed);
        if (isAimed(seed) || number == 0 || number % ROUND == 1 || number >= END_OF_SWEEP) {
            return -1;
        }
        return number - 2 - (number - 1) / ROUND;
    }

    /** Gives the number of schedules in which the sweep tries this many faults. */
    public static long schedulesToSweep(long faults) {
        return faults + (faults + ROUND - 2) / (ROUND - 1);
    }

    static boolean isFaultless(long seed) {
        return !isAimed(seed) && numberOf(seed) == 1;
    }

    static boolean isAimed(long seed) {
        return seed >>> 56 == AIMED;
    }

    static boolean aimsAt(long seed, long key) {
        return ((seed ^ key) & MARK_MASK) == 0 || ((seed >>> MARK_BITS ^ key) & MARK_MASK) == 0;
    }

    private static long numberOf(long seed) {
        return seed & 0xFFFF_FFFFL;
    }
}
