package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Journal;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.Kind;
import dev.gyre.test.internal.schedule.Script;
import dev.gyre.test.internal.timeline.Recording;
import dev.gyre.test.internal.timeline.TimelinePage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user is told of a failed search.
 *
 * @param timeline null if no folder would take it
 */
public record Report(
        String message, String schedule, @Nullable Path timeline) {
    static final String FOLDER_PROPERTY = "dev.gyre.test.timelines";

    private static final int MOST_LISTED = 8;
    private static final int MOST_LINES_OF_FAILURE = 8;
    private static final int LONGEST_NAME = 120;

    /** How a test asks for one run, as formats of a schedule and of a seed. */
    public enum Style {
        CALL("Simulation.replay(\"%s\", body)", "Simulation.run(%sL, body)"),
        ANNOTATION("@AsyncTest(replay = \"%s\")", "@AsyncTest(seed = %s)");

        private final String ofSchedule;
        private final String ofSeed;

        Style(String ofSchedule, String ofSeed) {
            this.ofSchedule = ofSchedule;
            this.ofSeed = ofSeed;
        }

        private String replay(String schedule) {
            return ofSchedule.replace("%s", schedule);
        }

        private String replay(long seed) {
            return ofSeed.replace("%s", seed + (this == ANNOTATION && seed != (int) seed ? "L" : ""));
        }
    }

    /** Writes the timeline, in a file named after {@code test}, and words the message. */
    public static Report of(Finding finding, Inquiry.Result result, Style style, String test) {
        String schedule = Script.format(result.decisions());
        Journal journal = result.journal();
        List<String> lines = new ArrayList<>();
        lines.add((finding.seed() == finding.number() ? "Seed " : "Schedule ") + finding.number() + " of "
                + finding.search().schedules() + " failed: " + abridged(result.failure()));
        if (journal != null) {
            lines.addAll(causes(result.decisions(), journal));
        }
        if (!result.caveat().isEmpty()) {
            lines.add(result.caveat());
        }
        lines.add("Replay it with " + style.replay(schedule));
        Recording recording = (journal != null ? journal : Journal.ofRunOfUnknownLength())
                .recording(result.failure(), style.replay(schedule));
        Path timeline = write(recording, fileName(test, schedule, result.failure()), lines);
        long faults = Shrinker.count(finding.run().course().decisions(), Kind::isFault);
        lines.add("The run as first found had " + (faults == 0 ? "" : count(faults, "fault") + " and ")
                + "random timings. Replay it with " + style.replay(finding.seed()));
        if (journal != null) {
            lines.add(journal.lastSteps());
        }
        return new Report(String.join("\n", lines), schedule, timeline);
    }

    private static List<String> causes(List<Decision> decisions, Journal journal) {
        List<String> causes = new ArrayList<>(journal.faults());
        causes.addAll(journal.timings());
        for (Decision decision : decisions) {
            if (decision.kind() == Kind.RANDOM) {
                causes.add("the loop's random numbers are those of the seed");
            } else if (decision.kind() == Kind.SEED) {
                causes.add("the timings are those of the seed");
            }
        }
        if (causes.isEmpty()) {
            return List.of("It fails in the default order too, with no fault.");
        }
        List<String> lines = new ArrayList<>(List.of("It fails when:"));
        causes.stream().limit(MOST_LISTED).forEach(cause -> lines.add("  - " + cause));
        if (causes.size() > MOST_LISTED) {
            lines.add("  - and " + (causes.size() - MOST_LISTED) + " more");
        }
        return lines;
    }

    /** The whole of it is in the stack trace, as the cause. */
    private static String abridged(Throwable failure) {
        List<String> lines = failure.toString().stripTrailing().lines().toList();
        return lines.size() <= MOST_LINES_OF_FAILURE
                ? String.join("\n", lines)
                : String.join("\n", lines.subList(0, MOST_LINES_OF_FAILURE)) + "\n...";
    }

    /** Nothing that goes wrong here may hide the failure. */
    private static @Nullable Path write(Recording recording, String name, List<String> message) {
        String problem;
        try {
            Path folder = folder();
            if (folder != null) {
                return writeTo(Files.createDirectories(folder).resolve(name + ".html"), recording, message);
            }
            problem = "";
        } catch (IOException | InvalidPathException unwritable) {
            problem = "The folder for timelines cannot be used: " + unwritable + ". Set -D" + FOLDER_PROPERTY
                    + " to one that can.";
            message.add(problem);
        }
        try {
            return writeTo(Files.createTempFile(name + '-', ".html"), recording, message);
        } catch (IOException unwritable) {
            message.add("The timeline could not be written: " + unwritable + '.'
                    + (problem.isEmpty() ? " Set -D" + FOLDER_PROPERTY + " to a folder for it." : ""));
            return null;
        }
    }

    private static Path writeTo(Path file, Recording recording, List<String> message) throws IOException {
        Path absolute = file.toAbsolutePath();
        TimelinePage.write(recording, absolute);
        message.add("Timeline: " + absolute);
        return absolute;
    }

    /** Gives the folder that was asked for, or else one in Maven's or Gradle's output. */
    private static @Nullable Path folder() {
        String given = System.getProperty(FOLDER_PROPERTY, "");
        if (!given.isBlank()) {
            return Path.of(given);
        }
        return Stream.of("target", "build")
                .map(Path::of)
                .filter(Files::isDirectory)
                .findFirst()
                .map(output -> output.resolve("gyre-timelines"))
                .orElse(null);
    }

    /** The same failure overwrites its own page, and the cases of a parameterized test keep theirs. */
    private static String fileName(String test, String schedule, Throwable failure) {
        String safe = test.replaceAll("[^A-Za-z0-9._-]", "_");
        return safe.substring(0, Math.min(safe.length(), LONGEST_NAME))
                + String.format(Locale.ROOT, "-%08x", (schedule + failure + Symptom.of(failure)).hashCode());
    }

    private static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
