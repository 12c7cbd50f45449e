package dev.gyre.test.internal.run;

import dev.gyre.test.internal.timeline.SourceLine;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the user's code has called into Gyre. The innermost line is often that of a fake, so it comes with its callers.
 *
 * @param lines innermost first; empty if none of the user's code is on the stack
 */
record CallSite(List<SourceLine> lines) {
    private static final int MOST_LINES = 3;

    static CallSite here() {
        return new CallSite(UserCode.callers(MOST_LINES));
    }

    @Nullable
    SourceLine line() {
        return lines.isEmpty() ? null : lines.get(0);
    }

    /** Gives " at Connection.java:12 (in read, from Client.java:41)", or as much of it as is known. */
    String at() {
        if (lines.isEmpty()) {
            return "";
        }
        SourceLine first = lines.get(0);
        return " at " + first.brief()
                + (lines.size() == 1 || isLambda(first)
                        ? ""
                        : " (in " + first.method() + ", from " + lines.get(1).brief() + ")");
    }

    /**
     * Names this wait as seen from the method that went on to {@code later}: "send at Client.java:40". Gives null if
     * they are one place, as in a loop.
     */
    @Nullable
    String nameBefore(CallSite later) {
        for (int i = 0; i < lines.size(); i++) {
            SourceLine line = lines.get(i);
            if (later.lines.stream().anyMatch(other -> isInSameMethod(line, other) && other.line() != line.line())) {
                boolean isCall = i > 0 && !isLambda(lines.get(i - 1));
                return (isCall ? lines.get(i - 1).method() : "the await") + " at " + line.brief();
            }
        }
        return lines.isEmpty() || equals(later)
                ? null
                : "the await at " + lines.get(0).brief();
    }

    private static boolean isInSameMethod(SourceLine one, SourceLine other) {
        return one.className().equals(other.className()) && one.method().equals(other.method());
    }

    private static boolean isLambda(SourceLine line) {
        return line.method().startsWith("lambda$");
    }
}
