package dev.gyre.internal.promise;

import dev.gyre.Promise;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state of a promise: its outcome, and the waiters in line for it. A cell is a waiter too, so that a stage, a task
 * or an adopting deferred is a single object.
 *
 * <pre>
 * state        meaning
 * null         pending
 * RareState    pending, with progress, listeners or a place in a bypass
 * Rejection    rejected
 * NULL         fulfilled with null
 * other        fulfilled with that
 * </pre>
 *
 * The last three are "outcomes". Only the thread that holds the loop writes a cell, or, once the loop has closed, a
 * thread that holds its lock. Other threads may call {@link #peek} and set {@link #isShared}, and no more.
 */
public class Cell extends Waiter {
    private static final byte IGNORED = 2;

    /** Some cell has adopted this one, so an adoption by this one could close a cycle. */
    static final byte ADOPTED = 4;

    /** Code in {@code uncancellable} has started this, so it may begin while its loop closes. */
    static final byte FOR_CLEAN_UP = 8;

    private static final Object NULL = new Object();
    private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", Object.class);

    protected final PromiseLoop loop;

    @Nullable
    Waiter waiters;

    volatile boolean isShared;

    private @Nullable Object state;

    public Cell(PromiseLoop loop) {
        this.loop = loop;
    }

    public static Cell settled(PromiseLoop loop, Object outcome) {
        Cell cell = new Cell(loop);
        cell.record(outcome);
        return cell;
    }

    public static Object fulfilment(@Nullable Object value) {
        return value == null ? NULL : value;
    }

    @SuppressWarnings({"unchecked", "NullAway", "TypeParameterUnusedInFormals"}) // null only if a null T was stored
    public static <T extends @Nullable Object> T valueOf(Object fulfilment) {
        return (T) (fulfilment == NULL ? null : fulfilment);
    }

    /** Gives the outcome for a promise that takes on another's, and with it the duty to have a failure seen. */
    static Object passOn(Object outcome) {
        return outcome instanceof Rejection rejection ? rejection.passOn() : outcome;
    }

    /** Counts an outcome as seen, if it is a failure. */
    static void dismiss(@Nullable Object outcome) {
        if (outcome instanceof Rejection rejection) {
            rejection.dismiss();
        }
    }

    /** Starts the work behind a new producer. */
    protected void begin() {}

    /** Says whether this needs nothing but turns, and so may still begin on a loop that is closing. */
    protected boolean needsOnlyTurns() {
        return false;
    }

    /** Rejects new work that a closed loop could not take. Any thread, before anyone else knows of this cell. */
    protected void refuse(Rejection why) {
        record(why);
    }

    /** Says whether this makes its own outcome even while it has a source, as a task that awaits does. */
    protected boolean isProducer() {
        return false;
    }

    /** Says what this is, in the words of a dump. Any thread. */
    public String describe() {
        return "a promise";
    }

    /** Gives what this waits for other than through its source, as a combinator does. */
    public List<? extends Cell> awaited() {
        return List.of();
    }

    /** Says whether this waits for all of {@link #awaited}, rather than for any one. */
    public boolean needsAllAwaited() {
        return false;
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
    protected boolean stop(Cancellation walk, Rejection why) {
        if (state instanceof RareState rare) {
            AdoptionBypass.onStopped(this, rare);
        }
        record(why);
        walk.leave(this);
        return true;
    }

    /** Drops what only a pending cell needs. Runs before the waiters are queued, after a cancellation or adoption. */
    protected void cleanUp() {}

    /** The second half of a cancellation. */
    protected void release() {
        cleanUp();
        wakeWaiters();
    }

    @Override
    public void run() {
        // Only a forwarder has a source, and that settles without a step.
    }

    @Override
    @Nullable
    Cell relay(Object update) {
        return forwards() ? this : null;
    }

    /** Gives the far end of the chain that this is in, or some cell of it if it is a circle. Any thread. */
    public final Cell producer() {
        Cell cell = this;
        Cell landmark = this;
        for (long hops = 1; !cell.isProducer(); hops++) {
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

    public final PromiseLoop loop() {
        return loop;
    }

    /** Gives this as what users hold. The engine leaves the types of values to the public API. */
    @SuppressWarnings("unchecked")
    public final <T extends @Nullable Object> Promise<T> typed() {
        return (Promise<T>) (Promise<?>) this;
    }

    /** Any thread. */
    public final void markShared() {
        isShared = true;
        if (peek() == null) {
            loop.onLoop(this::undoBypass);
        }
    }

    /** Any thread. */
    public final void markIgnored() {
        if (peek() == null) {
            loop.onLoop(() -> {
                flags |= IGNORED;
                dismiss(peek());
            });
        }
        dismiss(peek());
    }

    public final boolean isForCleanUp() {
        return (flags & FOR_CLEAN_UP) != 0;
    }

    protected final boolean isIgnored() {
        return (flags & IGNORED) != 0;
    }

    /** Cancels this for a thread that does not hold the loop. */
    public void cancelFromOutside() {
        if (!loop.post(this::cancel)) {
            expire();
        }
    }

    public final void cancelForClose() {
        Cancellation.cancel(this, loop.closedMessage());
    }

    public final boolean isPending() {
        Object current = state;
        return current == null || current instanceof RareState;
    }

    public final @Nullable Object outcome() {
        Object current = state;
        return current instanceof RareState ? null : current;
    }

    /** Gives the outcome, or null while pending, to any thread. On a closed loop nothing stays pending. */
    public @Nullable Object peek() {
        Object current = STATE.getAcquire(this);
        if (current instanceof RareState rare) {
            current = AdoptionBypass.peek(rare);
        }
        return current == null && loop.isClosed() ? expire() : current;
    }

    /** Rejects a promise that its loop left pending. Any thread. */
    public Object expire() {
        synchronized (loop.closedLock) {
            Object outcome = outcome();
            if (outcome == null) {
                Object passedBy = state instanceof RareState rare ? AdoptionBypass.peek(rare) : null;
                outcome = passedBy != null ? passedBy : Rejection.cancelled(loop.closedMessage());
                waiters = null;
                record(outcome);
            }
            return outcome;
        }
    }

    final @Nullable RareState rareStateIfAny() {
        return state instanceof RareState rare ? rare : null;
    }

    /** Gives the rare of a pending cell, making them if need be. */
    final RareState rareState() {
        if (state instanceof RareState rare) {
            return rare;
        }
        RareState rare = new RareState();
        STATE.setRelease(this, rare);
        return rare;
    }

    /** Must precede any use of a cell that a user has handed in: puts it back, if a bypass had passed it by. */
    final void undoBypass() {
        if (state instanceof RareState rare) {
            AdoptionBypass.restore(this, rare);
        }
    }

    /** Queues {@code waiter} to fire once this has settled. */
    public final void attach(Waiter waiter) {
        if (state == null) {
            link(waiter);
            return;
        }
        undoBypass();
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

    public final void settle(Object outcome) {
        record(outcome);
        wakeWaiters();
    }

    /** As {@link #settle}, for a cell that may still hold what only a pending one needs. */
    public final void settleAndCleanUp(Object outcome) {
        record(outcome);
        cleanUp();
        wakeWaiters();
    }

    /** Settles, unless this was cancelled while its handler ran; a failure is then kept for a report. */
    public final void finish(Object outcome) {
        if (isPending()) {
            settle(outcome);
        } else if (outcome instanceof Rejection) {
            settled(loop, outcome);
        }
    }

    /** Publishes the outcome, and leaves the waiters where they are. */
    protected final void record(Object outcome) {
        STATE.setRelease(this, outcome);
        if (waiters == null && outcome instanceof Rejection) {
            watchIfRejected();
        }
    }

    /** Sees to it that a failure which nothing is about to look at will be reported. */
    public final void watchIfRejected() {
        if (state instanceof Rejection rejection && !isIgnored()) {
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
