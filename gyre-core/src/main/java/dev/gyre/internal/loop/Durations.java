package dev.gyre.internal.loop;

import java.time.Duration;
import java.util.Locale;
import java.util.Objects;

/** Durations as the loop counts them and as messages show them. */
public final class Durations {
    private static final long MAX_SECONDS = Long.MAX_VALUE / 1_000_000_000;

    private Durations() {}

    /** Gives nanoseconds, from zero for a negative duration to {@code Long.MAX_VALUE} for one too long to count. */
    public static long toNanos(Duration time) {
        Objects.requireNonNull(time, "duration");
        if (time.isNegative()) {
            return 0;
        }
        return time.getSeconds() >= MAX_SECONDS ? Long.MAX_VALUE : time.getSeconds() * 1_000_000_000 + time.getNano();
    }

    public static String format(long nanos) {
        long millis = nanos / 1_000_000;
        if (millis < 1000) {
            return millis + " ms";
        }
        long seconds = millis / 1000;
        if (seconds < 60) {
            return millis % 1000 == 0 ? seconds + " s" : String.format(Locale.ROOT, "%.1f s", millis / 1000.0);
        }
        return seconds < 3600
                ? seconds / 60 + " min " + seconds % 60 + " s"
                : seconds / 3600 + " h " + seconds / 60 % 60 + " min";
    }
}
