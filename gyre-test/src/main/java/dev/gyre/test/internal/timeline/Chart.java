package dev.gyre.test.internal.timeline;

import dev.gyre.test.internal.timeline.Event.Kind;
import dev.gyre.test.internal.timeline.Layout.Band;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntConsumer;

/** Draws an excerpt in SVG, with its axis and the names of its lanes. */
final class Chart {
    private static final int BETWEEN_EQUAL_TIMES = 400;

    private final Story story;
    private final Excerpt excerpt;
    private final Layout layout;
    private final Markup out;

    /** Half the height of a bar. */
    private final int half;

    Chart(Story story, Excerpt excerpt, Markup out) {
        this.story = story;
        this.excerpt = excerpt;
        this.layout = new Layout(story, excerpt);
        this.out = out;
        this.half = layout.isRoomy() ? 9 : 5;
    }

    void draw() {
        out.add("<div class=\"chart {}\" tabindex=\"0\"><div class=\"grid\">\n", layout.isRoomy() ? "roomy" : "dense");
        out.add("<div class=\"corner\">virtual time</div>\n");
        axis();
        names();
        out.add("<svg class=\"plot\" width=\"{}\" height=\"{}\">\n", layout.width(), layout.height());
        background();
        Arrays.stream(story.indicesOf(Kind.WAIT)).filter(this::isInSight).forEach(this::waitBar);
        each(Kind.STEP, this::arrow);
        each(Kind.STEP, this::step);
        each(Kind.END, this::end);
        each(Kind.FAULT, this::fault);
        each(Kind.FAILURE, this::failure);
        out.add("</svg></div></div>\n");
    }

    private void axis() {
        out.add("<svg class=\"axis\" width=\"{}\" height=\"36\">\n", layout.width());
        String previous = timeAt(0);
        out.add("<text x=\"8\" y=\"14\">{}</text>\n", previous);
        int free = 16 + Text.width(previous);
        for (Band band : layout.bands()) {
            band(band, 20, 16);
            if (Text.width(band.label()) <= band.to() - band.from()) {
                out.add(
                        "<text class=\"pause\" x=\"{}\" y=\"32\">{}</text>",
                        (band.from() + band.to()) / 2,
                        band.label());
            }
            String time = timeAt(band.position());
            int halfWidth = Text.width(time) / 2;
            if (band.to() - halfWidth >= free + (time.equals(previous) ? BETWEEN_EQUAL_TIMES : 0)) {
                out.add("<text class=\"time\" x=\"{}\" y=\"14\">{}</text>", band.to(), time);
                out.add("<path class=\"tick\" d=\"M{} 17v19\"/>\n", band.to());
                free = band.to() + halfWidth + 12;
                previous = time;
            }
        }
        out.add("</svg>\n");
    }

    private String timeAt(int position) {
        return Times.rough(story.event(excerpt.index(position)).nanos());
    }

    private void names() {
        String[] styles = new String[excerpt.rows()];
        Arrays.fill(styles, "");
        each(Kind.FAULT, index -> styles[excerpt.rowOf(story.event(index).lane())] = "fault");
        each(Kind.FAILURE, index -> styles[excerpt.rowOf(story.event(index).lane())] = "failure");
        out.add("<div class=\"names\">\n");
        for (int row = 0; row < excerpt.rows(); row++) {
            String name = story.name(excerpt.laneIn(row));
            SourceLine origin = story.lane(excerpt.laneIn(row)).origin();
            String about = origin == null ? name : name + "\nstarted at\n" + Story.place(origin);
            out.add("<div class=\"{}\" aria-label=\"{}\">{}</div>\n", styles[row], about, name);
        }
        out.add("</div>\n");
    }

    private void background() {
        layout.bands().forEach(band -> band(band, 0, layout.height()));
        for (int row = 1; row < excerpt.rows(); row++) {
            out.add("<path class=\"rule\" d=\"M0 {}.5h{}\"/>\n", row * layout.rowHeight() - 1, layout.width());
        }
        if (!layout.isRoomy()) {
            // Among many lanes a mark may be out of sight, and this leads to it.
            IntConsumer guide = index -> out.add(
                    "<path class=\"guide {}\" d=\"M{} 0v{}\"/>\n",
                    style(story, index),
                    layout.x(index),
                    layout.height());
            each(Kind.FAULT, guide);
            each(Kind.FAILURE, guide);
        }
    }

