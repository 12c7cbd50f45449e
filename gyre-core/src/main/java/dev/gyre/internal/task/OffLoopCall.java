package dev.gyre.internal.task;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.Handlers;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * What a task waits for while its own thread runs the body of {@code Async.offLoop}. A cancellation does not end that
 * wait, and goes to the body instead.
 */
public final class OffLoopCall extends Cell {
    final BlockingBody blocking;
    private final Task task;

    private OffLoopCall(Task task, BlockingBody blocking) {
        super(task.loop());
        this.task = task;
        this.blocking = blocking;
    }

    public static <T extends @Nullable Object> T call(Callable<? extends T> body) throws Exception {
        Loop loop = CurrentLoop.find();
        if (loop != null && loop.callersStep() instanceof Task task) {
            if (loop.simulator != null) {
                loop.simulator.beforeAwait(task, null);
            }
            task.unwindIfCancelled();
            BlockingBody blocking = new BlockingBody(/* isInTask= */ true);
            Callable<?> run = () -> blocking.<T>run(body);
            return OffLoopCall.<T>result(
                    task,
                    blocking,
                    loop.simulator == null
                            ? new OffLoopCall(task, blocking).runAway(run)
                            : simulate(loop.simulator, task, blocking, run));
        }
        if ((loop != null && loop.isHeldByCaller())
                || (CurrentLoop.isAnyHostThread() && BlockingBody.current() == null)) {
            throw new IllegalStateException("Async.offLoop was called in a handler or a host's callback, which has no"
                    + " thread of its own to block. Move this code into Async.async(...), or use Async.blocking(...).");
        }
        return body.call();
    }

    @Override
    public String describe() {
        return "its offLoop body";
    }

    private Object runAway(Callable<?> body) {
        attach(task);
        task.tasks.offLoop++;
        try {
            task.leaveLoop();
        } catch (Throwable couldNotLeave) {
            task.detach();
            end();
            throw couldNotLeave;
        }
        Object outcome = Handlers.call(body);
        task.rejoinLoop(() -> tellLoop(outcome));
        task.detach();
        end();
        if (blocking.wasInterruptedFromOutside(thrownIn(outcome))) {
            task.onInterruptOffLoop();
        }
        return outcome;
    }

    private void tellLoop(Object outcome) {
        Runnable reportIfGivenUp = () -> {
            if (task.peek() != null) {
                blocking.failuresAfterCancel(thrownIn(outcome)).forEach(loop.failures::reportAbandoned);
            }
        };
        if (!loop.post(() -> {
            end();
            reportIfGivenUp.run();
        })) {
            reportIfGivenUp.run();
        }
    }

    private void end() {
        if (isPending()) {
            task.tasks.offLoop--;
            settle(fulfilment(null));
        }
    }

    /** The body is one step, with the loop stopped. The time that it takes passes before and after that step. */
    private static Object simulate(SimulatedHost simulator, Task task, BlockingBody blocking, Callable<?> body)
            throws InterruptedException {
        OffLoopCall before = new OffLoopCall(task, blocking);
        SimulatedHost.InPlaceCall plan = simulator.planInPlaceCall(before::end);
        before.suspend();
        OffLoopCall after = new OffLoopCall(task, blocking);
        CurrentLoop away = CurrentLoop.enter(task.loop());
        plan.beforeBody();
        Object outcome = Handlers.call(body);
        plan.afterBody(after::end);
        away.leave();
        after.suspend();
        return outcome;
    }

    private void suspend() throws InterruptedException {
        task.tasks.offLoop++;
        task.waitFor(this);
        task.detach();
    }

    @SuppressWarnings("TypeParameterUnusedInFormals")
    private static <T extends @Nullable Object> T result(Task task, BlockingBody blocking, Object outcome) {
        Throwable thrown = thrownIn(outcome);
        if (blocking.wasCancelled() && thrown != null) {
            CancellationException unwinding = task.unwinding();
            if (blocking.isAnsweredBy(thrown)) {
                unwinding.initCause(thrown);
            }
            Throwables.suppressAll(unwinding, blocking.failuresAfterCancel(thrown));
            throw unwinding;
        }
        if (blocking.wasCancelled()) {
            blocking.failuresAfterCancel(null).forEach(task.loop().failures::reportAbandoned);
        }
        return Handlers.<T>unwrap(outcome);
    }

    private static @Nullable Throwable thrownIn(Object outcome) {
        return outcome instanceof Rejection rejection ? rejection.reason() : null;
    }
}
