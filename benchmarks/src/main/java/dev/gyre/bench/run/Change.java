package dev.gyre.bench.run;

import java.util.List;
import java.util.stream.IntStream;

/**
 * One contender's scores on a commit and on the working tree.
 *
 * @param before the mean of each fork on the commit
 * @param after the same on the working tree, each measured next to the fork of the same index
 */
record Change(Row row, Contender contender, List<Double> before, List<Double> after) {
    /** The most that the working tree may cost, as a multiple of the commit's time or heap. */
    static final double LIMIT = 1.05;

    /**
     * Gives how many times the commit's time or heap the working tree takes. A sample is a pair of forks, so that drift
     * cancels out. Iterations would give too small an error, as those of one fork share HotSpot's decisions.
     */
    Score cost() {
        return Score.of(IntStream.range(0, before.size())
                .mapToObj(fork -> row.unit() == Unit.PER_SECOND
                        ? before.get(fork) / after.get(fork)
                        : after.get(fork) / before.get(fork))
                .toList());
    }
}
