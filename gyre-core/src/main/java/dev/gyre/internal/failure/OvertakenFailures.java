package dev.gyre.internal.failure;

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
public final class OvertakenFailures {
    /** The promise is kept, or its collection would report the failure before the claim. */
    private record Overtaken(Object promise, Rejection rejection) {}

    private enum State {
        OPEN,
        CLAIMED,
        DECLINED
    }

    private final List<Overtaken> arrived = new ArrayList<>(0);
    /** Failures that scopes in cancelled tasks had met already, and will throw once their own tasks have unwound. */
    private final List<Throwable> unthrown = new ArrayList<>(0);

    /** Those, and what was suppressed on them at that time. */
    private @Nullable Set<Throwable> known;

    private State state = State.OPEN;
    private @Nullable OvertakenFailures successor;

    /** Takes the failure of {@code promise}, if its outcome is one that is unseen. */
    public void take(Object promise, @Nullable Object outcome) {
        if (outcome instanceof Rejection rejection && rejection.isUnseenFailure()) {
            latest().add(promise, rejection);
        }
    }

    /** Hears of a failure that a cancelled task will end with, unless it catches it. */
    public void expect(Throwable failure) {
        if (known == null) {
            known = identitySet();
        }
        if (!known.contains(failure)) {
            unthrown.add(failure);
            known.addAll(withAllSuppressed(failure));
        }
    }

    /** Has {@code outer} expect all that this would claim now. */
    public void announceTo(OvertakenFailures outer) {
        unthrown.forEach(outer::expect);
        arrived.forEach(each -> outer.expect(each.rejection().reason()));
    }

    /** Hears how a cancelled task has failed. Only an expected failure, with nothing new on it, belongs here. */
    public void onFailed(Object task, Rejection rejection) {
        OvertakenFailures latest = latest();
        if (!latest.knowsAllOf(rejection.reason())) {
            return;
        }
        if (latest.state == State.CLAIMED) {
            rejection.dismiss();
        } else {
            latest.add(task, rejection);
        }
    }

    /** Gives the failures, which thereby count as seen. */
    public List<Throwable> claim() {
        List<Throwable> failures = new ArrayList<>(unthrown);
        arrived.forEach(each -> failures.add(each.rejection().see()));
        arrived.clear();
        state = State.CLAIMED;
        return failures;
    }

    /** Counts the failures that have arrived as seen, and leaves those that are yet to be thrown to be reported. */
    public void dropArrived() {
        arrived.forEach(each -> each.rejection().dismiss());
        decline(null);
    }

    /** Leaves what has not been claimed to a cancellation from further out, if there is one. */
    public void decline(@Nullable OvertakenFailures outer) {
        if (state != State.OPEN) {
            return;
        }
        state = State.DECLINED;
        OvertakenFailures next = outer == null ? null : outer.latest();
        if (next != null && next.state == State.OPEN) {
            successor = next;
            next.arrived.addAll(arrived);
            unthrown.forEach(next::expect);
        }
        arrived.clear();
    }

    private OvertakenFailures latest() {
        OvertakenFailures latest = this;
        while (latest.successor != null) {
            latest = latest.successor;
        }
        return latest;
    }

    private void add(Object promise, Rejection rejection) {
        if (state == State.OPEN) {
            arrived.add(new Overtaken(promise, rejection));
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
