package dev.gyre.internal.promise;

import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.thread.StackRoom;
import org.jspecify.annotations.Nullable;

/**
 * One cancellation on its way upstream, to whatever it leaves without a consumer. It needs no stack and runs no user
 * code. Cells are released producer first, so that clean-ups run from the inside out, as {@code finally} blocks do.
 * Only the thread that holds the loop may use it.
 */
public final class Cancellation {
    public static final String REQUESTED = "cancel() was called.";
    static final String UNWANTED = "This promise was cancelled because it lost its last consumer, to a cancel,"
            + " a timeout or a race. If it is kept for later use, as in a field or a cache, mark it shared().";

    /** Why the awaits of a task or a block throw, and who takes the failures that they then pass over. */
    public record Cause(String message, @Nullable OvertakenFailures overtaken) {}

    /** The scope or timeout on whose behalf something is cancelled. */
    public interface Origin {
        /** Hears of the task behind a {@code map}, which goes on unwinding after its promise has been rejected. */
        void onMapCancelled(Cell feeder);
    }

    /** A scope or timeout of a task that is cancelled on behalf of another. Both wait for what it reaches. */
    private record Nested(Origin inner, Origin outer) implements Origin {
        @Override
        public void onMapCancelled(Cell feeder) {
            Origin rest = this;
            while (rest instanceof Nested nested) {
                nested.inner.onMapCancelled(feeder);
                rest = nested.outer;
            }
            rest.onMapCancelled(feeder);
        }
    }

    private static final class Entry {
        final Cell cell;
        final Rejection why;
        final @Nullable Origin origin;

        @Nullable
        Entry next;

        Entry(Cell cell, Rejection why, @Nullable Origin origin, @Nullable Entry next) {
            this.origin = origin;
            this.cell = cell;
            this.why = why;
            this.next = next;
        }
    }

    public final @Nullable OvertakenFailures overtaken;
    /** That of the cell being stopped, which passes it on upstream. */
    public @Nullable Origin origin;

    /** What {@link #origin} was when that cell's turn came. */
    private @Nullable Origin inherited;

    private @Nullable Entry toStop;

    public Cancellation(@Nullable OvertakenFailures overtaken) {
        this.overtaken = overtaken;
    }

    public static void cancel(Cell cell, String why) {
        cell.undoBypass();
        if (cell.isPending()) {
            StackRoom.require();
            Cancellation walk = new Cancellation(null);
            boolean releaseIsDue = cell.stop(walk, Rejection.cancelled(why));
            walk.finish();
            if (releaseIsDue) {
                cell.release();
            }
        }
    }

    /** Takes a consumer away, and cancels what it waited for if that has no other. */
    public static void withdraw(Waiter consumer, @Nullable OvertakenFailures overtaken) {
        Cancellation walk = new Cancellation(overtaken);
        walk.leave(consumer);
        walk.finish();
    }

    /** Acts as a consumer that came to {@code cell} and withdrew at once, and finishes. */
    public void forgo(Cell cell) {
        cell.undoBypass();
        overtake(cell);
        addIfUnwanted(cell);
        finish();
    }

    /** Hears that a consumer of {@code source} will now never look at it. */
    public void overtake(@Nullable Cell source) {
        if (overtaken != null && source != null) {
            overtaken.take(source, source.peek());
        }
    }

    public void leave(Waiter consumer) {
        overtake(consumer.source);
        Cell source = consumer.detach();
        if (source != null) {
            addIfUnwanted(source);
        }
    }

    /** Cancels {@code cell} as part of this walk. Cells are released in the order in which one cell adds them. */
    public void add(Cell cell, Rejection why) {
        Origin all = origin;
        if (inherited != null && all != null && all != inherited) {
            all = new Nested(all, inherited);
        }
        toStop = new Entry(cell, why, all, toStop);
    }

    public void finish() {
        Entry toRelease = null;
        for (Entry entry = toStop; entry != null; entry = toStop) {
            toStop = entry.next;
            origin = entry.origin;
            inherited = origin;
            if (entry.cell.isPending() && entry.cell.stop(this, entry.why)) {
                entry.next = toRelease;
                toRelease = entry;
            }
        }
        for (; toRelease != null; toRelease = toRelease.next) {
            toRelease.cell.release();
        }
    }

    private void addIfUnwanted(Cell cell) {
        if (cell.waiters == null && cell.isPending() && !cell.isShared) {
            add(cell, Rejection.cancelled(UNWANTED));
        }
    }
}
