package dev.gyre.bench.run;

import dev.gyre.bench.harness.Range;
import java.util.List;
import org.openjdk.jmh.util.ListStatistics;

/** A mean, and half the width of its 99% confidence interval, which is NaN if there were too few samples. */
record Score(double mean, double error) {
    static Score of(List<Double> samples) {
        ListStatistics statistics = new ListStatistics();
        samples.forEach(statistics::addValue);
        return new Score(statistics.getMean(), statistics.getMeanErrorAt(0.99));
    }

    Score over(Score other) {
        double ratio = mean / other.mean;
        return new Score(ratio, ratio * Math.hypot(error / mean, other.error / other.mean));
    }

    /** Gives three significant digits, or the whole number if that has more. */
    String rounded() {
        return Range.digits(mean);
    }

    @Override
    public String toString() {
        return Double.isNaN(error) ? rounded() : rounded() + " ± " + Range.digits(error, mean);
    }
}
