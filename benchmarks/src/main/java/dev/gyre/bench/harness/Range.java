package dev.gyre.bench.harness;

import java.util.List;
import java.util.Locale;

/** The median and the extremes of what several rounds or forks gave. */
public record Range(double low, double median, double high) {
    public static Range of(List<Double> values) {
        double[] sorted = values.stream().mapToDouble(value -> value).sorted().toArray();
        int last = sorted.length - 1;
        return new Range(sorted[0], (sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[last]);
    }

    /** Gives three significant digits, or the whole number if that has more. */
    public static String digits(double value) {
        return digits(value, value);
    }

    /** Gives {@code value} with as many decimals as {@code scale} would have. */
    public static String digits(double value, double scale) {
        int decimals = scale >= 100 ? 0 : scale >= 10 ? 1 : scale >= 0.1 ? 2 : 3;
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    /** Gives the median with {@code unit} after it, and then the extremes if they differ. */
    public String format(String unit) {
        return digits(median) + unit + (digits(low).equals(digits(high)) ? "" : " (" + extremes() + ")");
    }

    public String extremes() {
        return digits(low) + "–" + digits(high);
    }
}
