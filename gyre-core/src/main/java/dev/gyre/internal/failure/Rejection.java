package dev.gyre.internal.failure;

import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a rejected promise: a failure, which has to be seen, or a cancellation, which does not. Any thread.
 */
public final class Rejection {
    public final boolean isCancellation;
    public final String message;

    // Set before this is shared.
    boolean isRefusal;

    // Guarded by this. Most cancellations are never looked at, so their exception is made on demand.
    private @Nullable Throwable reason;

    // Written by whoever looks, and by Failures. Each writes its own and then reads the other, so one of them notices.
    volatile boolean seen;
    private volatile @Nullable Runnable whenSeen;

    private Rejection(boolean isCancellation, String message, @Nullable Throwable reason) {
        this.isCancellation = isCancellation;
        this.message = message;
        this.reason = reason;
    }

    public static Rejection failure(Throwable reason) {
        Objects.requireNonNull(reason, "The reason for a rejection is null. Pass an exception that says what failed.");
        return new Rejection(false, "", reason);
    }

    /** Makes the failure of work that came too late for its loop. */
    public static Rejection refusal(Throwable reason) {
        Rejection refusal = failure(reason);
        refusal.isRefusal = true;
        return refusal;
    }

    public static Rejection cancelled(String message) {
        return new Rejection(true, message, null);
    }

    public static Rejection cancelled(CancellationException reason) {
        return new Rejection(true, "", reason);
    }

    /** Gives the outcome of a handler that was given {@code input} and threw: a rethrown cancellation is still one. */
    public static Rejection thrownOn(Object input, Throwable thrown) {
        return input instanceof Rejection given && given.isCancellation && given.reason() == thrown
                ? given
                : failure(thrown);
    }

    /** Gives the reason without counting it as seen. */
    public synchronized Throwable reason() {
        if (reason == null) {
            reason = new CancellationException(message);
        }
        return reason;
    }

    /** Gives the reason to code that thereby answers for it. */
    public Throwable see() {
        dismiss();
        return reason();
    }

    public void dismiss() {
        if (isUnseenFailure()) {
            seen = true;
            Runnable action = whenSeen;
            if (action != null) {
                whenSeen = null;
                action.run();
            }
        }
    }

    /** Makes the same outcome for another promise, which has to be seen in its turn. */
    public Rejection copy() {
        return isCancellation ? this : failure(reason());
    }

    public Rejection passOn() {
        dismiss();
        return copy();
    }

    boolean isUnseenFailure() {
        return !isCancellation && !seen;
    }

    boolean needsWatching() {
        return isUnseenFailure() && whenSeen == null;
    }

    /** Runs {@code action}, once or twice, when this is seen. */
    void whenSeen(Runnable action) {
        whenSeen = action;
        if (seen) {
            whenSeen = null;
            action.run();
        }
    }
}
