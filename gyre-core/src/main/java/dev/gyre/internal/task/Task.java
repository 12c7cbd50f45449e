package dev.gyre.internal.task;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.event.Idle;
import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.flight.Flight;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cancellation.Cause;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.ContextCall;
import dev.gyre.internal.promise.RemotePromise;
import dev.gyre.internal.thread.Baton;
import dev.gyre.internal.thread.CarriedThread;
import dev.gyre.spi.Host;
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
public class Task extends Cell implements Loop.ThreadedStep {
    final Tasks tasks;

    @Nullable
    Thread thread;

    /** Null if the task is not carried. */
    @Nullable
    CarriedThread carried;

    @Nullable
    TaskGroup group;

    public boolean started;

    /** This task starts and waits for those of a {@code map}. */
    boolean feedsMap;

    /** This task was started by no work of its loop, so a drain refuses it. Set before the loop hears of it. */
    boolean isFromOutside;

    public long bornAt;
    long serial;

    /** This task's place in the loop's {@link Tasks}. */
    int slot = -1;

    private Flight.@Nullable Span life;
    private @Nullable String name;
    private @Nullable Callable<?> body;
    private @Nullable Cause cancelledBecause;

    @Nullable
    Block innermost;

    Task(Tasks tasks, @Nullable String name) {
        super(tasks.loop);
        this.tasks = tasks;
        this.name = name;
    }

    /** Makes a task that has yet to be started. Any thread. */
    public static Task of(Tasks tasks, @Nullable String name, Callable<?> body) {
        Callable<?> inContext = tasks.loop.inContext(Objects.requireNonNull(body, "body"));
        Host host = tasks.loop.host;
        Task task = new Task(tasks, name);
        task.body = host instanceof DrivenHost ? inContext : ContextCall.around(host::wrapTask, inContext);
        tasks.switcher.prepare(task, name);
        return task;
    }

    /** Gives the caller's task, or explains why {@code construct} cannot be used here. */
    public static Task require(String construct) {
        Loop loop = CurrentLoop.find();
        if (loop != null && loop.callersStep() instanceof Task task) {
            return task;
        }
        boolean inHandler = loop != null && loop.isHeldByCaller();
        BlockingBody blocking = BlockingBody.current();
        if (!inHandler && blocking != null && blocking.isInTask) {
            throw new IllegalStateException(construct + " needs a task that is on its loop, and was called in the body"
                    + " of Async.offLoop. Move this call out of that body, or around it.");
        }
        throw new IllegalStateException(construct + " needs a task, because it may suspend, and was called "
                + (inHandler
                        ? "in a handler"
                        : blocking != null ? "in blocking code, outside any task" : "outside any task")
                + ". Move this code into Async.async(...) or Async.run(...).");
    }

    /** Runs on the task's own thread. */
    final void runBody() {
        Object outcome;
        try {

            if (carried == null) {
                Baton.rehearse();
            }
            CurrentLoop.onTaskStart(loop);
            outcome = fulfilment(Objects.requireNonNull(body).call());
        } catch (Throwable thrown) {
            outcome = rejectionFor(thrown);
        }
        CarriedThread carrier = carried;
        try {
            end(outcome);
        } finally {
            tasks.switcher.exit(carrier);
        }
    }

