package dev.gyre.internal.promise;

import dev.gyre.internal.failure.Rejection;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an endless line of adoptions from growing. When A has adopted B and B adopts C, B is only a wire, so A is
 * linked straight to C and nothing refers to B any more. If a user still holds B and touches it, it goes back in its
 * place.
 *
 * <p>The cells passed by are numbered from the outside in. Each shares the fate of the nearest cell further out that is
 * still in the line. The loop's holder makes all changes; the map is guarded by this, for other threads' peeks.
 */
final class AdoptionBypass {
    private final Cell start;
    private @Nullable TreeMap<Long, Cell> restored;
    private long passed;

    private AdoptionBypass(Cell start) {
        this.start = start;
    }

    /** Takes {@code wire} out of the line and gives its source, if its one consumer and its one job are to forward. */
    static @Nullable Cell tryToPass(Cell wire) {
        Cell inner = wire.source;
        Waiter only = wire.waiters;
        if (inner == null || only == null || only.next != null || !only.forwards() || !isBare(wire)) {
            return null;
        }
        Cell outer = (Cell) only;
        AdoptionBypass bypass = outer.rareState().bypass;
        if (bypass == null) {
            bypass = new AdoptionBypass(outer);
            outer.rareState().bypass = bypass;
        }
        wire.unlink(outer);
        replace(inner, wire, outer);
        RareState rare = wire.rareState();
        rare.place = ++bypass.passed;
        rare.bypass = bypass;
        return inner;
    }

    /** Hears that a cell in the line is being cancelled, so that those which share its fate lose their consumer. */
    static void onStopped(Cell cell, RareState rare) {
        AdoptionBypass bypass = rare.bypass;
        if (bypass != null) {
            bypass.keep(rare.place, Cell.settled(cell.loop, Rejection.cancelled(Cancellation.UNWANTED)));
        }
    }

    /** Puts {@code cell} back in the line, or settles it, if it is passed by. */
    static void restore(Cell cell, RareState rare) {
        AdoptionBypass bypass = rare.bypass;
        if (bypass == null || rare.place == 0 || cell.source != null) {
            return;
        }
        Cell outer = bypass.nearest(rare.place);
        Object outcome = outer.outcome();
        if (outcome != null) {
            cell.record(seenCopy(outcome));
            return;
        }
        Cell inner = Objects.requireNonNull(outer.source);
        replace(inner, outer, cell);
        cell.link(outer);
        Object latest = inner.rareState().latest;
        if (latest != null) {
            rare.latest = latest;
        }
        bypass.keep(rare.place, cell);
    }

    /** Gives the outcome of a cell that is passed by; null if it is pending or in the line. Any thread. */
    static @Nullable Object peek(RareState rare) {
        AdoptionBypass bypass = rare.bypass;
        long place = rare.place;
        if (bypass == null || place == 0 || bypass.isRestored(place)) {
            return null;
        }
        Object outcome = bypass.nearest(place).peek();
        return outcome == null ? null : seenCopy(outcome);
    }

    // The cell's failure was seen when it went on outwards. Looking at it here must not excuse the outer promise.
    private static Object seenCopy(Object outcome) {
        if (outcome instanceof Rejection rejection) {
            Rejection copy = rejection.copy();
            copy.dismiss();
            return copy;
        }
        return outcome;
    }

    private static boolean isBare(Cell wire) {
        RareState rare = wire.rareStateIfAny();
        return wire.forwards()
                && !wire.isShared
                && (rare == null || (rare.listeners == null && rare.bypass == null))
                && !(wire instanceof DeferredPromise deferred && deferred.hasCancelActions());
    }

    /** Gives {@code newcomer} the very place of {@code leaver} in the list of {@code source}. */
    private static void replace(Cell source, Waiter leaver, Waiter newcomer) {
        Waiter before = Objects.requireNonNull(leaver.previous);
        Waiter after = leaver.next;
        newcomer.source = source;
        newcomer.previous = before;
        newcomer.next = after;
        if (source.waiters == leaver) {
            source.waiters = newcomer;
        } else {
            before.next = newcomer;
        }
        Objects.requireNonNull(after == null ? source.waiters : after).previous = newcomer;
        leaver.source = null;
        leaver.previous = null;
        leaver.next = null;
    }

    private synchronized Cell nearest(long place) {
        Map.Entry<Long, Cell> entry = restored == null ? null : restored.lowerEntry(place);
        return entry == null ? start : entry.getValue();
    }

    private synchronized boolean isRestored(long place) {
        return restored != null && restored.containsKey(place);
    }

    private synchronized void keep(long place, Cell cell) {
        if (restored == null) {
            restored = new TreeMap<>();
        }
        restored.put(place, cell);
    }
}
