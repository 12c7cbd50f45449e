package dev.gyre.test.internal.run;

import dev.gyre.Promise;
import dev.gyre.internal.drive.LoopProbe.CancellableBlock;
import dev.gyre.test.internal.schedule.Place;
import dev.gyre.test.internal.timeline.SourceLine;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code mayCancel}, and the moments at which it can be cancelled. The tasks and handlers that its body
 * starts are <em>in</em> it too. For the thread that holds the loop.
 */
final class CancelZone {
    /** The letters are stored in users' tests. */
    enum Phase {
        /** The body is about to await. */
        BEFORE('b'),
        /** The body waits, and the loop has nothing to run. */
        WAITING('w'),
        /** The body, or a task in the zone, has what it waited for and has yet to see it. */
        RESUMING('r');

        final char letter;

        Phase(char letter) {
            this.letter = letter;
        }
    }

    /** Where a task awaits, and what. Only a recorded run has these. */
    record Wait(List<SourceLine> lines, String awaited) {
        @Nullable
        SourceLine line() {
            return lines.isEmpty() ? null : lines.get(0);
        }

        String at() {
            return lines.isEmpty()
                    ? ""
                    : lines.stream()
                            .map(SourceLine::brief)
                            .distinct()
                            .collect(Collectors.joining(" from ", " at ", ""));
        }
    }

    final Promise<?> task;
    final CancellableBlock block;

    /** The zone that the call was made in. */
    final @Nullable CancelZone outer;

    boolean hasEnded;

    /** Something in the zone has run since the loop last had nothing to run. */
    boolean hasMoved;

    private final Place call;
    private final int[] moments = new int[Phase.values().length];
    private int awaits;
    private @Nullable Wait wait;
    private @Nullable Wait lastPassed;
    private @Nullable String lastOutside;

    CancelZone(Promise<?> task, CancellableBlock block, @Nullable CancelZone outer, Place call) {
        this.task = task;
        this.block = block;
        this.outer = outer;
        this.call = call;
    }

    boolean canBeCancelled() {
        return !hasEnded && awaits > 0 && !block.isCancelled();
    }

    boolean isAtFirstAwait() {
        return awaits == 1;
    }

    void onAwait(@Nullable Wait next) {
        awaits++;
        Arrays.fill(moments, 0);
        hasMoved = true;
        if (wait != null && next != null && !wait.lines.equals(next.lines)) {
            lastPassed = wait;
        }
        wait = next;
        lastOutside = null;
    }

    /** Hears of something that has happened outside, for work in this zone, as a clause. */
    void onOutside(String event) {
        lastOutside = event;
    }

    Place next(Phase phase) {
        return call.at(awaits, phase.letter, ++moments[phase.ordinal()]);
    }

    @Nullable
    SourceLine line() {
        return wait == null ? null : wait.line();
    }

    /**
     * Says where the cancel lands, with the task as its subject.
     *
     * @param other the task in the zone that was about to resume, if it is not the zone's own
     */
    String describe(Phase phase, @Nullable String other) {
        if (wait == null) {
            return "is cancelled";
        }
        String when = switch (phase) {
            case BEFORE -> "as it begins to wait for " + wait.awaited;
            case WAITING -> "while it waits for " + wait.awaited;
            case RESUMING ->
                other == null ? "as its wait for " + wait.awaited + " ends" : "just before " + other + " resumes";
        };
        String after = lastOutside != null
                ? ", after " + lastOutside
                : lastPassed != null ? ", after the await" + lastPassed.at() : "";
        return "is cancelled" + wait.at() + ", " + when + after;
    }
}
