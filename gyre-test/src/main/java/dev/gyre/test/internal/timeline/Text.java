package dev.gyre.test.internal.timeline;

import java.util.Locale;

/** Makes any string safe to show. Everything that comes from a run reaches the page through {@link #escape}. */
final class Text {
    private static final int CONTROL_PICTURES = 0x2400;
    private static final int FIRST_WIDE_CHARACTER = 0x2E80;

    private Text() {}

    /** Gives text for an element or a quoted attribute. Line breaks and tabs stay. */
    static String escape(String text) {
        StringBuilder html = new StringBuilder();
        text.codePoints().forEach(c -> {
            switch (c) {
                case '&' -> html.append("&amp;");
                case '<' -> html.append("&lt;");
                case '>' -> html.append("&gt;");
                case '"' -> html.append("&quot;");
                case '\n', '\t' -> html.append((char) c);
                default -> html.appendCodePoint(visible(c));
            }
        });
        return html.toString();
    }

    /** Gives one line of at most {@code limit} characters. */
    static String line(String text, int limit) {
        return clip(text, limit).replace('\n', (char) (CONTROL_PICTURES + '\n'));
    }

    static String clip(String text, int limit) {
        return text.codePoints().limit(limit + 1L).count() <= limit
                ? text
                : text.substring(0, text.offsetByCodePoints(0, limit - 1)) + '…';
    }

    /** Estimates the pixels that a label takes in the chart's monospaced font. */
    static int width(String label) {
        return label.codePoints().map(c -> c < FIRST_WIDE_CHARACTER ? 7 : 14).sum();
    }

    /** Gives "1 event" or "1,200 events". */
    static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    private static int visible(int c) {
        if (c < ' ') {
            return CONTROL_PICTURES + c;
        }
        // Half a surrogate pair cannot be encoded, and a change of direction would garble the text after it.
        boolean changesDirection = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
        return changesDirection || Character.getType(c) == Character.SURROGATE ? 0xFFFD : c;
    }
}
