package dev.gyre.test.internal.timeline;

/** HTML under construction. Templates are the code's own, and every value that goes into one is escaped. */
final class Markup {
    private static final String HOLE = "{}";

    private final StringBuilder html = new StringBuilder();

    /** Adds a template, with each {@code {}} replaced by the next value, as text. */
    void add(String template, Object... values) {
        int from = 0;
        for (Object value : values) {
            int hole = template.indexOf(HOLE, from);
            html.append(template, from, hole).append(Text.escape(value.toString()));
            from = hole + HOLE.length();
        }
        html.append(template, from, template.length());
    }

    @Override
    public String toString() {
        return html.toString();
    }
}
