package dev.gyre.test.internal.run;

import dev.gyre.Promise;
import dev.gyre.internal.drive.LoopProbe.CancellableBlock;
import dev.gyre.test.internal.schedule.Place;
import dev.gyre.test.internal.timeline.SourceLine;
import java.util.Arrays;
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
    record Wait(CallSite site, String awaited) {}

    final Promise<?> task;
    final CancellableBlock block;

    /** The zone that the call was made in. */
    final @Nullable CancelZone outer;

    boolean hasEnded;

    /** The schedule has cancelled it. */
    boolean wasStruck;

    /** Something in the zone has run since the loop last had nothing to run. */
    boolean hasMoved;

    private final Place call;
    private final int[] moments = new int[Phase.values().length];
    private boolean hasAwaited;
    private int awaits;
    private @Nullable Wait wait;

    /** The last thing of note that the body has done or caused, for a message. */
    private @Nullable String lastDone;

    CancelZone(Promise<?> task, CancellableBlock block, @Nullable CancelZone outer, Place call) {
        this.task = task;
        this.block = block;
        this.outer = outer;
        this.call = call;
    }

    boolean canBeCancelled() {
        return !hasEnded && hasAwaited && !block.isCancelled();
    }

    boolean hasAwaited() {
        return hasAwaited;
    }

    /** Only an await that {@code suspends} is counted, so that Gyre's tools can gain or lose the other sort. */
    void onAwait(boolean suspends, @Nullable Wait next) {
        hasAwaited = true;
        awaits += suspends ? 1 : 0;
        Arrays.fill(moments, 0);
        hasMoved = true;
        if (wait != null && next != null && !wait.site.equals(next.site)) {
            lastDone = wait.site.nameBefore(next.site);
        }
        wait = next;
    }

    /** Hears of something that has happened outside, for work in this zone, as a clause. */
    void onOutside(String event) {
        lastDone = event;
    }

    @SuppressWarnings("EnumOrdinal") // An index that is never stored.
    Place next(Phase phase) {
        return call.at(awaits, phase.letter, ++moments[phase.ordinal()]);
    }

    @Nullable
    SourceLine line() {
        return wait == null ? null : wait.site.line();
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
        return "is cancelled" + wait.site.at() + (lastDone == null ? "" : ", after " + lastDone) + ", " + when;
    }
}
