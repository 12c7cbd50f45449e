package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Budget;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.schedule.Course.Chance;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Looks for the run nearest to the default order that still fails in the same way. For the test's thread. */
final class Shrinker {
    /** How many other places are tried for one fault, or for one quick piece of work. */
    private static final int MOST_OTHER_PLACES = 48;

    private static final int MOST_SMALLER_PICKS = 8;

    private static final Comparator<List<Decision>> SIMPLER = Comparator.<List<Decision>>comparingLong(
                    run -> count(run, Kind::isFault))
            .thenComparingInt(List::size)
            .thenComparingInt(
                    run -> run.stream().mapToInt(Shrinker::significantDigits).sum())
            .thenComparingDouble(
                    run -> run.stream().mapToDouble(Decision::value).sum());

    private final Trial trial;
    private final Symptom symptom;
    private final long stepsAtFirst;
    private final BooleanSupplier isOutOfTime;
    private final Set<List<Decision>> tried = new HashSet<>();
    private List<Decision> best;
    private long steps;
    private boolean wasCutShort;

    /** Starts from a run that has failed with {@code symptom}. */
    Shrinker(Trial trial, Symptom symptom, Simulator failed, BooleanSupplier isOutOfTime) {
        this.trial = trial;
        this.symptom = symptom;
        this.isOutOfTime = isOutOfTime;
        this.best = failed.course().decisions();
        this.stepsAtFirst = failed.stepsToFailure();
        this.steps = stepsAtFirst;
    }

    static long count(List<Decision> run, Predicate<Kind> kinds) {
        return run.stream().map(Decision::kind).filter(kinds).count();
    }

    List<Decision> best() {
        return best;
    }

    /** Gives the number of steps before the best run fails. */
    long steps() {
        return steps;
    }

    boolean wasCutShort() {
        return wasCutShort;
    }

    void shrink() {
        List<Decision> before;
        do {
            before = best;
            // Most failures need few timings or none, and each one dropped early spares many runs.
            attempt(without(decision -> decision.kind().isTiming()));
            attempt(without(decision -> decision.kind().isTiming() && decision.kind() != Kind.RANDOM));
            for (Kind kind : Kind.values()) {
                attempt(without(decision -> decision.kind() == kind));
            }
            dropInHalves(kind -> !kind.isTiming());
            tryOneQuickWork();
            dropInHalves(Kind::isTiming);
            mergeFaults();
            simplifyValues();
        } while (!best.equals(before) && !wasCutShort);
    }

    private void dropInHalves(Predicate<Kind> kinds) {
        for (int size = (select(kinds).size() + 1) / 2;
                size > 0 && !wasCutShort;
                size = size == 1 ? 0 : (size + 1) / 2) {
            for (int end = select(kinds).size(); end > 0 && !wasCutShort; end -= size) {
                List<Decision> all = select(kinds);
                int to = Math.min(end, all.size());
                attempt(without(Set.copyOf(all.subList(Math.max(0, to - size), to))::contains));
            }
        }
    }

    /** A race that many odd timings brought about can often be had with one. */
    private void tryOneQuickWork() {
        if (count(best, kind -> kind.isTiming() && kind != Kind.RANDOM) > 1) {
            List<Decision> rest = without(decision -> decision.kind().isTiming() && decision.kind() != Kind.RANDOM);
            addOneOf(rest, chance -> chance.kind() == Kind.WORK);
        }
    }

    /** One fault may serve only to lead to the place of the next, whose like is also there without it. */
    private void mergeFaults() {
        List<Decision> faults = select(Kind::isFault);
        for (int i = 1; i < faults.size() && !wasCutShort; i++) {
            Decision earlier = faults.get(i - 1);
            Decision later = faults.get(i);
            List<Decision> rest = without(decision -> decision.equals(earlier) || decision.equals(later));
            if (addOneOf(rest, chance -> chance.kind() == later.kind() && chance.value() == later.value())) {
                return;
            }
        }
    }

    private boolean addOneOf(List<Decision> rest, Predicate<Decision> wanted) {
        if (mustStop()) {
            return false;
        }
        return run(rest).chances().stream()
                .map(Chance::decision)
                .filter(wanted)
                .limit(MOST_OTHER_PLACES)
                .anyMatch(other ->
                        attempt(Stream.concat(rest.stream(), Stream.of(other)).toList()));
    }

    private void simplifyValues() {
        for (int i = 0; i < best.size() && !wasCutShort; i++) {
            for (long value : simplerValues(best.get(i))) {
                List<Decision> changed = new ArrayList<>(best);
                changed.set(i, new Decision(best.get(i).place(), value));
                if (attempt(changed)) {
                    break;
                }
            }
        }
    }

    private static List<Long> simplerValues(Decision decision) {
        long value = decision.value();
        List<Long> values = new ArrayList<>();
        switch (decision.kind()) {
            case PICK, REQUEST -> {
                for (long smaller = 1; smaller < Math.min(value, MOST_SMALLER_PICKS); smaller++) {
                    values.add(smaller);
                }
                if (value > MOST_SMALLER_PICKS) {
                    values.addAll(List.of(value / 2, value - value / 8, value - 1));
                }
            }
            case WORK, EFFECT, STEP, LATE -> {
                values.add(0L);
                for (long unit = 1_000_000_000_000_000_000L; unit > 1; unit /= 10) {
                    if (unit <= value && value % unit != 0) {
                        values.add(value - value % unit);
                        values.add(Math.max(value, value - value % unit + unit));
                    }
                }
            }
            case CANCEL, FAIL, TIE, BUSY, RANDOM, SEED -> {}
        }
        return values;
    }

    /** Says whether {@code candidate} has become the best. */
    private boolean attempt(List<Decision> candidate) {
        List<Decision> before = best;
        if (!candidate.equals(best) && !mustStop() && tried.add(candidate)) {
            run(candidate);
        }
        return !best.equals(before);
    }

    private Course run(List<Decision> candidate) {
        Course course = Course.like(candidate);
        Simulator simulator = new Simulator(course, Budget.forRunsLike(stepsAtFirst), null);
        // What the run took may be less than it was given, and has the addresses that the places have now.
        if (symptom.matches(trial.failureIn(simulator))
                && !course.lostTimings()
                && SIMPLER.compare(course.decisions(), best) < 0) {
            best = course.decisions();
            steps = simulator.stepsToFailure();
        }
        return course;
    }

    private boolean mustStop() {
        wasCutShort |= isOutOfTime.getAsBoolean();
        return wasCutShort;
    }

    private List<Decision> select(Predicate<Kind> kinds) {
        return without(decision -> !kinds.test(decision.kind()));
    }

    private List<Decision> without(Predicate<Decision> unwanted) {
        return best.stream().filter(unwanted.negate()).toList();
    }

    private static int significantDigits(Decision decision) {
        int digits = 0;
        for (long rest = decision.kind().isTiming() ? decision.value() : 0; rest != 0; rest /= 10) {
            digits += digits > 0 || rest % 10 != 0 ? 1 : 0;
        }
        return digits;
    }
}
