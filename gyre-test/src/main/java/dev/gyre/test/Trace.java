package dev.gyre.test;

import dev.gyre.EventLoop;
import dev.gyre.http.Http;
import java.lang.StackWalker.StackFrame;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The last steps of one run, for a person to read. For the thread that holds the loop, or its one blocking call. */
final class Trace {
    private static final int LINES = 24;

    /** A run of unknown length is described from its start, and this bounds the cost. */
    private static final long MOST_DESCRIBED = 20_000;

    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final long firstStep;
    private final long lastStep;
    private final Deque<String> lines = new ArrayDeque<>();
    private boolean lostTheEnd;
    private boolean lastLineIsCurrent;

    private Trace(long firstStep, long lastStep) {
        this.firstStep = firstStep;
        this.lastStep = lastStep;
    }

    static Trace ofRunEndingAt(long step) {
        return new Trace(step - LINES, step);
    }

    static Trace ofRunOfUnknownLength() {
        return new Trace(0, MOST_DESCRIBED);
    }

    /** Gives the user's line that has called into Gyre in this step, as the end of a description. */
    static String origin() {
        return WALKER.walk(frames -> frames.takeWhile(frame -> !runsSteps(frame))
                .filter(frame -> isUsers(frame.getDeclaringClass()))
                .findFirst()
                .map(frame -> ", from " + frame.getClassName() + '.' + frame.getMethodName() + '(' + frame.getFileName()
                        + ':' + frame.getLineNumber() + ')')
                .orElse(""));
    }

    void add(long step, long time, Supplier<String> description) {
        lostTheEnd = step > lastStep;
        lastLineIsCurrent = step >= firstStep && !lostTheEnd;
        if (lastLineIsCurrent) {
            if (lines.size() == LINES) {
                lines.removeFirst();
            }
            lines.add(String.format(Locale.ROOT, "%12.3f ms  %s", time / 1e6, description.get()));
        }
    }

    /** Ignores origins until the next line, for steps that are not recorded. */
    void closeLine() {
        lastLineIsCurrent = false;
    }

    /** Wraps a new task, handler or blocking call, so that the line of its first step says where it was made. */
    Runnable notingOrigin(Runnable work) {
        String origin = origin();
        return () -> {
            if (lastLineIsCurrent) {
                lastLineIsCurrent = false;
                lines.add(lines.removeLast() + origin);
            }
            work.run();
        };
    }

    @Override
    public String toString() {
        if (lostTheEnd) {
            return "It took over " + lastStep + " steps, too many to record here. Simulation.explore lists the last.";
        }
        return lines.isEmpty()
                ? "It failed before its first await, so the schedule played no part."
                : "Its last steps, in virtual time:\n" + String.join("\n", lines);
    }

    // Below these lies the await of whoever happens to be running the loop.
    private static boolean runsSteps(StackFrame frame) {
        return frame.getDeclaringClass() == Timeline.class
                || frame.getClassName().equals("dev.gyre.internal.loop.Turn");
    }

    private static boolean isUsers(Class<?> type) {
        String name = type.getName();
        if (!name.startsWith("dev.gyre.")) {
            return Stream.of("java.", "jdk.", "sun.").noneMatch(name::startsWith);
        }
        // Gyre's own tests and examples share its package names.
        return Stream.of(EventLoop.class, Http.class, Trace.class)
                .noneMatch(library -> Objects.equals(
                        library.getProtectionDomain().getCodeSource(),
                        type.getProtectionDomain().getCodeSource()));
    }
}
