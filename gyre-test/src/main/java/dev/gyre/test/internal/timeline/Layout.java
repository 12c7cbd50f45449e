package dev.gyre.test.internal.timeline;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.util.ArrayList;
import java.util.List;

/**
 * Where the events of an excerpt go. Each has a column of its own, so that order shows even within one instant. Where
 * time passes there is a band, whose width grows with the logarithm of that time.
 */
final class Layout {
    /** A seeded step takes less than this, which is not worth a band. */
    static final long SHORTEST_PAUSE = 1_000;

    /** A stretch with no events, before the one at {@code position}: time passes, or events are left out. */
    record Band(int from, int to, int position, String label, boolean isCut) {}

    private static final int MOST_ROOMY_ROWS = 12;
    private static final int MARGIN = 16;
    private static final int LONGEST_LABEL = 28;
    private static final int LONGEST_FLAG = 60;

    private final Story story;
    private final Excerpt excerpt;
    private final boolean roomy;
    private final int[] xs;
    private final List<Band> bands = new ArrayList<>();

    // For each row, where its latest label on a wait ends, and its latest on a fault.
    private final int[] labelEnds;
    private final int[] flagEnds;
    private int width;

    Layout(Story story, Excerpt excerpt) {
        this.story = story;
        this.excerpt = excerpt;
        this.roomy = isRoomy(excerpt.rows());
        this.xs = new int[excerpt.size()];
        this.labelEnds = new int[excerpt.rows()];
        this.flagEnds = new int[excerpt.rows()];
        int x = MARGIN;
        for (int position = 0; position < xs.length; position++) {
            if (position > 0) {
                x = hasBandBefore(position) ? addBand(x + column(), position) + column() : x + column();
            }
            x = Math.max(x, earliest(position));
            place(position, x);
        }
        width += MARGIN;
    }

    /** Tells whether a chart has room for labels. */
    static boolean isRoomy(int rows) {
        return rows <= MOST_ROOMY_ROWS;
    }

    boolean isRoomy() {
        return roomy;
    }

    int width() {
        return width;
    }

    int height() {
        return excerpt.rows() * rowHeight();
    }

    int rowHeight() {
        return roomy ? 56 : 18;
    }

    List<Band> bands() {
        return bands;
    }

    /** Gives the middle of an event's column. One that is left out is where the cut begins. */
    int x(int index) {
        int position = excerpt.positionFrom(index);
        return excerpt.shows(index) ? xs[position] : xs[Math.max(0, position - 1)] + column();
    }

    int y(int index) {
        return row(index) * rowHeight() + rowHeight() / 2;
    }

    /** Gives the words beside an event, if any: where a wait is, as "read:54", or what a fault or the failure is. */
    String label(int index) {
        Event event = story.event(index);
        if (!roomy) {
            return "";
        }
        if (story.isFlagged(index)) {
            return Text.line(event.text(), LONGEST_FLAG);
        }
        SourceLine source = event.source();
        if (event.kind() != Kind.WAIT || source == null) {
            return "";
        }
        String method = source.method().replaceFirst("^lambda\\$(.+)\\$\\d+$", "$1");
        return Text.line(method, LONGEST_LABEL) + (source.line() > 0 ? ":" + source.line() : "");
    }

    private void place(int position, int x) {
        int index = excerpt.index(position);
        int end = x + Text.width(label(index)) + column();
        xs[position] = x;
        switch (story.event(index).kind()) {
            case WAIT, FAILURE -> labelEnds[row(index)] = roomy ? end + 8 : end;
            case FAULT -> {
                // Its label runs to the left, clear of the arrows that follow a fault.
                flagEnds[row(index)] = x + column();
                end = x + column();
            }
            default -> {}
        }
        width = Math.max(width, end);
    }

    /** Gives the first place at which an event covers no label. */
    private int earliest(int position) {
        int index = excerpt.index(position);
        int afterFlag = story.event(index).kind() == Kind.FAULT ? flagEnds[row(index)] + Text.width(label(index)) : 0;
        return Math.max(labelEnds[row(index)], afterFlag);
    }

    private int addBand(int from, int position) {
        int skipped = excerpt.skippedBefore(position);
        long pause = pauseBefore(position);
        String label = skipped > 0 ? Text.count(skipped, "event") + " left out" : "+" + Times.rough(pause);
        int tenfolds = (int) Math.log10(Math.max(1, (double) pause / SHORTEST_PAUSE));
        int to = from + (roomy ? 24 + 9 * tenfolds : 4 + 2 * tenfolds);
        if (roomy || skipped > 0 || tenfolds >= 6) {
            to = Math.max(to, from + Text.width(label) + 6);
        }
        // The room that labels need is better spent here than within the instant that follows.
        for (int next = position; next < xs.length && (next == position || !hasBandBefore(next)); next++) {
            to = Math.max(to, earliest(next) - (next - position + 1) * column());
        }
        bands.add(new Band(from, to, position, label, skipped > 0));
        return to;
    }

    private boolean hasBandBefore(int position) {
        return excerpt.skippedBefore(position) > 0 || pauseBefore(position) >= SHORTEST_PAUSE;
    }

    private long pauseBefore(int position) {
        return story.event(excerpt.index(position)).nanos()
                - story.event(excerpt.index(position - 1)).nanos();
    }

    private int row(int index) {
        return excerpt.rowOf(story.event(index).lane());
    }

    private int column() {
        return roomy ? 16 : 5;
    }
}
