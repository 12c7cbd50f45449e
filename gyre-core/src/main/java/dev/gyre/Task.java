package dev.gyre;

import dev.gyre.Cancellation.Cause;
import dev.gyre.internal.thread.CarriedThread;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * A body with a thread of its own, the promise of its result, and the waiter with which it awaits. Its fields belong to
 * the thread that holds the loop; a dump reads them from anywhere.
 *
 * <p>Cancelling a task does not settle it. It only makes the task's awaits throw, and the body decides the outcome.
 */
class Task<T extends @Nullable Object> extends Promise<T> implements Runnable {
    @Nullable
    Thread thread;

    /** Null if the task is not carried. */
    @Nullable
    CarriedThread carried;

    @Nullable
    TaskGroup group;

    boolean started;
    long serial;
    long bornAt;

    /** This task's place in the loop's {@link TaskList}. */
    int slot = -1;

    private @Nullable String name;
    private @Nullable Callable<?> body;
    private @Nullable Cause cancelledBecause;
    private @Nullable Block innermost;

    Task(Loop loop, @Nullable String name) {
        super(loop);
        this.name = name;
    }

    /** Makes a task that has yet to be started. Any thread. */
    static <T extends @Nullable Object> Task<T> create(Loop loop, @Nullable String name, Callable<? extends T> body) {
        Objects.requireNonNull(body, "body");
        Task<T> task = new Task<>(loop, name);
        task.body = loop.runner.wrapTask(loop.inContext(body));
        loop.switcher.prepare(task, name);
        return task;
    }

    /** Gives the caller's task, or explains why {@code construct} cannot be used here. */
    static Task<?> require(String construct) {
        Loop loop = CurrentLoop.find();
        Task<?> task = loop == null ? null : loop.callersTask();
        if (task == null) {
            throw new IllegalStateException(construct + " needs a task, because it may suspend, and was called "
                    + (loop != null && loop.isHeldByCaller() ? "in a handler" : "outside any task")
                    + ". Move this code into Async.async(...) or Async.run(...).");
        }
        return task;
    }

    @Override
    public final void run() {
        Object outcome;
        try {
            outcome = fulfilment(Objects.requireNonNull(body).call());
        } catch (Throwable thrown) {
            outcome = rejectionFor(thrown);
        }
        CarriedThread carrier = carried;
        try {
            end(outcome);
        } finally {
            loop.switcher.exit(carrier);
        }
    }

    /** Suspends until {@code promise} has settled, and gives its outcome. Called by this task. */
    final Object awaitOutcome(Cell promise) throws InterruptedException {
        Cell awaited = Mirror.on(loop, promise);
        if (isCancelledHere()) {
            throw giveWayAndUnwind(awaited);
        }
        Object outcome = awaited.peek();
        if (outcome != null) {
            return outcome;
        }
        waitFor(awaited);
        outcome = isCancelledHere() ? null : takeOutcome();
        if (outcome == null) {
            detach();
            throw unwinding();
        }
        return outcome;
    }

    /** Says why awaits throw at this point of the body, if they do. */
    final @Nullable Cause cancellation() {
        return cancellationIn(innermost);
    }

    // Every await asks this, and HotSpot does not inline a method whose signature names a class not yet loaded.
    private boolean isCancelledHere() {
        return (innermost == null ? cancelledBecause : innermost.cancelledBecause) != null;
    }

    /** As {@link #cancellation}, for code that is directly in {@code block}, or in no block. */
    final @Nullable Cause cancellationIn(@Nullable Block block) {
        return block == null ? cancelledBecause : block.cancelledBecause;
    }

    /** Gives the heir of the cancellation that is in force at this point of the body, if there is one. */
    final @Nullable Heir heir() {
        Cause cause = cancellation();
        return cause == null ? null : cause.heir();
    }

    final CancellationException unwinding() {
        return new CancellationException("The task was cancelled. "
                + Objects.requireNonNull(cancellation()).message());
    }

