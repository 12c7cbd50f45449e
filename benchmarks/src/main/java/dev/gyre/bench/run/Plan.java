package dev.gyre.bench.run;

import java.util.List;
import java.util.Locale;

/**
 * How long each contender of a row runs.
 *
 * @param millis the length of an iteration, unless the benchmark is a single shot
 * @param heap the flags that size the heap
 */
record Plan(int forks, int warmUps, int iterations, int millis, List<String> heap) {
    // Touched beforehand, or a contender that allocates slowly would still be taking page faults when it is measured.
    private static final List<String> FIXED = List.of("-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch");

    static final Plan USUAL = new Plan(3, 7, 5, 200, FIXED);
    /** The compiler shares two busy cores, and needs about 15 seconds for the JDK's client. */
    static final Plan HTTP = new Plan(3, 9, 5, 2_000, FIXED);
    /** A full collection must leave no dead objects behind. */
    static final Plan FOOTPRINT = new Plan(1, 4, 4, 1, List.of("-Xmx1g", "-XX:MarkSweepDeadRatio=0"));

    static final Plan MILLION = new Plan(1, 0, 1, 1, List.of("-Xmx1536m", "-XX:+ExitOnOutOfMemoryError"));

    Plan longer() {
        return new Plan(forks * 2, warmUps, iterations, millis * 3, heap);
    }

    @Override
    public String toString() {
        String each = millis == 1 ? "single shots" : "iterations of " + String.format(Locale.ROOT, "%,d ms", millis);
        return forks + (forks == 1 ? " fork" : " forks") + " of " + warmUps + " warm-up and " + iterations
                + " measured " + each;
    }
}
