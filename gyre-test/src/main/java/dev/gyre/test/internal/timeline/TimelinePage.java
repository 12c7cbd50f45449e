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
import java.util.Set;

/** Draws a recording as one HTML file that needs no network. The file's size is bounded, whatever the run's. */
public final class TimelinePage {
    static final int MOST_LABELLED_EVENTS = 600;
    static final int MOST_DENSE_EVENTS = 4_000;

    private static final int LANES_IN_FOCUS = 8;
    private static final int LONGEST_HEADLINE = 300;
    private static final int LONGEST_MESSAGE = 20_000;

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
        Files.writeString(file, new TimelinePage(recording).render());
    }

    private String render() throws IOException {
        String style = resource("page.css");
        String script = resource("page.js");
        String headline = Text.line(recording.failure().lines().findFirst().orElse(""), LONGEST_HEADLINE);
        out.add("""
                <!doctype html>
                <html lang="en">
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src {}; script-src {}">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{}</title>
                """, fingerprint(style), fingerprint(script), headline);
        out.add("<style>" + style + "</style>\n<body>\n");
        summary(headline);
        if (story.size() == 0) {
            note("The run failed before its first step, so there is nothing to draw.");
        } else {
            charts();
        }
        out.add("<div id=\"tip\" role=\"tooltip\" hidden></div>\n<script>" + script + "</script>\n</html>\n");
        return out.toString();
    }

    private void summary(String headline) {
        out.add("<h1>{}</h1>\n", headline);
        if (!headline.equals(recording.failure())) {
            out.add(
                    "<details><summary>The whole message</summary><pre>{}</pre></details>\n",
                    Text.clip(recording.failure().replace("\r\n", "\n"), LONGEST_MESSAGE));
        }
        int[] faults = story.indicesOf(Kind.FAULT);
        out.add("<ul class=\"causes\">\n");
        Arrays.stream(faults).limit(Excerpt.MOST_FAULTS).forEach(this::listItem);
        if (faults.length > Excerpt.MOST_FAULTS) {
            out.add("<li>and {}</li>\n", Text.count(faults.length - Excerpt.MOST_FAULTS, "more fault"));
        }
        Arrays.stream(story.indicesOf(Kind.FAILURE)).limit(1).forEach(this::listItem);
        out.add("</ul>\n");
        out.add("<p class=\"replay\">Replay: <code>{}</code></p>\n", Text.clip(recording.replay(), LONGEST_MESSAGE));
    }

    private void listItem(int index) {
        Event event = story.event(index);
        out.add("<li class=\"{}\" data-event=\"{}\" tabindex=\"0\">", Chart.style(story, index), index);
        out.add("<b>{}</b> {} ", story.name(event.lane()), story.phrase(index));
        source(event);
        out.add("</li>\n");
    }

    private void charts() {
        long lanes =
                recording.events().stream().mapToInt(Event::lane).distinct().count();
        boolean showsAll = Layout.isRoomy((int) lanes);
        Set<Integer> focus = showsAll ? Set.of() : story.lanesThatMatter(LANES_IN_FOCUS);
        Excerpt labelled = new Excerpt(story, lane -> showsAll || focus.contains(lane), MOST_LABELLED_EVENTS);
        if (recording.omitted() > 0) {
            note("The run was too long to record whole. It had " + Text.count(recording.omitted(), "more event") + ".");
        }
        if (!showsAll) {
            out.add("<h2>What led to the failure: {} of {}</h2>\n", labelled.rows(), Text.count(lanes, "lane"));
        }
        chart(labelled);
        out.add(LEGEND);
        if (!showsAll) {
            Excerpt dense = new Excerpt(story, lane -> true, MOST_DENSE_EVENTS);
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
            out.add("<td>{} <small>{}</small><td>", story.phrase(index), story.detail(index));
            source(event);
            out.add("\n");
            previousTime = time;
        }
        out.add("</table>\n");
    }

    private void source(Event event) {
        SourceLine source = event.source();
        if (source != null) {
            out.add("<code aria-label=\"{}\">{}</code>", Story.place(source), Text.line(source.brief(), 80));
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
