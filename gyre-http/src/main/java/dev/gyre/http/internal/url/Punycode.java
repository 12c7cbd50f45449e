package dev.gyre.http.internal.url;

import java.util.Arrays;

/** Encodes a label as RFC 3492 says. The JDK's encoder can be reached only through its outdated mapping. */
final class Punycode {
    private static final String DIGITS = "abcdefghijklmnopqrstuvwxyz0123456789";
    private static final int BASE = 36;
    private static final int LEAST_THRESHOLD = 1;
    private static final int MOST_THRESHOLD = 26;

    private Punycode() {}

    /** The label must be short, or the numbers overflow. */
    static String encode(String label) {
        int[] points = label.codePoints().toArray();
        StringBuilder out = new StringBuilder();
        Arrays.stream(points).filter(c -> c < 0x80).forEach(out::appendCodePoint);
        int ascii = out.length();
        if (ascii > 0) {
            out.append('-');
        }
        int placed = ascii;
        int reached = 0x80;
        int bias = 72;
        int delta = 0;
        for (int next :
                Arrays.stream(points).filter(c -> c >= 0x80).distinct().sorted().toArray()) {
            delta += (next - reached) * (placed + 1);
            for (int c : points) {
                if (c < next) {
                    delta++;
                } else if (c == next) {
                    appendNumber(out, delta, bias);
                    bias = biasAfter(delta / (placed == ascii ? 700 : 2), placed + 1);
                    placed++;
                    delta = 0;
                }
            }
            delta++;
            reached = next + 1;
        }
        return out.toString();
    }

    private static void appendNumber(StringBuilder out, int number, int bias) {
        int rest = number;
        for (int k = BASE; ; k += BASE) {
            int threshold = Math.max(LEAST_THRESHOLD, Math.min(MOST_THRESHOLD, k - bias));
            if (rest < threshold) {
                out.append(DIGITS.charAt(rest));
                return;
            }
            out.append(DIGITS.charAt(threshold + (rest - threshold) % (BASE - threshold)));
            rest = (rest - threshold) / (BASE - threshold);
        }
    }

    private static int biasAfter(int dampedDelta, int placed) {
        int delta = dampedDelta + dampedDelta / placed;
        int bias = 0;
        while (delta > (BASE - LEAST_THRESHOLD) * MOST_THRESHOLD / 2) {
            delta /= BASE - LEAST_THRESHOLD;
            bias += BASE;
        }
        return bias + BASE * delta / (delta + 38);
    }
}
