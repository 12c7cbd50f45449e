package dev.gyre.test.internal.run;

import dev.gyre.Promise;
import dev.gyre.internal.drive.SimulatedHost.InPlaceCall;
import dev.gyre.internal.drive.SimulatedHost.OwnFuture;
import dev.gyre.spi.Host.Registration;
import dev.gyre.test.internal.schedule.Schedule;
import dev.gyre.test.internal.schedule.Schedule.Work;
import dev.gyre.test.internal.timeline.Event;
import dev.gyre.test.internal.timeline.SourceLine;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Times the work that a loop waits for: latencies, blocking calls and {@code offLoop} bodies. For the thread that holds
 * the loop, or the blocking call which that thread is waiting for.
 */
final class OutsideWork {
    /** A piece of work, with the time at which it began and, in a recorded run, the line and event that began it. */
    private record Started(Work work, long at, @Nullable SourceLine origin, int cause) {}

    private final Schedule schedule;
    private final VirtualTime time;
    private final Budget budget;
    private final @Nullable Recorder recorder;
    private final Consumer<Throwable> fail;
    private @Nullable Runnable endOfCall;

    // Any thread.
    private volatile @Nullable CallThread call;

    OutsideWork(
            Schedule schedule, VirtualTime time, Budget budget, @Nullable Recorder recorder, Consumer<Throwable> fail) {
        this.schedule = schedule;
        this.time = time;
        this.budget = budget;
        this.recorder = recorder;
        this.fail = fail;
    }

    /** Says whether the caller is running a blocking call or an {@code offLoop} body of this loop. Any thread. */
    boolean isInCall() {
        CallThread running = call;
        return running != null && running.isCaller();
    }

    /** See {@link Simulator#latency}. */
    Promise<@Nullable Void> latency(@Nullable Duration atMost, String name, String event) {
        Started started = start(name, atMost);

        // A future, unlike a deferred, tells the loop that work is under way.
        CompletableFuture<@Nullable Void> end = new EndOfWork();
        Registration due = finishLater(started, event, started.origin, () -> end.complete(null));
        var unused = end.whenComplete((nothing, cancelled) -> due.cancel());
        return Promise.<@Nullable Void>from(end);
    }

    /**
     * Plans a blocking call.
     *
     * @param interrupted tells of an interrupt of the test's thread
     */
    void offload(Runnable body, Executor pool, BooleanSupplier interrupted) {
        Started started = start("a blocking call", null);
        atEffect(started, () -> {
            note("a blocking call runs", started.origin, started);
            Runnable tellLoop = runCall(body, pool, interrupted);
            if (tellLoop != null) {
                finishLater(started, "a blocking call returns", null, tellLoop);
            }
        });
    }

    void onCallEnded(Runnable tellLoop) {
        endOfCall = tellLoop;
    }

    InPlaceCall planInPlaceCall(Runnable whenDue) {
        Started started = start("an offLoop body", null);
        atEffect(started, whenDue);
        CallThread thread = new CallThread();
        return new InPlaceCall() {
            @Override
            public void beforeBody() {
                note("an offLoop body runs", started.origin, started);
                call = thread;
                thread.enter(fail);
            }

            @Override
            public void afterBody(Runnable whenEnded) {
                thread.leave();
                call = null;
                if (recorder != null) {
                    recorder.onEndOfOffLoopBody();
                }
                finishLater(started, "an offLoop body returns", started.origin, whenEnded);
            }
        };
    }

    private Started start(String name, @Nullable Duration atMost) {
        int cause = recorder == null ? Event.NO_CAUSE : recorder.onWorkStarted(name);
        Work work = atMost == null
                ? schedule.unstatedWork()
                : schedule.latency(Math.max(0, TimeUnit.NANOSECONDS.convert(atMost)));
        return new Started(work, time.now(), recorder == null ? null : recorder.origin(), cause);
    }

    private void atEffect(Started started, Runnable action) {
        long effect = VirtualTime.after(started.at, schedule.effectWithin(started.work.duration()));
        time.addWork(effect, effect, action);
    }

    private Registration finishLater(Started started, String event, @Nullable SourceLine origin, Runnable tellLoop) {
        Work work = started.work;
        long due = VirtualTime.after(started.at, work.duration());
        return time.addWork(due, VirtualTime.after(started.at, work.limit()), () -> {
            note(event, origin, started);
            schedule.onFinished(work);
            tellLoop.run();
        });
    }

    /** Runs a blocking call, and gives the step that tells the loop its result, or null if it has not ended. */
    private @Nullable Runnable runCall(Runnable body, Executor pool, BooleanSupplier interrupted) {
        budget.onSwitch();
        CallThread thread = new CallThread();
        call = thread;
        Throwable problem;
        try {
            thread.start(pool, body);
            problem = thread.awaitEnd(interrupted);
        } catch (InterruptedException | OutOfMemoryError e) {
            problem = e;
        }
        call = null;
        if (problem != null) {
            fail.accept(problem);
            return null;
        }
        return endOfCall;
    }

    private void note(String event, @Nullable SourceLine origin, Started started) {
        if (recorder != null) {
            recorder.onOutside(event, origin, started.cause);
        }
    }

    private static final class EndOfWork extends OwnFuture {
        @Override
        public String toString() {
            return "a simulated latency";
        }
    }
}
