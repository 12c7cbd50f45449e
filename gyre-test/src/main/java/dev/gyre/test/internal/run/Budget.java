package dev.gyre.test.internal.run;

import org.jspecify.annotations.Nullable;

/** Ends a run that would go on for ever. It counts, and reads no clock, so a replay ends at the same step. */
public final class Budget {
    public static final String PROPERTY = "dev.gyre.test.steps";

    private static final long DEFAULT_STEPS = 2_000_000;

    /** The two usual ways of not ending are plain much sooner, and are given this much less. */
    private static final int STEPS_PER_SUSPECT_TURN = 20;

    /** A switch to another thread costs as much as many handlers, on Java 17 most of all. */
    private static final int STEPS_PER_SWITCH = 8;

    private static final long LEAST_STEPS_EXPECTED = 2_000;

    private final long limit;

    // For the thread that holds the loop.
    private long steps;
    private long turns;
    private long busyTurns;
    private long busySwitches;
    private long waitsAfterASwitch;
    private long turnsAtEndOfBody = Long.MAX_VALUE;

    public Budget(long limit) {
        this.limit = limit;
    }

    public static Budget configured() {
        String given = System.getProperty(PROPERTY);
        if (given == null) {
            return new Budget(DEFAULT_STEPS);
        }
        if (!given.matches("[1-9][0-9]{0,17}")) {
            throw new IllegalArgumentException(PROPERTY + " is \"" + given
                    + "\". Set it to a positive number of steps, or leave it unset for " + DEFAULT_STEPS + ".");
        }
        return new Budget(Long.parseLong(given));
    }

    /** Gives a budget that is ample for a run like one of {@code steps}, and soon ends one that goes on for ever. */
    public static Budget forRunsLike(long steps) {
        long ample = Math.max(steps, LEAST_STEPS_EXPECTED) * 2 * STEPS_PER_SUSPECT_TURN;
        return new Budget(Math.min(configured().limit, ample));
    }

    long steps() {
        return steps;
    }

    /** Gives the number of turns since the loop last waited. */
    long busyTurns() {
        return busyTurns;
    }

    void onStep() {
        steps++;
    }

    /** Counts a step of a task other than the body, or a blocking call. */
    void onSwitch() {
        busySwitches++;
    }

    void onTurn() {
        turns++;
        busyTurns++;
    }

    void onWait() {
        // Waits are counted, not switches, so that tasks which keep the same beat do not shorten each other's lives.
        if (busySwitches > 0) {
            waitsAfterASwitch++;
        }
        busySwitches = 0;
        busyTurns = 0;
    }

    void onEndOfBody() {
        turnsAtEndOfBody = turns;
    }

    /** Says what is wrong and what to do, once the budget is spent. */
    @Nullable
    String overrun() {
        long suspectTurns = limit / STEPS_PER_SUSPECT_TURN;
        long switches = limit / STEPS_PER_SWITCH;
        String problem;
        if (busyTurns > suspectTurns) {
            problem = "has not been idle for " + suspectTurns + " turns. Virtual time jumps only when nothing is ready,"
                    + " so code that yields or polls in a loop should sleep between tries, or await a promise.";
        } else if (busySwitches > switches) {
            problem =
                    "has not been idle for " + switches + " steps of tasks. Look for a task that loops for ever, or for"
                            + " tasks that keep waking each other.";
        } else if (turns - turnsAtEndOfBody > suspectTurns) {
            problem = "is still waiting for tasks, " + suspectTurns + " turns after its body returned. Cancel endless"
                    + " tasks before the body returns.";
        } else if (waitsAfterASwitch > switches) {
            problem = "has not ended after its tasks have woken at " + switches + " different times. Look for a task"
                    + " that sleeps or retries in an endless loop.";
        } else if (Math.max(steps, turns) > limit) {
            problem =
                    "has not ended after " + limit + " steps. Look for an endless chain of handlers, or for a periodic"
                            + " timer that keeps it going while a task waits in vain.";
        } else {
            return null;
        }
        return "The simulation " + problem + " If the test needs a larger step budget, set -D" + PROPERTY + " above "
                + limit + ".";
    }
}