    final void enter(Block block) {
        block.outer = innermost;
        block.cancelledBecause = block.shields ? null : cancellation();
        if (innermost != null) {
            innermost.inner = block;
        }
        innermost = block;
    }

    final void leave(Block block) {
        innermost = block.outer;
        if (innermost != null) {
            innermost.inner = null;
        }
    }

    /** Cancels one open block, and wakes this task if it is suspended within reach of that. */
    final void cancelBlock(Block block, String why, @Nullable Heir heir) {
        Cancellation walk = new Cancellation(heir);
        boolean wasCancelled = isCancelledHere();
        block.cancel(walk, new Cause(why, heir));
        boolean woken = !wasCancelled && stopWaiting(walk);
        walk.finish();
        if (woken) {
            loop.ready.add(this);
        }
    }

    /** Settles the promise and lets go of everything else. */
    final void end(Object outcome) {
        if (isPending()) {
            settleAndCleanUp(outcome);
        }
    }

    final boolean takesBaton() {
        return carried == null && !(this instanceof RootTask);
    }

    void suspend() throws InterruptedException {
        loop.switcher.suspend(this);
    }

    @Override
    final void begin() {
        enlist();
        loop.ready.add(this);
    }

    final void enlist() {
        bornAt = loop.turn.roughlyNow();
        loop.tasks.add(this);
    }

    @Override
    final void fire() {
        if (isPending()) {
            loop.switcher.run(this);
        }
    }

    @Override
    final boolean stop(Cancellation walk, Rejection why) {
        if (!started) {
            record(why);
            return true;
        }
        boolean wasCancelled = isCancelledHere();
        Cause cause = new Cause(why.message(), walk.heir);
        if (cancelledBecause == null) {
            cancelledBecause = cause;
        }
        Block outermost = innermost;
        while (outermost != null && outermost.outer != null) {
            outermost = outermost.outer;
        }
        if (walk.heir != null && cancelledBecause == cause) {
            for (Block block = outermost; block != null; block = block.inner) {
                block.announceFailures(walk.heir);
            }
        }
        if (outermost != null && !outermost.shields) {
            outermost.cancel(walk, cause);
        }
        return !wasCancelled && stopWaiting(walk);
    }

    @Override
    final void release() {
        if (isPending()) {
            loop.ready.add(this);
        } else {
            super.release();
        }
    }

    @Override
    final void cleanUp() {
        loop.tasks.remove(this);
        TaskGroup owner = group;
        thread = null;
        carried = null;
        group = null;
        name = null;
        body = null;
        cancelledBecause = null;
        innermost = null;
        if (owner != null) {
            owner.onEnded(this);
        }
    }

    @Override
    final void refuse(Rejection why) {
        thread = null;
        carried = null;
        body = null;
        record(why);
    }

    @Override
    final String describe() {
        String given = name;
        return given == null ? "task #" + serial : "task \"" + given + "\"";
    }

    private Rejection rejectionFor(Throwable thrown) {
        if (cancelledBecause != null && Throwables.isMereCancellation(thrown)) {
            return Rejection.cancelled((CancellationException) thrown);
        }
        Rejection failure = Rejection.failure(thrown);
        Heir heir = heir();
        if (heir != null) {
            heir.onFailed(this, failure);
        }
        return failure;
    }

    private boolean stopWaiting(Cancellation walk) {
        if (!isCancelledHere()) {
            return false;
        }
        if (previous == null) {
            walk.overtake(source);
            return false;
        }
        walk.leave(this);
        return true;
    }

    private void waitFor(Cell pending) throws InterruptedException {
        pending.attach(this);
        try {
            suspend();
        } catch (Throwable couldNotSuspend) {
            detach();
            throw couldNotSuspend;
        }
    }

    // Without the pause, a body that catches the exception and tries again would never let go of the loop.
    private CancellationException giveWayAndUnwind(Cell unwanted) throws InterruptedException {
        Cancellation.forgo(unwanted, heir());
        waitFor(loop.start(new Idle(loop)));
        detach();
        return unwinding();
    }
}
