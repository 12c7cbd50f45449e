package dev.gyre;

import dev.gyre.Cancellation.Cause;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The block of {@link Async#scope}, and the tasks that it waits for. It is not their consumer, so one that loses a race
 * is cancelled as any other. For the thread that holds the loop.
 */
final class TaskGroup extends Block {
    private static final String SIBLING_FAILED = "Something else in its scope has failed.";
    private static final int ENDED = -1;

    final Task<?> owner;

    // Any thread: the tasks that other threads have started and the loop has yet to hear of, or ENDED.
    private final AtomicInteger arriving = new AtomicInteger();

    private final Set<Task<?>> members = new LinkedHashSet<>();
    private final List<Throwable> failures = new ArrayList<>(0);
    private @Nullable String membersCancelledBecause;
    private boolean cutShort;
    private @Nullable Heir heir;
    private @Nullable Cell emptied;

    private TaskGroup(Task<?> owner) {
        super(false);
        this.owner = owner;
    }

    static <T extends @Nullable Object> T run(Task<?> owner, CheckedFunction<? super Scope, ? extends T> body)
            throws Exception {
        TaskGroup group = new TaskGroup(owner);
        owner.enter(group);
        group.membersCancelledBecause = group.cancelledBecause == null ? null : group.cancelledBecause.message();
        Object outcome;
        try {
            outcome = Cell.fulfilment(body.apply(new Scope(group)));
        } catch (Throwable thrown) {
            outcome = Rejection.failure(thrown);
            if (group.cancelledBecause == null || !Throwables.isMereCancellation(thrown)) {
                group.fail(thrown);
            }
        }
        try {
            group.awaitMembers();
        } finally {
            group.arriving.set(ENDED);
            owner.leave(group);
        }
        group.throwFirstFailure();
        if (group.cutShort && owner.cancellation() != null && !(outcome instanceof Rejection)) {
            throw owner.unwinding();
        }
        return Handlers.unwrap(outcome);
    }

    /** Any thread. */
    void start(Task<?> task) {
        if (addArriving(1) == ENDED) {
            throw endedException();
        }
        if (!owner.loop.onLoop(() -> admit(task))) {
            task.refuse(owner.loop.refusal());
        }
    }

    void cancelMembers() {
        Cancellation walk = new Cancellation();
        stopMembers(walk, "Its scope was cancelled.");
        walk.finish();
    }

    void onEnded(Task<?> member) {
        members.remove(member);
        if (member.outcome() instanceof Rejection rejection && !rejection.isCancellation && arriving.get() != ENDED) {
            fail(rejection.see());
        }
        if (members.isEmpty() && emptied != null) {
            emptied.finish(Cell.fulfilment(null));
        }
    }

    @Override
    void onCancelled(Cancellation walk, Cause why) {
        stopMembers(walk, why.message());
    }

    @Override
    void announceFailures(Heir outer) {
        failures.forEach(outer::expect);
        if (heir != null) {
            heir.announceTo(outer);
        }
    }

    private int addArriving(int change) {
        return arriving.updateAndGet(count -> count == ENDED ? ENDED : count + change);
    }

    private void admit(Task<?> task) {
        if (addArriving(-1) == ENDED) {
            task.end(Rejection.failure(endedException()));
        } else if (membersCancelledBecause != null) {
            cutShort = true;
            Cancellation.cancel(task, membersCancelledBecause);
        } else if (task.isPending()) {
            task.group = this;
            members.add(task);
            owner.loop.admit(task);
        }
    }

    private void stopMembers(Cancellation walk, String why) {
        if (membersCancelledBecause == null) {
            membersCancelledBecause = why;
            cutShort = !members.isEmpty();
            Rejection cancelled = Rejection.cancelled(why);
            members.forEach(member -> walk.add(member, cancelled));
        }
    }

    private void fail(Throwable failure) {
        failures.add(failure);
        if (heir == null) {
            heir = new Heir();
        }
        owner.cancelBlock(this, SIBLING_FAILED, heir);
    }

    private void awaitMembers() throws Exception {
        try {
            while (!members.isEmpty() || !arriving.compareAndSet(0, ENDED)) {
                Cell wait = members.isEmpty() ? owner.loop.start(new Idle(owner.loop)) : new MembersWait();
                emptied = wait;
                Block.shield(owner, () -> owner.awaitOutcome(wait));
            }
        } catch (Throwable cannotWait) {
            // The loop has closed, or the stack is full. The members report their own failures from here on.
            owner.loop.onLoop(this::cancelMembers);
            failures.add(cannotWait);
        }
    }

    private void throwFirstFailure() {
        if (failures.isEmpty()) {
            return;
        }
        if (heir != null) {
            failures.addAll(heir.claim());
        }
        Throwable first = failures.get(0);
        Throwables.suppressAll(first, failures);
        if (first.getSuppressed().length == 0) {
            logUnsuppressed(first);
        }
        throw Throwables.rethrow(first);
    }

    private void logUnsuppressed(Throwable first) {
        Throwable others = new IllegalStateException("The other failures are suppressed here.", first);
        Throwables.suppressAll(
                others,
                failures.stream().filter(each -> each != first.getCause()).toList());
        if (others.getSuppressed().length > 0) {
            Log.error("A scope has several failures, and the one that it throws has suppression turned off.", others);
        }
    }

    private static IllegalStateException endedException() {
        return new IllegalStateException("This scope has ended, so it can start no task. Start it before the scope's"
                + " body and tasks have ended, or use Async.async for work that outlives them.");
    }

    private final class MembersWait extends Cell {
        MembersWait() {
            super(owner.loop);
        }

        @Override
        String describe() {
            return "the tasks of its scope (" + members.size() + " left)";
        }
    }
}
