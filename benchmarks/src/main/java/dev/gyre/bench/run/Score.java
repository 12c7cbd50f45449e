package dev.gyre.bench.run;

import java.util.List;
import java.util.Locale;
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
        return digits(mean);
    }

    @Override
    public String toString() {
        return Double.isNaN(error) ? rounded() : rounded() + " ± " + digits(error);
    }

    private String digits(double value) {
        int decimals = mean >= 100 ? 0 : mean >= 10 ? 1 : mean >= 0.1 ? 2 : 3;
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }
}
