package dev.gyre.test.internal.timeline;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The events that one chart draws. If there are too many, it keeps those around the failure, the first faults and the
 * two ends of the run. A <em>position</em> counts the events of the excerpt, and an <em>index</em> those of the run.
 */
final class Excerpt {
    static final int MOST_LANES = 400;
    static final int MOST_FAULTS = 20;

    private final int[] indices;
    private final int[] skipped;
    private final int[] lanes;
    private final int leftOut;

    Excerpt(Story story, IntPredicate hasLane, int mostEvents) {
        int[] all = IntStream.range(0, story.size())
                .filter(i -> hasLane.test(story.event(i).lane()))
                .toArray();
        int[] kept = keep(story, all, mostEvents).stream().toArray();
        this.indices = Arrays.stream(kept).map(k -> all[k]).toArray();
        this.skipped = IntStream.range(0, kept.length)
                .map(p -> p == 0 ? 0 : kept[p] - kept[p - 1] - 1)
                .toArray();
        this.lanes = Arrays.stream(indices)
                .map(i -> story.event(i).lane())
                .distinct()
                .sorted()
                .toArray();
        this.leftOut = all.length - kept.length;
    }

    int size() {
        return indices.length;
    }

    int index(int position) {
        return indices[position];
    }

    boolean shows(int index) {
        return Arrays.binarySearch(indices, index) >= 0;
    }

    /** Gives the position of an event, or of the next that is shown. */
    int positionFrom(int index) {
        int found = Arrays.binarySearch(indices, index);
        return found >= 0 ? found : -found - 1;
    }

    int skippedBefore(int position) {
        return skipped[position];
    }

    int leftOut() {
        return leftOut;
    }

    int rows() {
        return lanes.length;
    }

    int laneIn(int row) {
        return lanes[row];
    }

    /** Gives a negative number for a lane that is not shown. */
    int rowOf(int lane) {
        return Arrays.binarySearch(lanes, lane);
    }

    private static BitSet keep(Story story, int[] all, int mostEvents) {
        int[] centres = IntStream.concat(
                        IntStream.of(0, all.length - 1),
                        IntStream.concat(first(story, all, Kind.FAILURE), first(story, all, Kind.FAULT)))
                .toArray();
        BitSet kept = new BitSet();
        BitSet lanes = new BitSet();
        int keptCount = 0;
        int laneCount = 0;
        for (int distance = 0; keptCount < all.length; distance++) {
            for (int centre : centres) {
                for (int k : new int[] {centre - distance, centre + distance}) {
                    if (k < 0 || k >= all.length || kept.get(k)) {
                        continue;
                    }
                    int lane = story.event(all[k]).lane();
                    if (++keptCount > mostEvents || (!lanes.get(lane) && ++laneCount > MOST_LANES)) {
                        return kept;
                    }
                    kept.set(k);
                    lanes.set(lane);
                }
            }
        }
        return kept;
    }

    private static IntStream first(Story story, int[] all, Kind kind) {
        return IntStream.range(0, all.length)
                .filter(k -> story.event(all[k]).kind() == kind)
                .limit(MOST_FAULTS);
    }
}
