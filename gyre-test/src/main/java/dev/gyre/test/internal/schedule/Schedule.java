package dev.gyre.test.internal.schedule;

/**
 * Decides how long things take in one run, in nanoseconds. It never reorders what is ready, so each order that it
 * brings about is one that production can. The methods' own answers are the default order.
 */
public interface Schedule {
    Schedule DEFAULT_ORDER = new Schedule() {};

    /** The longest that work with no stated limit takes under a seed. */
    long LONGEST_UNSTATED = 50_000_000;

    /**
     * One piece of outside work.
     *
     * @param duration the time until the loop hears of its end
     * @param limit the longest that it could have taken
     * @param pace the schedule's own note, which it gets back in {@link #onFinished}
     */
    record Work(long duration, long limit, int pace) {}

    default Work latency(long limit) {
        return new Work(limit, limit, 0);
    }

    /** Times a blocking call, or a reply with no latency of its own. */
    default Work unstatedWork() {
        return new Work(0, 0, 0);
    }

    /** Gives the moment, within a blocking call's duration, at which its body has its effect. */
    default long effectWithin(long duration) {
        return 0;
    }

    /** Hears that the loop is being told of the end of {@code work}. */
    default void onFinished(Work work) {}

    /** Gives the time that passes before a step. */
    default long beforeStep() {
        return 0;
    }

    /** Gives the time that a turn takes in a loop that has long been busy, so that a spinning wait for a timer ends. */
    default long busyTurn() {
        return 0;
    }

    /** Hears that the loop has nothing to do, and gives how late it wakes up. */
    default long onIdle() {
        return 0;
    }

    /** Says whether outside work that is next to finish should wait, so as to arrive with whatever comes after it. */
    default boolean makesATie() {
        return false;
    }
}
