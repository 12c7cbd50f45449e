package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Budget;
import dev.gyre.test.internal.run.Journal;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.Kind;
import dev.gyre.test.internal.schedule.Script;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a failed test again: to see that it repeats, to shrink it, and to record the shrunk run. For its thread. */
public final class Inquiry {
    /** No run of the shrinker starts after this much real time. */
    public static final Duration TIME_TO_SHRINK = Duration.ofSeconds(5);

    /** With more, a script names the seed of its timings instead, and stays short. */
    private static final int MOST_TIMINGS = 16;

    private static final String OUTSIDE_STATE = " The body depends on something outside the simulation: state kept from"
            + " an earlier run, the real clock, another thread, unseeded random numbers or identity hash codes. Make"
            + " its state inside the body, and use the loop's nanoTime(), clock() and random().";

    /**
     * The run to show to the user.
     *
     * @param journal null if it could not be recorded
     * @param caveat why it is not as small or as sure as it might be, or empty
     */
    public record Result(
            List<Decision> decisions,
            Throwable failure,
            @Nullable Journal journal,
            String caveat) {
        /** Gives the run as it was found. */
        public static Result unshrunk(Finding finding, String why) {
            return new Result(finding.run().course().decisions(), finding.failure(), finding.journal(), why);
        }
    }

    private final Finding finding;
    private final Trial trial;
    private final Symptom symptom;
    private final Duration limit;
    private boolean interrupted;

    private Inquiry(Finding finding, Trial trial, Duration limit) {
        this.finding = finding;
        this.trial = trial;
        this.limit = limit;
        this.symptom = Symptom.of(finding.failure());
        this.interrupted = finding.failure() instanceof InterruptedException;
    }

    public static Result into(Finding finding, Trial trial, Duration limit) {
        Inquiry inquiry = new Inquiry(finding, trial, limit);
        Result result = inquiry.conclude();
        if (inquiry.interrupted) {
            Thread.currentThread().interrupt();
            return Result.unshrunk(finding, "Its steps were not recorded, because the thread was interrupted.");
        }
        return result;
    }

    private Result conclude() {
        long start = System.nanoTime();
        Simulator first = finding.run();
        Simulator second = new Simulator(Course.spellingOut(finding.seed()));
        Throwable again = run(second);
        if (!symptom.matches(again) || second.stepsToFailure() != first.stepsToFailure()) {
            return doesNotRepeat(again);
        }
        // A quarter of the time is kept for the faults alone, in case the timings prove too many.
        Shrinker shrinker = second.course().lostTimings() ? null : shrink(second, start, limit.toNanos() / 4 * 3);
        boolean wasCutShort = shrinker != null && shrinker.wasCutShort();
        if (shrinker == null || Shrinker.count(shrinker.best(), Kind::isTiming) > MOST_TIMINGS) {
            shrinker = shrink(first, start, limit.toNanos());
        }
        Long passing = finding.search().firstPassed();
        if (passing != null && run(new Simulator(Course.ofSeed(passing))) != null) {
            // Whatever the failure has left behind would make any schedule seem to be enough.
            return record(
                    first.course().decisions(),
                    first.stepsToFailure(),
                    "It was not shrunk, because seed " + passing + ", which had passed, now fails." + OUTSIDE_STATE);
        }
        return record(
                shrinker.best(),
                shrinker.steps(),
                wasCutShort || shrinker.wasCutShort()
                        ? "Shrinking ran out of its " + limit.toSeconds() + " s, so less may be enough."
                        : "");
    }

    private Shrinker shrink(Simulator failed, long start, long nanos) {
        Shrinker shrinker =
                new Shrinker(this::run, symptom, failed, () -> interrupted || System.nanoTime() - start >= nanos);
        shrinker.shrink();
        return shrinker;
    }

    /** It goes by the very string that the user will get, and so proves it. */
    private Result record(List<Decision> decisions, long steps, String caveat) {
        Journal journal = Journal.ofRunEndingAt(steps);
        Course course = Course.replaying(Script.format(decisions));
        Throwable failure = run(new Simulator(course, Budget.configured(), journal));
        return failure != null && symptom.matches(failure) && course.misfit() == null
                ? new Result(decisions, failure, journal, caveat)
                : doesNotRepeat(failure);
    }

    private Result doesNotRepeat(@Nullable Throwable again) {
        return Result.unshrunk(
                finding,
                "A second run with this seed " + (again == null ? "passed" : "went differently")
                        + ", so a replay may too." + OUTSIDE_STATE);
    }

    private @Nullable Throwable run(Simulator simulator) {
        interrupted |= Thread.currentThread().isInterrupted();
        Throwable failure = interrupted ? null : trial.failureIn(simulator);
        interrupted |= failure instanceof InterruptedException;
        return failure;
    }
}
