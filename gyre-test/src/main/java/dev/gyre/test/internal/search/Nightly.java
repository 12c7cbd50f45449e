package dev.gyre.test.internal.search;

import dev.gyre.test.internal.schedule.Seeds;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The system property that makes every search longer, and has it try other seeds.
 *
 * @param factor what each search's number of schedules is multiplied by
 * @param shift picks the seeds; 0 for those from 1
 */
record Nightly(int factor, int shift) {
    static final String PROPERTY = "dev.gyre.test.nightly";

    private static final Pattern VALUE = Pattern.compile("([1-9][0-9]{0,5})(?::([0-9]{1,9}))?");

    static Nightly configured() {
        String given = System.getProperty(PROPERTY);
        if (given == null) {
            return new Nightly(1, 0);
        }
        Matcher parts = VALUE.matcher(given.strip());
        if (!parts.matches()) {
            throw new IllegalArgumentException(PROPERTY + " is \"" + given + "\". Set it to a factor from 1 to 999999,"
                    + " such as 50, for that many times the schedules on seeds that change each day; or to 50:7 for the"
                    + " seeds of batch 7, which can be from 0 to " + Seeds.LARGEST_SHIFT + ".");
        }
        int shift = parts.group(2) != null
                ? Integer.parseInt(parts.group(2))
                : (int) LocalDate.now(ZoneOffset.UTC).toEpochDay();
        return new Nightly(Integer.parseInt(parts.group(1)), shift);
    }

    int schedules(int asked) {
        return (int) Math.min(Integer.MAX_VALUE - 1, (long) asked * factor);
    }
}
