package dev.gyre.test.internal.timeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Draws a recording as one HTML file that needs no network. The file's size is bounded, whatever the run's. */
public final class TimelinePage {
    static final int MOST_LABELLED_EVENTS = 600;
    static final int MOST_DENSE_EVENTS = 4_000;

    private static final int TASKS_IN_FOCUS = 8;
    private static final int LONGEST_HEADLINE = 160;
    private static final int LONGEST_MESSAGE = 20_000;
    private static final Pattern TYPE_AND_MESSAGE = Pattern.compile("(?:\\w+\\.){1,20}([\\w$]+): (.+)");

    private static final String LEGEND = """
            <p class="legend"><span class="step">runs</span> <span class="wait">waits, at method:line</span>
            <span class="arrow">starts or wakes</span> <span class="end">ends</span>
            <span class="fault">injected fault</span> <span class="failure">failure</span>
            <span class="band">time passes, not to scale</span></p>
            """;

    private final Recording recording;
    private final Story story;
    private final Markup out = new Markup();

    private TimelinePage(Recording recording) {
        this.recording = recording;
        this.story = new Story(recording);
    }

    /** Writes the page, in place of any file of that name. Its folder must exist. */
    public static void write(Recording recording, Path file) throws IOException {
        Files.writeString(file, new TimelinePage(Tidying.tidy(recording)).render());
    }

    private String render() throws IOException {
        String style = resource("page.css");
        String script = resource("page.js");
        String firstLine = recording.failure().lines().findFirst().orElse("");
        out.add("""
                <!doctype html>
                <html lang="en">
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src {}; script-src {}">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{}</title>
                """, fingerprint(style), fingerprint(script), Text.line(firstLine, LONGEST_HEADLINE));
        out.add("<style>" + style + "</style>\n<body>\n");
        heading(firstLine);
        causes();
        if (story.size() == 0) {
            note("The run failed before its first step, so there is nothing to draw.");
        } else {
            charts();
        }
        out.add("<div id=\"tip\" role=\"tooltip\" hidden></div>\n<script>" + script + "</script>\n</html>\n");
        return out.toString();
    }

    private void heading(String firstLine) {
        Matcher parts = TYPE_AND_MESSAGE.matcher(firstLine);
        boolean hasType = parts.matches();
        String message = hasType ? parts.group(2) : firstLine;
        int fullStop = message.lastIndexOf(". ", LONGEST_HEADLINE);
        String headline = message.length() > LONGEST_HEADLINE && fullStop > 0
                ? message.substring(0, fullStop + 1)
                : Text.clip(message, LONGEST_HEADLINE);
        out.add("<h1>{}", headline);
        if (hasType) {
            out.add(" <small>{}</small>", Text.clip(parts.group(1), LONGEST_HEADLINE));
        }
        out.add("</h1>\n");
        if (!headline.equals(message) || !firstLine.equals(recording.failure().stripTrailing())) {
            out.add(
                    "<details><summary>The whole message</summary><pre>{}</pre></details>\n",
                    Text.clip(recording.failure().replace("\r\n", "\n"), LONGEST_MESSAGE));
        }
    }

    private void causes() {
        int[] faults = story.indicesOf(Kind.FAULT);
        out.add("<ul class=\"causes\">\n");
        Arrays.stream(faults).limit(Excerpt.MOST_FAULTS).forEach(this::listItem);
        countTheRest(faults.length, "more fault");
        recording.timings().stream()
                .limit(Excerpt.MOST_FAULTS)
                .forEach(timing -> out.add("<li class=\"timing\">{}</li>\n", Text.line(timing, Story.LONGEST_PHRASE)));
        countTheRest(recording.timings().size(), "more timing");
        Arrays.stream(story.indicesOf(Kind.FAILURE)).limit(1).forEach(this::listItem);
        out.add("</ul>\n");
        out.add("<p class=\"replay\">Replay: <code>{}</code></p>\n", Text.clip(recording.replay(), LONGEST_MESSAGE));
    }

