package dev.gyre.test.internal.schedule;

import java.util.EnumMap;
import java.util.Map;

/** The faults and picks of a seed, as {@link Seeds} lays them out. For the thread that holds the loop. */
final class SeededFaults {
    /** A run's length is unknown, so it draws how rare each kind of fault is. */
    private static final int[] ODDS = {2, 2, 3, 4, 4, 8, 8, 16, 32, 128, 1024};

    private static final int[] MOST_FAULTS = {1, 2, 2, 3, 4, 16};
    private static final int[] OUTAGES = {0, 0, 0, 0, 0, 2, 4, 16};

    private final long seed;
    private final SeededRandom picks;
    private final SeededRandom random;
    private final Map<Kind, Integer> odds = new EnumMap<>(Kind.class);
    private long untilSwept;
    private int faultsLeft;

    /** So many more calls fail in a row after the first, as when a server is down. It uses up retries. */
    private int outageLeft;

    private boolean hasFailed;

    SeededFaults(long seed) {
        this.seed = seed;
        // Streams of their own, so that neither moves the timings, and a fault does not move the picks.
        picks = new SeededRandom(Place.keyOf(seed, Kind.PICK.letter));
        random = new SeededRandom(Place.keyOf(seed, Kind.FAIL.letter));
        untilSwept = Seeds.sweepIndex(seed);
        faultsLeft = oneOf(MOST_FAULTS);
        outageLeft = oneOf(OUTAGES);
    }

    int pick(int bound) {
        return (int) picks.upTo(bound - 1);
    }

    /** See {@link Course#fault}. */
    int fault(Place place, int ways, int planned) {
        if (Seeds.isAimed(seed)) {
            return aimed(place, ways);
        }
        if (Seeds.sweepIndex(seed) >= 0) {
            return swept(planned);
        }
        return !Seeds.isFaultless(seed) && strikes(place.kind()) ? 1 + (int) random.upTo(ways - 1) : 0;
    }

    private int aimed(Place place, int ways) {
        for (int way = 1; way <= ways; way++) {
            if (Seeds.aimsAt(seed, new Decision(place, way).key())) {
                return way;
            }
        }
        return 0;
    }

    private int swept(int planned) {
        long index = untilSwept;
        untilSwept -= planned;
        return index >= 0 && index < planned ? (int) index + 1 : 0;
    }

    private boolean strikes(Kind kind) {
        if (kind != Kind.CANCEL && hasFailed && outageLeft > 0) {
            outageLeft--;
            return true;
        }
        if (faultsLeft == 0 || !random.oneIn(odds.computeIfAbsent(kind, first -> oneOf(ODDS)))) {
            return false;
        }
        faultsLeft--;
        hasFailed |= kind != Kind.CANCEL;
        return true;
    }

    private int oneOf(int[] choices) {
        return choices[(int) random.upTo(choices.length - 1)];
    }
}
