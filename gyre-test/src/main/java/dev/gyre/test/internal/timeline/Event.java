package dev.gyre.test.internal.timeline;

import org.jspecify.annotations.Nullable;

/**
 * One thing that happened on a lane.
 *
 * @param lane an index into {@link Recording#lanes}
 * @param nanos the virtual time since the run began
 * @param text a short phrase, whose subject is the lane: "starts", "waits for a delay of 5 s", "is cancelled"
 * @param cause the index in {@link Recording#events} of the earlier event that started or woke this one, or {@link
 *     #NO_CAUSE}. Any event of the waker's step will do; its latest at the time of the waking is best.
 */
public record Event(
        Kind kind,
        int lane,
        long nanos,
        String text,
        @Nullable SourceLine source,
        int cause) {
    public static final int NO_CAUSE = -1;

    public enum Kind {
        /** The lane starts or resumes, or a handler or a piece of outside work runs on it. */
        STEP,
        /** The lane begins to wait, until its next {@code STEP} or {@code END}, or else to the end of the run. */
        WAIT,
        /** The lane's task has ended. */
        END,
        /** The schedule has injected a cancel or a failure, or has made a pick that matters. */
        FAULT,
        /** The run fails here. */
        FAILURE
    }
}
