package dev.gyre.test.internal.schedule;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides one run, by a seed or by a script, and notes where that departs from the default order. For the thread that
 * holds the loop, and then for the one that started the run.
 */
public final class Course {
    /** Bounds the memory of a long run. */
    private static final int MOST_NOTED = 20_000;

    /**
     * A decision that the run could have taken.
     *
     * @param isPlanned it is one of the single faults that the sweep covers
     * @param faultsBefore how many faults the run had had by then
     */
    public record Chance(Decision decision, boolean isPlanned, int faultsBefore) {}

    private final Schedule timing;
    private final SeededRandom random;
    private final @Nullable Long seed;

    /** What is left of the script, each under the name that {@link #nameOf} gives its place. */
    private final Map<Object, Decision> unused = new LinkedHashMap<>();

    private final Function<Place, Object> nameOf;
    private final long[] counts = new long[Kind.values().length];
    private final Map<Long, Long> countsInTasks = new HashMap<>();
    private final List<Decision> decisions = new ArrayList<>();
    private final List<Chance> chances = new ArrayList<>();
    private LongSupplier runningTask = () -> 0;
    private Consumer<Decision> listener = decision -> {};
    private @Nullable SeededFaults seededFaults;
    private @Nullable String misfit;
    private int faults;
    private int timings;

    private Course(@Nullable Long seed, List<Decision> script, Function<Place, Object> nameOf, boolean notesTimings) {
        this.seed = seed;
        this.nameOf = nameOf;
        script.forEach(decision -> unused.put(nameOf.apply(decision.place()), decision));
        Long timingSeed = seed != null ? seed : take(Kind.SEED);
        if (timingSeed == null) {
            Long randomSeed = take(Kind.RANDOM);
            random = new SeededRandom(randomSeed == null ? 0 : randomSeed);
            timing = notesTimings ? new NotedSchedule(Schedule.DEFAULT_ORDER, this) : Schedule.DEFAULT_ORDER;
            if (randomSeed != null) {
                decisions.add(new Decision(Place.once(Kind.RANDOM), randomSeed));
            }
            return;
        }
        // Two streams, so that code which draws a random number does not shift the schedule's own.
        SeededRandom forSchedule = new SeededRandom(timingSeed);
        long randomSeed = forSchedule.nextLong();
        random = new SeededRandom(randomSeed);
        Schedule drawn = new PrioritySchedule(forSchedule);
        if (seed != null && notesTimings) {
            timing = new NotedSchedule(drawn, this);
            decisions.add(new Decision(Place.once(Kind.RANDOM), randomSeed));
        } else {
            timing = drawn;
            decisions.add(new Decision(Place.once(Kind.SEED), timingSeed));
        }
    }

    public static Course defaultOrder() {
        return new Course(null, List.of(), Place::key, false);
    }

    /** Its timings are noted as one decision, the seed, which costs nothing. */
    public static Course ofSeed(long seed) {
        return new Course(seed, List.of(), Place::key, false);
    }

    /** As {@link #ofSeed}, but it notes each timing by itself. */
    public static Course spellingOut(long seed) {
        return new Course(seed, List.of(), Place::key, true);
    }

    /** Takes the decisions of another run of the same program, wherever their places now come. */
    public static Course like(List<Decision> decisions) {
        return new Course(null, decisions, Place::key, true);
    }

    /** Follows a {@link Script}. */
    public static Course replaying(String schedule) {
        return new Course(null, Script.parse(schedule), Place::address, true);
    }

    /**
     * Ties this to its run.
     *
     * @param task gives the serial number of the running task, or 0
     * @param onDecision hears of each decision as it is noted
     */
    public void attach(LongSupplier task, Consumer<Decision> onDecision) {
        runningTask = task;
        listener = onDecision;
    }

    public Schedule timing() {
        return timing;
    }

    public SeededRandom random() {
        return random;
    }

    /** Counts a place of this kind, in the running task. */
    @SuppressWarnings("EnumOrdinal") // An index that is never stored, on the path of every await.
    public Place next(Kind kind) {
        long task = Place.keyOf(runningTask.getAsLong(), kind.letter);
        return new Place(
                kind, ++counts[kind.ordinal()], "", Place.keyOf(task, countsInTasks.merge(task, 1L, Long::sum)));
    }

    /**
     * Gives the way in which {@code place} goes wrong, from 1 to {@code ways}, or 0 if it does not.
     *
     * @param planned the sweep tries the ways up to this one
     */
    public int fault(Place place, int ways, int planned) {
        for (int way = 1; way <= ways; way++) {
            offer(new Decision(place, way), way <= planned);
        }
        return (int) decide(place, 0, seed == null ? 0 : seededFaults(seed).fault(place, ways, planned), ways);
    }

    public int pick(int bound) {
        return (int)
                decide(next(Kind.PICK), 0, seed == null ? 0 : seededFaults(seed).pick(bound), bound - 1);
    }

    /** Gives the run's departures from the default order, in the order taken. */
    public List<Decision> decisions() {
        return List.copyOf(decisions);
    }

    /** Says whether the run had too many timings for {@link #decisions} to have them all. */
    public boolean lostTimings() {
        return timings > MOST_NOTED;
    }

    /** Gives the faults that the run could have had, and the work that could have taken no time. */
    public List<Chance> chances() {
        return chances;
    }

    /** Says, after the run, how it did not fit its script, or gives null if it did. */
    public @Nullable String misfit() {
        if (misfit != null) {
            return misfit;
        }
        return unused.values().stream()
                .filter(decision -> !decision.kind().isOncePerRun())
                .findFirst()
                .map(decision -> "its entry " + decision + " is for "
                        + decision.place().describe() + ", which this run never reached")
                .orElse(null);
    }

    /**
     * Gives the value at {@code place}: the script's, or else {@code drawn}.
     *
     * @param usual the value in the default order
     */
    long decide(Place place, long usual, long drawn, long most) {
        if (place.kind() == Kind.WORK && usual > 0) {
            offer(new Decision(place, 0), false);
        }
        Decision scripted = unused.isEmpty() ? null : unused.remove(nameOf.apply(place));
        long value = scripted == null ? drawn : Math.min(scripted.value(), most);
        if (scripted != null && scripted.value() > most && misfit == null) {
            misfit = "its entry " + scripted + " is for " + place.describe() + ", which now allows at most " + most;
        }
        if (value != usual) {
            note(new Decision(place, value));
        }
        return value;
    }

    private void note(Decision decision) {
        faults += decision.kind().isFault() ? 1 : 0;
        if (!decision.kind().isTiming() || ++timings <= MOST_NOTED) {
            decisions.add(decision);
            listener.accept(decision);
        }
    }

    private void offer(Decision decision, boolean isPlanned) {
        if (chances.size() < MOST_NOTED) {
            chances.add(new Chance(decision, isPlanned, faults));
        }
    }

    private SeededFaults seededFaults(long of) {
        if (seededFaults == null) {
            seededFaults = new SeededFaults(of);
        }
        return seededFaults;
    }

    private @Nullable Long take(Kind kind) {
        Decision decision = unused.remove(nameOf.apply(Place.once(kind)));
        return decision == null ? null : decision.value();
    }
}
