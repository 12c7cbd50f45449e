package dev.gyre.test.internal.schedule;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32;

/**
 * A run's departures from the default order, as the string that users keep in their tests: {@code v1:c1.2w1,t3=0:9f2c}.
 * docs/faults.md defines the format. Every later Gyre must read version 1 as this does, so anything new needs a new
 * version.
 */
public final class Script {
    private static final int VERSION = 1;
    private static final Pattern HEAD = Pattern.compile("v([1-9][0-9]{0,8}):");
    private static final Pattern WHOLE = Pattern.compile("(v1:([^:]*)):([0-9a-f]{4})");
    private static final Pattern ENTRY =
            Pattern.compile("([a-z])([1-9][0-9]{0,17})?(\\.[1-9][0-9]{0,8}[bwr][1-9][0-9]{0,8})?(?:=(-?[0-9]{1,19}))?");

    private Script() {}

    public static String format(List<Decision> decisions) {
        String text =
                "v" + VERSION + ':' + decisions.stream().map(Decision::toString).collect(Collectors.joining(","));
        return text + ':' + checksum(text);
    }

    /** Reads what {@link #format} wrote. The places have their addresses, and no keys. */
    public static List<Decision> parse(String schedule) {
        String text = Objects.requireNonNull(schedule, "schedule").strip();
        Matcher head = HEAD.matcher(text);
        if (!head.lookingAt()) {
            throw new IllegalArgumentException("\"" + text + "\" is not a schedule, which begins with a version such as"
                    + " v1:. Pass the string from a ScheduleFailure's message or schedule(). To replay a seed, use"
                    + " Simulation.run(seed, body).");
        }
        if (Integer.parseInt(head.group(1)) > VERSION) {
            throw new IllegalArgumentException("The schedule \"" + text + "\" has format version " + head.group(1)
                    + ", and this Gyre reads up to version " + VERSION + ". Upgrade gyre-test, or search again.");
        }
        Matcher whole = WHOLE.matcher(text);
        if (!whole.matches()) {
            throw damaged(text, "it does not end with a colon and a checksum of four digits");
        }
        if (!checksum(whole.group(1)).equals(whole.group(3))) {
            throw damaged(text, "its checksum does not match");
        }
        List<Decision> decisions = new ArrayList<>();
        Set<String> addresses = new HashSet<>();
        for (String entry :
                whole.group(2).isEmpty() ? new String[0] : whole.group(2).split(",", -1)) {
            Decision decision = parseEntry(text, entry);
            if (!addresses.add(decision.place().address())) {
                throw damaged(text, "it decides " + decision.place().address() + " twice");
            }
            decisions.add(decision);
        }
        if (addresses.contains(Place.once(Kind.SEED).address())
                && decisions.stream().filter(each -> each.kind().isTiming()).count() > 1) {
            throw damaged(text, "it has timings beside a seed that gives them all");
        }
        return decisions;
    }

    private static Decision parseEntry(String text, String entry) {
        Matcher parts = ENTRY.matcher(entry);
        Kind kind = !parts.matches()
                ? null
                : Arrays.stream(Kind.values())
                        .filter(each -> each.letter == entry.charAt(0))
                        .findFirst()
                        .orElse(null);
        if (kind == null
                || kind.isOncePerRun() != (parts.group(2) == null)
                || (kind == Kind.CANCEL) == (parts.group(3) == null)
                || kind.hasValue() == (parts.group(4) == null)) {
            throw damaged(text, "\"" + entry + "\" is not an entry");
        }
        long value;
        try {
            value = kind.hasValue() ? Long.parseLong(parts.group(4)) : 1;
        } catch (NumberFormatException tooLarge) {
            throw damaged(text, "the value of \"" + entry + "\" is out of range");
        }
        if ((value < 0 && !kind.isOncePerRun()) || (kind == Kind.REQUEST && value >= Mishap.values().length)) {
            throw damaged(text, "the value of \"" + entry + "\" is out of range");
        }
        long number = kind.isOncePerRun() ? 0 : Long.parseLong(parts.group(2));
        return new Decision(new Place(kind, number, Objects.requireNonNullElse(parts.group(3), ""), 0), value);
    }

    private static String checksum(String text) {
        CRC32 crc = new CRC32();
        crc.update(text.getBytes(StandardCharsets.UTF_8));
        return String.format(Locale.ROOT, "%04x", crc.getValue() & 0xFFFF);
    }

    private static IllegalArgumentException damaged(String text, String problem) {
        return new IllegalArgumentException("The schedule \"" + text + "\" is damaged: " + problem + ". Copy the whole"
                + " string again from the failure's message, or search again.");
    }
}