    private void countTheRest(int all, String noun) {
        if (all > Excerpt.MOST_FAULTS) {
            out.add("<li>and {}</li>\n", Text.count(all - Excerpt.MOST_FAULTS, noun));
        }
    }

    private void listItem(int index) {
        Event event = story.event(index);
        SourceLine source = event.source();
        out.add("<li class=\"{}\" data-event=\"{}\" tabindex=\"0\">", Chart.style(story, index), index);
        if (story.hasSubject(index)) {
            out.add("<b>{}</b> ", story.name(event.lane()));
        }
        out.add("{}", story.phrase(index));
        if (source != null && !story.phrase(index).contains(source.brief())) {
            out.add(" at {}", Text.line(source.brief(), Story.LONGEST_NAME));
        }
        out.add("</li>\n");
    }

    private void charts() {
        long lanes =
                recording.events().stream().mapToInt(Event::lane).distinct().count();
        boolean showsAll = Layout.isRoomy((int) lanes);
        IntPredicate inFocus = showsAll ? index -> true : story.eventsThatMatter(TASKS_IN_FOCUS)::get;
        Excerpt labelled = new Excerpt(story, inFocus, MOST_LABELLED_EVENTS);
        if (recording.omitted() > 0) {
            note("The run was too long to record whole. It had " + Text.count(recording.omitted(), "more event") + ".");
        }
        if (!showsAll) {
            out.add("<h2>What led to the failure: {} of {}</h2>\n", labelled.rows(), Text.count(lanes, "lane"));
        }
        chart(labelled);
        out.add(LEGEND);
        if (!showsAll) {
            Excerpt dense = new Excerpt(story, index -> true, MOST_DENSE_EVENTS);
            out.add(
                    "<h2>{} {}</h2>\n",
                    dense.rows() == lanes ? "All" : dense.rows() + " of",
                    Text.count(lanes, "lane"));
            chart(dense);
        }
        out.add("<h2>{}</h2>\n", showsAll ? "Step by step" : "What led to the failure, step by step");
        table(labelled);
    }

    private void note(String text) {
        out.add("<p class=\"note\">{}</p>\n", text);
    }

    private void chart(Excerpt excerpt) {
        if (excerpt.leftOut() > 0) {
            note("This shows the start, the end, and what is near the faults. It leaves out "
                    + Text.count(excerpt.leftOut(), "event") + ".");
        }
        new Chart(story, excerpt, out).draw();
    }

    private void table(Excerpt excerpt) {
        out.add("<table>\n<tr><th>time<th>who<th>what<th>where\n");
        String previousTime = "";
        for (int position = 0; position < excerpt.size(); position++) {
            if (excerpt.skippedBefore(position) > 0) {
                out.add(
                        "<tr class=\"note\"><td><td colspan=\"3\">{} left out\n",
                        Text.count(excerpt.skippedBefore(position), "event"));
            }
            int index = excerpt.index(position);
            Event event = story.event(index);
            String time = Times.exact(event.nanos());
            out.add("<tr class=\"{}\" data-event=\"{}\">", Chart.style(story, index), index);
            out.add("<td>{}<td>{}", time.equals(previousTime) ? "" : time, story.name(event.lane()));
            out.add("<td>{}<small>{}</small><td>", story.phrase(index), story.detail(index));
            source(event);
            out.add("\n");
            previousTime = time;
        }
        out.add("</table>\n");
    }

    private void source(Event event) {
        SourceLine source = event.source();
        if (source != null) {
            out.add(
                    "<code aria-label=\"{}\">{}</code>",
                    Story.place(source),
                    Text.line(source.brief(), Story.LONGEST_NAME));
        }
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = TimelinePage.class.getResourceAsStream(name)) {
            if (in == null) {
                throw new IOException("The timeline's " + name + " is missing. If you repackage gyre-test, keep its"
                        + " resources beside its classes.");
            }
            // A browser does the same before it checks the fingerprint.
            return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
        }
    }

    /** Names the one style or script that the browser may apply, so that nothing from a run could act as one. */
    private static String fingerprint(String content) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(content.getBytes(UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JDK has SHA-256.", e);
        }
    }
}
