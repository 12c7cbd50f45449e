package dev.gyre.internal.promise;

import dev.gyre.Promise;
import org.jspecify.annotations.Nullable;

/**
 * A consumer of one promise. It sits in that promise's list until the promise settles, and is then itself the step that
 * the loop runs. All fields belong to the thread that holds the loop.
 *
 * <p>It extends {@link Promise} only so that a {@link Cell} can be both in one object. No other waiter reaches a user.
 */
public abstract class Waiter extends Promise<@Nullable Object> implements Runnable {
    /** A cell that has adopted its source, and so settles in the same step, with no handler in between. */
    static final byte FORWARDS = 1;

    /** What this waits for; null once it has fired or withdrawn. */
    protected @Nullable Cell source;

    @Nullable
    Waiter next;

    /** Not null exactly while this is in a list, where the first waiter's {@code previous} is the last. */
    @Nullable
    Waiter previous;

    byte flags;

    /** Runs as a step, after the source has settled. A waiter that withdrew while queued finds no source. */
    @Override
    public abstract void run();

    /** Takes a progress update of the source, and gives the cell to which it flows on unchanged, if any. */
    @Nullable
    Cell relay(Object update) {
        return null;
    }

    public final @Nullable Cell source() {
        return source;
    }

    /** Says whether this is in its source's list, rather than queued as a step or idle. */
    protected final boolean isLinked() {
        return previous != null;
    }

    final boolean forwards() {
        return (flags & FORWARDS) != 0;
    }

    /** Takes the source's outcome, once; null if this has withdrawn. */
    protected final @Nullable Object takeOutcome() {
        Cell from = source;
        if (from == null) {
            return null;
        }
        source = null;
        return from.outcome();
    }

    /** Stops waiting without having looked at the outcome, and gives what it waited for. */
    public final @Nullable Cell detach() {
        Cell from = source;
        if (from != null) {
            source = null;
            if (previous != null) {
                from.unlink(this);
            }
            from.watchIfRejected();
        }
        return from;
    }
}
