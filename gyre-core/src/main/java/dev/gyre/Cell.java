package dev.gyre;

import dev.gyre.internal.queue.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The state of a promise: its outcome, and the waiters in line for it. A cell is a waiter too, so that a stage, a task
 * or an adopting deferred is a single object.
 *
 * <pre>
 * state        meaning
 * null         pending
 * Extras       pending, with progress, listeners or a place in a shortcut
 * Rejection    rejected
 * NULL         fulfilled with null
 * other        fulfilled with that
 * </pre>
 *
 * The last three are "outcomes". Only the thread that holds the loop writes a cell, or, once the loop has closed, a
 * thread that holds its lock. Other threads may call {@link #peek} and set {@link #shared}, and no more.
 */
abstract class Cell extends Waiter {
    static final byte IGNORED = 2;

    /** Some cell has adopted this one, so an adoption by this one could close a cycle. */
    static final byte ADOPTED = 4;

    private static final Object NULL = new Object();
    private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", Object.class);

    final Loop loop;

    @Nullable
    Waiter waiters;

    volatile boolean shared;

    private @Nullable Object state;

    Cell(Loop loop) {
        this.loop = loop;
    }

    static Object fulfilment(@Nullable Object value) {
        return value == null ? NULL : value;
    }

    @SuppressWarnings({"unchecked", "NullAway", "TypeParameterUnusedInFormals"}) // null only if a null T was stored
    static <T extends @Nullable Object> T valueOf(Object fulfilment) {
        return (T) (fulfilment == NULL ? null : fulfilment);
    }

    /** Gives the outcome for a promise that takes on another's, and with it the duty to have a failure seen. */
    static Object passOn(Object outcome) {
        return outcome instanceof Rejection rejection ? rejection.passOn() : outcome;
    }

    /** Starts the work behind a new producer. */
    void begin() {}

    /** Says whether this needs nothing but turns, and so may still begin on a loop that is closing. */
    boolean needsOnlyTurns() {
        return false;
    }

    /** Rejects new work that a closed loop could not take. Any thread, before anyone else knows of this cell. */
    void refuse(Rejection why) {
        record(why);
    }

    /** Says what this is, in the words of a dump. Any thread. */
    String describe() {
        return "a promise";
    }

    /** Gives the promise whose outcome this one has undertaken to copy, if any. */
    @Nullable
    Cell adoptee() {
        return forwards() ? source : null;
    }

    /**
     * The first half of a cancellation: stops this pending cell, and tells {@code walk} what it no longer needs.
     *
     * @return whether {@link #release} is due once all that lies upstream has been stopped
     */
    boolean stop(Cancellation walk, Rejection why) {
        if (state instanceof Extras extras) {
            Shortcut.onStopped(this, extras);
        }
        record(why);
        walk.leave(this);
        return true;
    }

    /** Drops what only a pending cell needs. Runs before the waiters are queued, after a cancellation or adoption. */
    void cleanUp() {}

    /** The second half of a cancellation. */
    void release() {
        cleanUp();
        wakeWaiters();
    }

    @Override
    void fire() {
        // Only a forwarder has a source, and that settles without a step.
    }

    @Override
    @Nullable
    Cell relay(Object update) {
        return forwards() ? this : null;
    }

    /** Gives the far end of the chain that this is in, or some cell of it if it is a circle. Any thread. */
    final Cell producer() {
        Cell cell = this;
        Cell landmark = this;
        for (long hops = 1; !(cell instanceof Task); hops++) {
            Cell upstream = cell.source;
            if (upstream == null || upstream == landmark) {
                break;
            }
            cell = upstream;
            if (Long.bitCount(hops) == 1) {
                landmark = cell;
            }
        }
        return cell;
    }

    final boolean isPending() {
        Object current = state;
        return current == null || current instanceof Extras;
    }

    final @Nullable Object outcome() {
        Object current = state;
        return current instanceof Extras ? null : current;
    }

    /** Gives the outcome, or null while pending, to any thread. On a closed loop nothing stays pending. */
    @Nullable
    Object peek() {
        Object current = STATE.getAcquire(this);
        if (current instanceof Extras extras) {
            current = Shortcut.peek(extras);
        }
        return current == null && loop.isClosed() ? expire() : current;
    }

    /** Rejects a promise that its loop left pending. Any thread. */
    Object expire() {
        synchronized (loop.afterlife) {
            Object outcome = outcome();
            if (outcome == null) {
                Object passedBy = state instanceof Extras extras ? Shortcut.peek(extras) : null;
                outcome = passedBy != null ? passedBy : Rejection.cancelled(loop.closedMessage());
                waiters = null;
                record(outcome);
            }
            return outcome;
        }
    }

    final @Nullable Extras extrasIfAny() {
        return state instanceof Extras extras ? extras : null;
    }

    /** Gives the extras of a pending cell, making them if need be. */
    final Extras extras() {
        if (state instanceof Extras extras) {
            return extras;
        }
        Extras extras = new Extras();
        STATE.setRelease(this, extras);
        return extras;
    }

    /** Must precede any use of a cell that a user has handed in: puts it back, if a shortcut had passed it by. */
    final void touch() {
        if (state instanceof Extras extras) {
            Shortcut.restore(this, extras);
        }
    }

    /** Queues {@code waiter} to fire once this has settled. */
    final void attach(Waiter waiter) {
        if (state == null) {
            link(waiter);
            return;
        }
        touch();
        if (isPending()) {
            link(waiter);
            Progress.catchUp(this, waiter);
        } else {
            loop.ready.add(waiter);
            waiter.source = this;
        }
    }

    final void link(Waiter waiter) {
        waiter.source = this;
        Waiter first = waiters;
        Waiter last = first == null ? null : first.previous;
        if (first == null || last == null) {
            waiter.previous = waiter;
            waiters = waiter;
        } else {
            waiter.previous = last;
            last.next = waiter;
            first.previous = waiter;
        }
    }

    final void unlink(Waiter waiter) {
        Waiter before = waiter.previous;
        Waiter after = waiter.next;
        if (waiter == waiters) {
            waiters = after;
        } else if (before != null) {
            before.next = after;
        }
        Waiter successor = after == null ? waiters : after;
        if (successor != null) {
            successor.previous = before;
        }
        waiter.previous = null;
        waiter.next = null;
    }

    final void settle(Object outcome) {
        record(outcome);
        wakeWaiters();
    }

    /** As {@link #settle}, for a cell that may still hold what only a pending one needs. */
    final void settleAndCleanUp(Object outcome) {
        record(outcome);
        cleanUp();
        wakeWaiters();
    }

    /** Settles, unless this was cancelled while its handler ran; a failure is then kept for a report. */
    final void finish(Object outcome) {
        if (isPending()) {
            settle(outcome);
        } else if (outcome instanceof Rejection) {
            new Promise<Object>(loop).record(outcome);
        }
    }

    /** Publishes the outcome, and leaves the waiters where they are. */
    final void record(Object outcome) {
        STATE.setRelease(this, outcome);
        if (waiters == null && outcome instanceof Rejection) {
            watchIfRejected();
        }
    }

    /** Sees to it that a failure which nothing is about to look at will be reported. */
    final void watchIfRejected() {
        if (state instanceof Rejection rejection && (flags & IGNORED) == 0) {
            loop.failures.watch(this, rejection);
        }
    }

    /** Queues the waiters in order. A forwarder settles on the spot, and its own waiters take its place in line. */
    final void wakeWaiters() {
        Waiter waiter = waiters;
        waiters = null;
        while (waiter != null) {
            Waiter after = waiter.next;
            waiter.next = null;
            waiter.previous = null;
            if (waiter.forwards()) {
                after = ((Cell) waiter).forward(after);
            } else {
                loop.ready.add(waiter);
            }
            waiter = after;
        }
    }

    private @Nullable Waiter forward(@Nullable Waiter rest) {
        Object outcome = takeOutcome();
        if (outcome != null) {
            record(passOn(outcome));
            cleanUp();
        }
        Waiter first = waiters;
        if (first == null || first.previous == null) {
            return rest;
        }
        waiters = null;
        first.previous.next = rest;
        return first;
    }
}
