package dev.gyre;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the failures that a cancellation overtakes: those whose consumer it withdraws just before they arrive. When a
 * back end fails, many requests do so together, and which are overtaken is chance. So the scope, timeout or combinator
 * that cancels may claim them. Unclaimed, they stay unseen and are reported. For the thread that holds the loop.
 */
final class Heir {
    /** The promise is kept, or its collection would report the failure before the claim. */
    private record Overtaken(Cell promise, Rejection rejection) {}

    private enum State {
        OPEN,
        CLAIMED,
        DECLINED
    }

    private final List<Overtaken> overtaken = new ArrayList<>(0);
    /** Failures that scopes in cancelled tasks had met already, and will throw once their own tasks have unwound. */
    private final List<Throwable> unthrown = new ArrayList<>(0);

    /** Those, and what was suppressed on them at that time. */
    private @Nullable Set<Throwable> known;

    private State state = State.OPEN;
    private @Nullable Heir successor;

    /** Takes the failure of {@code promise}, if it has one that is unseen. */
    void inherit(Cell promise) {
        if (promise.peek() instanceof Rejection rejection && rejection.isUnseenFailure()) {
            latest().add(promise, rejection);
        }
    }

    /** Hears of a failure that a cancelled task will end with, unless it catches it. */
    void expect(Throwable failure) {
        if (known == null) {
            known = identitySet();
        }
        if (!known.contains(failure)) {
            unthrown.add(failure);
            known.addAll(withAllSuppressed(failure));
        }
    }

    /** Has {@code outer} expect all that this would claim now. */
    void announceTo(Heir outer) {
        unthrown.forEach(outer::expect);
        overtaken.forEach(each -> outer.expect(each.rejection().reason()));
    }

    /** Hears how a cancelled task has failed. Only an expected failure, with nothing new on it, is this heir's. */
    void onFailed(Task<?> task, Rejection rejection) {
        Heir heir = latest();
        if (!heir.knowsAllOf(rejection.reason())) {
            return;
        }
        if (heir.state == State.CLAIMED) {
            rejection.dismiss();
        } else {
            heir.add(task, rejection);
        }
    }

    /** Gives the failures, which thereby count as seen. */
    List<Throwable> claim() {
        List<Throwable> failures = new ArrayList<>(unthrown);
        overtaken.forEach(each -> failures.add(each.rejection().see()));
        overtaken.clear();
        state = State.CLAIMED;
        return failures;
    }

    /** Counts the failures that have arrived as seen, and leaves those that are yet to be thrown to be reported. */
    void dropArrived() {
        overtaken.forEach(each -> each.rejection().dismiss());
        decline(null);
    }

    /** Leaves what has not been claimed to the heir of a cancellation from further out, if there is one. */
    void decline(@Nullable Heir outer) {
        if (state != State.OPEN) {
            return;
        }
        state = State.DECLINED;
        Heir next = outer == null ? null : outer.latest();
        if (next != null && next.state == State.OPEN) {
            successor = next;
            next.overtaken.addAll(overtaken);
            unthrown.forEach(next::expect);
        }
        overtaken.clear();
    }

    private Heir latest() {
        Heir heir = this;
        while (heir.successor != null) {
            heir = heir.successor;
        }
        return heir;
    }

    private void add(Cell promise, Rejection rejection) {
        if (state == State.OPEN) {
            overtaken.add(new Overtaken(promise, rejection));
        }
    }

    private boolean knowsAllOf(Throwable failure) {
        return known != null && known.contains(failure) && known.containsAll(withAllSuppressed(failure));
    }

    private static Set<Throwable> withAllSuppressed(Throwable failure) {
        Set<Throwable> all = identitySet();
        Deque<Throwable> toVisit = new ArrayDeque<>(List.of(failure));
        for (Throwable next = toVisit.poll(); next != null; next = toVisit.poll()) {
            if (!(next instanceof AwaitTrace) && all.add(next)) {
                Collections.addAll(toVisit, next.getSuppressed());
            }
        }
        return all;
    }

    private static Set<Throwable> identitySet() {
        return Collections.newSetFromMap(new IdentityHashMap<>());
    }
}
