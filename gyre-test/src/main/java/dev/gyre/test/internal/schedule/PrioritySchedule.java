package dev.gyre.test.internal.schedule;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;

/**
 * The schedule of a seed: random priorities with a few change points, expressed as time.
 *
 * <p>If each duration were drawn by itself, one piece of work would outlast k others in a row once in (k + 1)! runs.
 * So a <em>chain</em>, work that starts when earlier work ends, keeps one pace, and paces differ by orders of
 * magnitude. At a change point, one piece takes its whole limit and its chain gets a new pace.
 *
 * <p>A seed must mean the same with no knowledge of the test's length, so it also draws the range of its change points.
 */
final class PrioritySchedule implements Schedule {
    /** A pace is the number of bits by which a uniform duration is shifted down, or this. */
    private static final int WHOLE_LIMIT = -1;

    private static final int[] PACES = {WHOLE_LIMIT, 0, 0, 3, 6, 9, 12};
    private static final int[] TIE_ODDS = {0, 0, 8, 2};
    private static final int MOST_POINTS = 3;
    private static final long LONGEST_STEP = 255;
    static final long BUSY_TURN = 10_000;
    private static final long LONGEST_PAUSE = 10_000_000;

    private final SeededRandom random;

    /** Some runs draw evenly, which is the best way into a narrow window in the middle of a limit. */
    private final boolean even;

    private final int tieOdds;
    private final long[] changePoints;
    private final long[] pauses;

    // For the thread that holds the loop.
    private final Queue<Integer> chainsToContinue = new ArrayDeque<>();
    private long worksStarted;
    private long moments;

    PrioritySchedule(SeededRandom random) {
        this.random = random;
        even = random.oneIn(4);
        tieOdds = pick(TIE_ODDS);
        changePoints = points(2L << random.upTo(6));
        pauses = points(4L << random.upTo(7));
    }

    @Override
    public Work latency(long limit) {
        Integer inherited = chainsToContinue.poll();
        if (Arrays.binarySearch(changePoints, worksStarted++) >= 0) {
            return new Work(limit, limit, newPace());
        }
        int pace = inherited == null ? newPace() : inherited;
        return new Work(pace == WHOLE_LIMIT ? limit : random.upTo(limit) >> pace, limit, pace);
    }

    @Override
    public Work unstatedWork() {
        return latency(LONGEST_UNSTATED);
    }

    @Override
    public long effectWithin(long duration) {
        if (random.oneIn(3)) {
            return random.upTo(duration);
        }
        return random.oneIn(2) ? 0 : duration;
    }

    @Override
    public void onFinished(Work work) {
        chainsToContinue.add(work.pace());
    }

    @Override
    public long beforeStep() {
        return pause() + random.upTo(LONGEST_STEP);
    }

    @Override
    public long busyTurn() {
        return BUSY_TURN;
    }

    @Override
    public long onIdle() {
        chainsToContinue.clear();
        return pause();
    }

    @Override
    public boolean makesATie() {
        return tieOdds > 0 && random.oneIn(tieOdds);
    }

    private long pause() {
        return Arrays.binarySearch(pauses, moments++) >= 0 ? random.upTo(LONGEST_PAUSE) : 0;
    }

    private int newPace() {
        return even ? 0 : pick(PACES);
    }

    private int pick(int[] choices) {
        return choices[(int) random.upTo(choices.length - 1)];
    }

    private long[] points(long range) {
        long[] points = new long[(int) random.upTo(MOST_POINTS)];
        Arrays.setAll(points, i -> random.upTo(range - 1));
        Arrays.sort(points);
        return points;
    }
}