    private void band(Band band, int top, int height) {
        rectangle(band.isCut() ? "cut" : "band", band.from(), top, band.to() - band.from(), height);
    }

    /** A wait whose start is left out still shows where it passes events that are not. */
    private boolean isInSight(int wait) {
        int afterEnd = story.end(wait) == Story.NONE ? story.size() : story.end(wait) + 1;
        return excerpt.rowOf(story.event(wait).lane()) >= 0
                && excerpt.positionFrom(wait) < excerpt.positionFrom(afterEnd);
    }

    private void waitBar(int index) {
        int x = layout.x(index);
        boolean endless = story.end(index) == Story.NONE;
        int to = endless ? layout.width() : layout.x(story.end(index));
        mark(index, () -> {
            rectangle(endless ? "endless" : "bar", x, layout.y(index) - half + 1, to - x, 2 * half - 2);
            if (excerpt.shows(index)) {
                label(index, "", x + 9, layout.y(index) + 4);
            }
        });
    }

    private void step(int index) {
        int x = layout.x(index);
        int reach = half / 2;
        int length = layout.x(story.end(index)) - x + 2 * reach;
        mark(index, () -> rectangle("bar", x - reach, layout.y(index) - half, length, 2 * half));
    }

    private void end(int index) {
        int reach = half / 2;
        mark(index, () -> rectangle("bar", layout.x(index) + reach - 2, layout.y(index) - half - 3, 4, 2 * half + 6));
    }

    private void arrow(int index) {
        int waker = story.waker(index);
        if (waker == Story.NONE || !excerpt.shows(waker)) {
            return;
        }
        int direction = Integer.signum(layout.y(index) - layout.y(waker));
        int from = layout.y(waker) + direction * half;
        int tip = layout.y(index) - direction * half;
        int neck = tip - direction * 6;
        int middle = (from + neck) / 2;
        int x = layout.x(index);
        out.add("<g class=\"arrow\" data-event=\"{}\">", index);
        out.add("<path d=\"M{} {}", layout.x(waker), from);
        out.add("C{} {} {} {} {} {}\"/>", layout.x(waker), middle, x, middle, x, neck);
        out.add("<polygon points=\"{},{} {},{} {},{}\"/></g>\n", x, tip, x - 3, neck, x + 3, neck);
    }

    private void fault(int index) {
        int x = layout.x(index);
        int y = layout.y(index);
        int r = half + 2;
        mark(index, () -> {
            out.add("<polygon points=\"{},{} {},{} {},{} {},{}\"/>", x, y - r, x + r, y, x, y + r, x - r, y);
            label(index, "leftward", x + 4, y - r - 4);
        });
    }

    private void failure(int index) {
        int x = layout.x(index);
        int y = layout.y(index);
        int arm = half / 2;
        mark(index, () -> {
            out.add("<circle cx=\"{}\" cy=\"{}\" r=\"{}\"/>", x, y, half + 2);
            out.add("<path d=\"M{} {}L{} {}", x - arm, y - arm, x + arm, y + arm);
            out.add("M{} {}L{} {}\"/>", x - arm, y + arm, x + arm, y - arm);
            label(index, "", x + half + 8, y + 4);
        });
    }

    /** The script shows a mark's label as its tooltip, so a screen reader gets the same words. */
    private void mark(int index, Runnable shapes) {
        out.add(
                "<g class=\"mark {}\" data-event=\"{}\" role=\"img\" tabindex=\"{}\" aria-label=\"{}\">",
                style(story, index),
                index,
                story.isFlagged(index) ? 0 : -1,
                story.describe(index));
        shapes.run();
        out.add("</g>\n");
    }

    static String style(Story story, int index) {
        return story.event(index).kind().name().toLowerCase(Locale.ROOT);
    }

    private void label(int index, String style, int x, int y) {
        String label = layout.label(index);
        if (!label.isEmpty()) {
            out.add("<text class=\"{}\" x=\"{}\" y=\"{}\">{}</text>", style, x, y, label);
        }
    }

    private void rectangle(String style, int x, int y, int width, int height) {
        out.add("<rect class=\"{}\" x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\"/>", style, x, y, width, height);
    }

    private void each(Kind kind, IntConsumer draw) {
        for (int position = 0; position < excerpt.size(); position++) {
            if (story.event(excerpt.index(position)).kind() == kind) {
                draw.accept(excerpt.index(position));
            }
        }
    }
}
