package dev.gyre;

import dev.gyre.internal.thread.StackRoom;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One cancellation on its way upstream, to whatever it leaves without a consumer. It needs no stack and runs no user
 * code. Cells are released producer first, so that clean-ups run from the inside out, as {@code finally} blocks do.
 * Only the thread that holds the loop may use it.
 *
 * <p>It may <em>overtake</em> a failure: withdraw a consumer that was just about to be told of one. When a back end
 * fails, many requests do so together, and which of them are overtaken is chance. So a scope, combinator or timeout
 * that starts a cancellation is the heir of those failures. With no heir they stay unseen, and are reported.
 */
final class Cancellation {
    static final String REQUESTED = "cancel() was called.";
    static final String UNWANTED = "This promise was cancelled because it lost its last consumer, to a cancel,"
            + " a timeout or a race. If it is kept for later use, as in a field or a cache, mark it shared().";

    private static final class Entry {
        final Cell cell;
        final Rejection why;

        @Nullable
        Entry next;

        Entry(Cell cell, Rejection why, @Nullable Entry next) {
            this.cell = cell;
            this.why = why;
            this.next = next;
        }
    }

    private final @Nullable Consumer<Throwable> heir;
    private @Nullable Entry toStop;

    Cancellation() {
        this(null);
    }

    Cancellation(@Nullable Consumer<Throwable> heir) {
        this.heir = heir;
    }

    static void cancel(Cell cell, String why) {
        cell.touch();
        if (cell.isPending()) {
            StackRoom.require();
            Cancellation walk = new Cancellation();
            boolean releaseIsDue = cell.stop(walk, Rejection.cancelled(why));
            walk.finish();
            if (releaseIsDue) {
                cell.release();
            }
        }
    }

    /** Takes a consumer away, and cancels what it waited for if that has no other. */
    static void withdraw(Waiter consumer, @Nullable Consumer<Throwable> heir) {
        Cancellation walk = new Cancellation(heir);
        walk.leave(consumer);
        walk.finish();
    }

    /** Acts as a consumer that came to {@code cell} and withdrew at once. */
    static void forgo(Cell cell) {
        cell.touch();
        Cancellation walk = new Cancellation();
        walk.addIfUnwanted(cell);
        walk.finish();
    }

    /** Hears that a consumer of {@code source} will now never look at it. */
    void overtake(@Nullable Cell source) {
        if (heir != null && source != null && source.peek() instanceof Rejection missed && missed.isUnseenFailure()) {
            heir.accept(missed.see());
        }
    }

    /** Takes failures that a cancelled task has yet to throw, and says whether there is an heir for them. */
    boolean inherit(List<Throwable> failures) {
        if (heir != null) {
            failures.forEach(heir);
        }
        return heir != null;
    }

    void leave(Waiter consumer) {
        overtake(consumer.source);
        Cell source = consumer.detach();
        if (source != null) {
            addIfUnwanted(source);
        }
    }

    /** Cancels {@code cell} as part of this walk. Cells are released in the order in which one cell adds them. */
    void add(Cell cell, Rejection why) {
        toStop = new Entry(cell, why, toStop);
    }

    void finish() {
        Entry toRelease = null;
        for (Entry entry = toStop; entry != null; entry = toStop) {
            toStop = entry.next;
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
        if (cell.waiters == null && cell.isPending() && !cell.shared) {
            add(cell, Rejection.cancelled(UNWANTED));
        }
    }
}