    /** Suspends until {@code promise} has settled, and gives its outcome. Called by this task. */
    final Object awaitOutcome(Cell promise) throws InterruptedException {
        Cell awaited = RemotePromise.on(loop, promise);
        if (loop.simulator != null) {
            loop.simulator.beforeAwait(this, awaited);
        }
        if (isCancelledHere()) {
            Cancellation walk = new Cancellation(overtaken());
            walk.origin = origin();
            walk.forgo(awaited);
            throw giveWayAndUnwind();
        }
        // The plain read comes first, since the other keeps HotSpot from moving anything past it.
        Object outcome = awaited.outcome();
        if (outcome == null) {
            outcome = awaited.peek();
        }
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

    /** Acts as an await of something that has settled. */
    final void unwindIfCancelled() throws InterruptedException {
        if (isCancelledHere()) {
            throw giveWayAndUnwind();
        }
    }

    /** Any thread. */
    public final boolean isOffLoop() {
        return source instanceof OffLoopCall;
    }

    /** Gives this task's wait at a gate, if it is in one. Any thread. */
    public final GateLedger.@Nullable Visit gateWait() {
        return tasks.atGates.get(this);
    }

    /** Gives the task in whose scope this one runs, if any. */
    public final @Nullable Task parent() {
        return group == null ? null : group.owner;
    }

    /** Says whether the whole task is cancelled, as opposed to a block in it. */
    public final boolean isCancelled() {
        return cancelledBecause != null;
    }

    /** Says why awaits throw at this point of the body, if they do. */
    final @Nullable Cause cancellation() {
        return cancellationIn(innermost);
    }

    // Every await asks this, and HotSpot does not inline a method whose signature names a class not yet loaded.
    public final boolean isCancelledHere() {
        return (innermost == null ? cancelledBecause : innermost.cancelledBecause) != null;
    }

    /** As {@link #cancellation}, for code that is directly in {@code block}, or in no block. */
    final @Nullable Cause cancellationIn(@Nullable Block block) {
        return block == null ? cancelledBecause : block.cancelledBecause;
    }

    /** Gives what gathers failures for the cancellation in force at this point of the body, if anything does. */
    final @Nullable OvertakenFailures overtaken() {
        Cause cause = cancellation();
        return cause == null ? null : cause.overtaken();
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
    final void cancelBlock(Block block, String why, @Nullable OvertakenFailures overtaken) {
        Cancellation walk = new Cancellation(overtaken);
        boolean wasCancelled = isCancelledHere();
        block.cancel(walk, new Cause(why, overtaken));
        boolean woken = !wasCancelled && stopWaiting(walk);
        walk.finish();
        if (woken) {
            loop.ready.add(this);
        }
    }

    /** Ends this task's wait for a cancelled {@code map}. */
    public final void stopAwaitingMap() {
        cancelBlock(Objects.requireNonNull(innermost), "The map waits for this task.", null);
    }

    /** Settles the promise and lets go of everything else. */
    public final void end(Object outcome) {
        if (isPending()) {
            settleAndCleanUp(outcome);
        }
    }

    final boolean takesBaton() {
        return carried == null && !(this instanceof RootTask);
    }

    protected void suspend() throws InterruptedException {
        tasks.switcher.suspend(this);
    }

    /** Gives up the loop, and goes on running. */
    protected void leaveLoop() {
        tasks.switcher.leave(this);
    }

    /** Returns when this task holds the loop again, which {@code announce} asks for. */
    protected void rejoinLoop(Runnable announce) {
        tasks.switcher.rejoin(this, announce);
    }

    /** Hears that something other than a cancel has interrupted this task while it was off the loop. */
    protected void onInterruptOffLoop() {}

    @Override
    public final @Nullable Thread thread() {
        return thread;
    }

    @Override
    protected final boolean isProducer() {
        return true;
    }

    @Override
    protected final void begin() {
        if (isFromOutside && tasks.isDraining) {
            end(tasks.refusal());
            return;
        }
        enlist();
        loop.ready.add(this);
    }

    final void enlist() {
        bornAt = loop.turn.roughlyNow();
        tasks.add(this);
        life = Flight.beginTask();
    }

    @Override
    public final void run() {
        if (isPending()) {
            tasks.switcher.run(this);
        }
    }

    @Override
    protected final boolean stop(Cancellation walk, Rejection why) {
        if (!started) {
            record(why);
            return true;
        }
        if (feedsMap && walk.origin != null) {
            walk.origin.onMapCancelled(this);
        }
        boolean wasCancelled = isCancelledHere();
        Cause cause = new Cause(why.message, walk.overtaken);
        if (cancelledBecause == null) {
            cancelledBecause = cause;
        }
        Block outermost = innermost;
        while (outermost != null && outermost.outer != null) {
            outermost = outermost.outer;
        }
        if (walk.overtaken != null && cancelledBecause == cause) {
            for (Block block = outermost; block != null; block = block.inner) {
                block.announceFailures(walk.overtaken);
            }
        }
        if (outermost != null && !outermost.shields) {
            outermost.cancel(walk, cause);
        }
        return !wasCancelled && stopWaiting(walk);
    }

    @Override
    protected final void release() {
        if (isPending()) {
            loop.ready.add(this);
        } else {
            super.release();
        }
    }

    @Override
    protected final void cleanUp() {
        tasks.remove(this);
        if (life != null) {
            recordLife(life);
        }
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
    protected final void refuse(Rejection why) {
        thread = null;
        carried = null;
        body = null;
        record(why);
    }

    @Override
    public final String describe() {
        String given = name;
        return given == null ? "task #" + serial : "task \"" + given + "\"";
    }

    private void recordLife(Flight.Span span) {
        life = null;
        span.finish(
                loop,
                describe(),
                !(outcome() instanceof Rejection rejection)
                        ? "returned"
                        : rejection.isCancellation ? "cancelled" : "failed");
    }

    private Rejection rejectionFor(Throwable thrown) {
        if (cancelledBecause != null && Throwables.isMereCancellation(thrown)) {
            return Rejection.cancelled((CancellationException) thrown);
        }
        Rejection failure = Rejection.failure(thrown);
        OvertakenFailures overtaken = overtaken();
        if (overtaken != null) {
            overtaken.onFailed(this, failure);
        }
        return failure;
    }

    private boolean stopWaiting(Cancellation walk) {
        if (!isCancelledHere()) {
            return false;
        }
        if (source instanceof OffLoopCall call) {
            call.blocking.cancel();
            return false;
        }
        if (!isLinked()) {
            walk.overtake(source);
            return false;
        }
        Cancellation.Origin origin = origin();
        if (origin != null) {
            walk.origin = origin;
        }
        walk.leave(this);
        return true;
    }

    /** Gives the innermost scope or timeout that this task's cancellation is ending. */
    private Cancellation.@Nullable Origin origin() {
        return innermost != null ? innermost : group != null && group.isCancellingMembers() ? group : null;
    }

    final void waitFor(Cell pending) throws InterruptedException {
        pending.attach(this);
        try {
            suspend();
        } catch (Throwable couldNotSuspend) {
            detach();
            throw couldNotSuspend;
        }
        if (loop.simulator != null) {
            loop.simulator.afterWait(this);
        }
    }

    // Without the pause, a body that catches the exception and tries again would never let go of the loop.
    private CancellationException giveWayAndUnwind() throws InterruptedException {
        waitFor((Cell) loop.start(new Idle(loop)));
        detach();
        return unwinding();
    }
}
