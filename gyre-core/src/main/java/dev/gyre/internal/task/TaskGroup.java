package dev.gyre.internal.task;

import dev.gyre.CheckedFunction;
import dev.gyre.internal.event.Idle;
import dev.gyre.internal.failure.Log;
import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cancellation.Cause;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.promise.PromiseLoop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The block of {@code Async.scope}, and the tasks that it waits for. It is not their consumer, so one that loses a race
 * is cancelled as any other. For the thread that holds the loop.
 */
public final class TaskGroup extends Block {
    private static final String SIBLING_FAILED = "Something else in its scope has failed.";
    private static final int ENDED = -1;

    final Task owner;
    private final PromiseLoop loop;

    // Any thread: the tasks that other threads have started and the loop has yet to hear of, or ENDED.
    private final AtomicInteger arriving = new AtomicInteger();

    private final Set<Task> members = new LinkedHashSet<>();
    private final List<Throwable> failures = new ArrayList<>(0);
    private @Nullable String membersCancelledBecause;
    private boolean cutShort;
    private @Nullable OvertakenFailures overtaken;
    private @Nullable Cell emptied;

    // Any thread, under this object's lock. Newest first, and null once they are being closed.
    private @Nullable Deque<AutoCloseable> resources = new ArrayDeque<>(0);

    private TaskGroup(Task owner) {
        super(false);
        this.owner = owner;
        this.loop = owner.loop();
    }

    public static <T extends @Nullable Object> T run(Task owner, CheckedFunction<TaskGroup, ? extends T> body)
            throws Exception {
        TaskGroup group = new TaskGroup(owner);
        owner.enter(group);
        group.membersCancelledBecause = group.cancelledBecause == null ? null : group.cancelledBecause.message();
        Object outcome;
        try {
            outcome = Cell.fulfilment(body.apply(group));
        } catch (Throwable thrown) {
            outcome = Rejection.failure(thrown);
            if (group.cancelledBecause == null || !Throwables.isMereCancellation(thrown)) {
                group.fail(thrown);
            }
        }
        try {
            group.awaitMembers();
            group.awaitCancelledMaps(owner);
        } catch (Throwable cannotWait) {
            group.failures.add(cannotWait);
        } finally {
            group.arriving.set(ENDED);
            owner.leave(group);
        }
        Throwable thrown = group.firstFailure();
        if (thrown == null && outcome instanceof Rejection unwound) {
            thrown = unwound.see();
        } else if (thrown == null && group.cutShort && owner.cancellation() != null) {
            thrown = owner.unwinding();
        }
        thrown = group.closeResources(thrown);
        if (thrown != null) {
            throw Throwables.rethrow(thrown);
        }
        return Cell.<T>valueOf(outcome);
    }

    /** Any thread. */
    public void own(AutoCloseable resource) {
        synchronized (this) {
            if (resources != null) {
                resources.push(resource);
                return;
            }
        }
        IllegalStateException tooLate = new IllegalStateException(
                "This scope has ended, so the resource has been closed at once. Call own before the "
                        + "scope's body and tasks have ended.");
        try {
            resource.close();
        } catch (Throwable thrown) {
            tooLate.addSuppressed(thrown);
        }
        throw tooLate;
    }

    /** Any thread. */
    public Task start(@Nullable String name, Callable<?> body) {
        Task task = Task.of(owner.tasks, name, body);
        if (addArriving(1) == ENDED) {
            throw endedException();
        }
        loop.noteIfCleanUp(task);
        if (!loop.onLoop(() -> admit(task))) {
            task.refuse(loop.refusal());
        }
        return task;
    }

    /** Any thread. */
    public void cancelMembers() {
        loop.onLoop(() -> {
            Cancellation walk = new Cancellation(null);
            stopMembers(walk, "Its scope was cancelled.");
            walk.finish();
        });
    }

    boolean isCancellingMembers() {
        return membersCancelledBecause != null;
    }

    boolean isAwaitedBy(Task task) {
        return emptied != null && task.source() == emptied;
    }

    List<Task> members() {
        return List.copyOf(members);
    }

    void onEnded(Task member) {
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
    void announceFailures(OvertakenFailures outer) {
        failures.forEach(outer::expect);
        if (overtaken != null) {
            overtaken.announceTo(outer);
        }
    }

    private int addArriving(int change) {
        return arriving.updateAndGet(count -> count == ENDED ? ENDED : count + change);
    }

    private void admit(Task task) {
        if (addArriving(-1) == ENDED) {
            task.end(Rejection.failure(endedException()));
        } else if (membersCancelledBecause != null) {
            cutShort = true;
            Cancellation.cancel(task, membersCancelledBecause);
        } else if (task.isPending()) {
            task.group = this;
            members.add(task);
            loop.admit(task);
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
        if (overtaken == null) {
            overtaken = new OvertakenFailures();
        }
        owner.cancelBlock(this, SIBLING_FAILED, overtaken);
    }

    private void awaitMembers() throws Exception {
        try {
            while (!members.isEmpty() || !arriving.compareAndSet(0, ENDED)) {
                Cell wait = members.isEmpty() ? (Cell) loop.start(new Idle(loop)) : membersWait();
                emptied = wait;
                try {
                    Block.shield(owner, () -> owner.awaitOutcome(wait));
                } catch (InterruptedException abortsTheRun) {
                    // The loop is closing, which cancels the members and bounds this wait.
                    failures.add(abortsTheRun);
                }
            }
        } catch (Throwable cannotWait) {
            // The loop has closed, or the stack is full. The members report their own failures from here on.
            cancelMembers();
            failures.add(cannotWait);
        }
    }

    private @Nullable Throwable firstFailure() {
        if (failures.isEmpty()) {
            return null;
        }
        if (overtaken != null) {
            failures.addAll(overtaken.claim());
        }
        Throwable first = failures.get(0);
        Throwables.suppressAll(first, failures);
        if (first.getSuppressed().length == 0) {
            logUnsuppressed(first);
        }
        return first;
    }

    /** Gives what the scope must throw, as try-with-resources would after a block that threw {@code earlier}. */
    private @Nullable Throwable closeResources(@Nullable Throwable earlier) {
        Deque<AutoCloseable> owned;
        synchronized (this) {
            owned = Objects.requireNonNull(resources);
            resources = null;
        }
        Throwable thrown = earlier;
        for (AutoCloseable resource : owned) {
            try {
                Block.cleanUp(owner, Handlers.returningNull(resource::close));
            } catch (Throwable ofClose) {
                if (thrown == null) {
                    thrown = ofClose;
                } else {
                    Throwables.suppress(thrown, ofClose);
                }
            }
        }
        return thrown;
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

    private Cell membersWait() {
        return new Cell(loop) {
            @Override
            public List<Task> awaited() {
                return members();
            }

            @Override
            public boolean needsAllAwaited() {
                return true;
            }

            @Override
            public String describe() {
                return "the tasks of its scope (" + members.size() + " left)";
            }
        };
    }
}
