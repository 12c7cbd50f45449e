package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.schedule.Course.Chance;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.SeededRandom;
import dev.gyre.test.internal.schedule.Seeds;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Picks the seeds of one search. They are 1, 2, 3 and so on, most of which {@linkplain Seeds sweep} a run's single
 * faults in order. A seed that would sweep past the last of those is put to better use: it is aimed at a fault that
 * the sweep has missed because tasks raced, or at a pair of faults. Any thread.
 */
public final class Search {
    /** A place that only some timings reach may be missed again. */
    private static final int AIMS_AT_A_MISSED_FAULT = 4;

    /** One schedule in this many keeps its plain seed, since faults can hide a bug that needs only odd timing. */
    private static final int PLAIN_EVERY = 8;

    private static final int MOST_KNOWN = 100_000;

    /** The keys of two faults, or of one twice. */
    private record Aim(long first, long second) {}

    private record Missed(Aim aim, int aimsLeft) {}

    private final Nightly nightly = Nightly.configured();
    private final int schedules;

    // All under this object's lock.
    private final SeededRandom random = new SeededRandom(nightly.shift());
    private final Set<Aim> known = new HashSet<>();
    private final Set<Aim> tried = new HashSet<>();
    private final Queue<Missed> planned = new ArrayDeque<>();
    private final List<Aim> singles = new ArrayList<>();
    private final List<Aim> pairs = new ArrayList<>();
    private final List<Aim> untriedSingles = new ArrayList<>();
    private final List<Aim> untriedPairs = new ArrayList<>();
    private long lengthOfSweep;
    private int passed;
    private @Nullable Long firstPassed;

    public Search(int asked) {
        schedules = nightly.schedules(asked);
    }

    public int schedules() {
        return schedules;
    }

    public synchronized int passed() {
        return passed;
    }

    /** Gives a seed that has passed, if any has. */
    public synchronized @Nullable Long firstPassed() {
        return firstPassed;
    }

    /** Gives the seed of schedule {@code number}, from 1, as it is when nothing is known of the test. */
    public long plainSeed(int number) {
        return Seeds.plain(nightly.shift(), number);
    }

    /** Gives the seed of schedule {@code number}, from 1. Call it once for each, in order. */
    public synchronized long seed(int number) {
        long plain = plainSeed(number);
        if (singles.isEmpty() || Seeds.sweepIndex(plain) < lengthOfSweep || number % PLAIN_EVERY == 0) {
            return plain;
        }
        Aim aim = nextAim();
        return Seeds.aimed(plain, aim.first, aim.second);
    }

    /** Runs the schedules from the first to {@code last}, and stops at one that fails. */
    public @Nullable Finding firstFailure(int last, Trial trial) {
        for (int number = 1; number <= last; number++) {
            long seed = seed(number);
            Simulator simulator = new Simulator(Course.ofSeed(seed));
            Throwable failure = trial.failureIn(simulator);
            if (failure != null) {
                return new Finding(this, number, seed, simulator, failure, null);
            }
            onPassed(seed, simulator.course());
        }
        return null;
    }

    /** Says whether the seed of schedule {@code number} may depend on the schedules before it. */
    public synchronized boolean mayAim(int number) {
        return !singles.isEmpty() && Seeds.sweepIndex(plainSeed(number)) >= 0;
    }

    /** Learns the places for faults from a run that has passed. */
    public synchronized void onPassed(long seed, Course course) {
        passed++;
        if (firstPassed == null) {
            firstPassed = seed;
        }
        if (course.chances().isEmpty()) {
            return;
        }
        List<Decision> faults = course.decisions().stream()
                .filter(decision -> decision.kind().isFault())
                .toList();
        if (faults.size() == 1 || faults.size() == 2) {
            tried.add(new Aim(faults.get(0).key(), faults.get(faults.size() - 1).key()));
        }
        long sweepable = 0;
        for (Chance chance : course.chances()) {
            long key = chance.decision().key();
            if (chance.faultsBefore() == 0) {
                sweepable += chance.isPlanned() ? 1 : 0;
                learnSingle(new Aim(key, key), chance.isPlanned());
            } else if (chance.faultsBefore() == 1) {
                learnPair(new Aim(faults.get(0).key(), key));
            }
        }
        lengthOfSweep = Math.max(lengthOfSweep, sweepable);
    }

    /** Warns, after the last schedule, if there were too few to try each single fault: a pass would promise more. */
    public synchronized void warnIfTooShort(Supplier<String> test) {
        long needed = Seeds.schedulesToSweep(lengthOfSweep);
        if (needed > schedules) {
            System.getLogger("dev.gyre.test")
                    .log(
                            Level.WARNING,
                            "The search in " + test.get() + " has passed, but its " + schedules
                                    + " schedules could not try"
                                    + " each of its " + lengthOfSweep + " single faults. Give it at least " + needed
                                    + ", and twice that for combinations.");
        }
    }

    private void learnSingle(Aim aim, boolean isPlanned) {
        if (isNew(aim)) {
            singles.add(aim);
            if (isPlanned) {
                planned.add(new Missed(aim, AIMS_AT_A_MISSED_FAULT));
            } else {
                untriedSingles.add(aim);
            }
        }
    }

    private void learnPair(Aim aim) {
        if (isNew(aim)) {
            pairs.add(aim);
            untriedPairs.add(aim);
        }
    }

    private boolean isNew(Aim aim) {
        return known.size() < MOST_KNOWN && known.add(aim);
    }

    private Aim nextAim() {
        for (Missed missed = planned.poll(); missed != null; missed = planned.poll()) {
            if (!tried.contains(missed.aim)) {
                if (missed.aimsLeft > 1) {
                    planned.add(new Missed(missed.aim, missed.aimsLeft - 1));
                }
                return missed.aim;
            }
        }
        // A fault that has been tried is worth trying again, since each seed gives it other timings.
        return pairs.isEmpty() || random.oneIn(3) ? oneOf(untriedSingles, singles) : oneOf(untriedPairs, pairs);
    }

    private Aim oneOf(List<Aim> untried, List<Aim> all) {
        while (!untried.isEmpty()) {
            Collections.swap(untried, (int) random.upTo(untried.size() - 1), untried.size() - 1);
            Aim aim = untried.remove(untried.size() - 1);
            if (!tried.contains(aim)) {
                return aim;
            }
        }
        return all.get((int) random.upTo(all.size() - 1));
    }
}
