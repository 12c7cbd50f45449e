package dev.gyre.test;

import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.internal.Authority;
import dev.gyre.http.internal.Network;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.test.Schedule.Work;
import java.net.http.HttpRequest;
import java.nio.channels.SelectableChannel;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The host of one simulated run. Its fields belong to the thread that holds the loop, or to the blocking call which
 * that thread is waiting for, unless they say otherwise.
 */
final class Simulator implements SimulatedHost {
    private static final int TURNS_BEFORE_BUSY = 64;

    // Any thread.
    private static final Map<EventLoop, Simulator> RUNNING = new ConcurrentHashMap<>();

    static {
        Network.guardWith(Simulator::refuseIfSimulated);
    }

    private final Schedule schedule;
    private final SeededRandom random;
    private final Budget budget;
    private final @Nullable Trace trace;
    private final Timeline timeline;
    private final RealWork realWork = new RealWork();
    private final EventLoop loop;
    private @Nullable Controls controls;
    private @Nullable Runnable endOfCall;
    private long stepsToFailure = -1;
    private boolean aborted;

    // Any thread.
    private final Queue<Runnable> callbacks = new ConcurrentLinkedQueue<>();
    private final AtomicReference<@Nullable Throwable> verdict = new AtomicReference<>();
    private volatile @Nullable CallThread call;

    Simulator(Schedule schedule, SeededRandom random, Budget budget, @Nullable Trace trace) {
        this.schedule = schedule;
        this.random = random;
        this.budget = budget;
        this.trace = trace;
        this.timeline = new Timeline(schedule);
        EventLoop.Builder builder = EventLoop.builder().name("simulation");
        if (trace != null) {
            builder.context(trace::notingOrigin);
        }
        this.loop = builder.on(this);
    }

    static Simulator inDefaultOrder() {
        return new Simulator(Schedule.DEFAULT_ORDER, new SeededRandom(0), Budget.configured(), null);
    }

    static Simulator seeded(long seed, @Nullable Trace trace) {
        // Two streams, so that code which draws a random number does not shift the schedule's own.
        SeededRandom forSchedule = new SeededRandom(seed);
        SeededRandom forCode = new SeededRandom(forSchedule.nextLong());
        return new Simulator(new PrioritySchedule(forSchedule), forCode, Budget.configured(), trace);
    }

    /** Gives the simulator that runs {@code loop}, if one does. Any thread. */
    static @Nullable Simulator of(EventLoop loop) {
        return RUNNING.get(loop);
    }

    <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        RUNNING.put(loop, this);
        T result;
        try {
            result = Objects.requireNonNull(controls).<T>runInPlace(() -> this.<T>runBody(body));
        } catch (Throwable thrown) {
            markFailure();
            throwVerdict(thrown);
            realWork.explain(thrown);
            throw thrown;
        } finally {
            RUNNING.remove(loop);
        }
        throwVerdict(null);
        return result;
    }

    void run(CheckedRunnable body) throws Exception {
        Objects.requireNonNull(body, "body");
        this.<@Nullable Void>run(() -> {
            body.run();
            return null;
        });
    }

    @Nullable
    Throwable failureOf(CheckedRunnable body) {
        try {
            run(body);
            return null;
        } catch (Throwable failure) {
            return failure;
        }
    }

    /** Gives the number of steps before the run failed, without those of closing the loop. */
    long stepsToFailure() {
        return stepsToFailure;
    }

    /** Fails the run, whatever its body does, at the end of this turn. The first reason counts. Any thread. */
    void fail(Throwable reason) {
        verdict.compareAndSet(null, reason);
    }

    void onFakeExchange() {
        realWork.onFakeExchange();
    }

    /**
     * Starts outside work on {@code loop}, simulated or not.
     *
     * @param atMost null for as long as a blocking call takes
     * @param event what a trace calls the work's end
     */
    static Promise<@Nullable Void> latency(EventLoop loop, @Nullable Duration atMost, String event) {
        Simulator simulator = of(loop);
        if (simulator == null) {
            return loop.delay(atMost == null ? Duration.ZERO : atMost);
        }
        return simulator.startWork(atMost, event);
    }

    private Promise<@Nullable Void> startWork(@Nullable Duration atMost, String event) {
        Work work = atMost == null
                ? schedule.unstatedWork()
                : schedule.latency(Math.max(0, TimeUnit.NANOSECONDS.convert(atMost)));
        String description = trace == null ? event : event + Trace.origin();

        // A future, unlike a deferred, tells the loop that work is under way.
        CompletableFuture<@Nullable Void> end = new EndOfWork();
        Registration due = finishLater(work, timeline.now(), description, () -> end.complete(null));
        var unused = end.whenComplete((nothing, cancelled) -> due.cancel());
        return Promise.<@Nullable Void>from(end);
    }

    @Override
    public void attach(Controls given) {
        controls = given;
    }

    @Override
    public long nanoTime() {
        return timeline.now();
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public void execute(Runnable callback) {
        callbacks.add(callback);
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        return timeline.addAlarm(delayNanos, callback);
    }

    @Override
    public void offload(Runnable body) {
        Work work = schedule.unstatedWork();
        long start = timeline.now();
        long effect = Timeline.after(start, schedule.effectWithin(work.duration()));
        timeline.addWork(effect, effect, () -> {
            Runnable tellLoop = runCall(body);
            if (tellLoop != null) {
                finishLater(work, start, "a blocking call returns", tellLoop);
            }
        });
    }

    @Override
    public InPlaceCall planInPlaceCall(Runnable whenDue) {
        Work work = schedule.unstatedWork();
        long start = timeline.now();
        long effect = Timeline.after(start, schedule.effectWithin(work.duration()));
        String origin = trace == null ? "" : Trace.origin();
        timeline.addWork(effect, effect, whenDue);
        CallThread thread = new CallThread();
        return new InPlaceCall() {
            @Override
            public void beforeBody() {
                note(() -> "an offLoop body runs" + origin);
                call = thread;
                thread.enter(Simulator.this::fail);
            }

            @Override
            public void afterBody(Runnable whenEnded) {
                thread.leave();
                call = null;
                finishLater(work, start, "an offLoop body returns" + origin, whenEnded);
            }
        };
    }

    @Override
    public void onCallEnded(Runnable tellLoop) {
        endOfCall = tellLoop;
    }

    @Override
    public Watch watch(SelectableChannel channel, IntConsumer onReady) {
        throw new IllegalStateException("A simulation cannot wait for a real channel, because real I/O neither follows"
                + " virtual time nor repeats. Use a fake with Simulation.latency, or test this in real time.");
    }

    @Override
    public void beforeStep(Supplier<String> description) {
        budget.onStep();
        timeline.passWithinTurn(schedule.beforeStep());
        note(description);
    }

    @Override
    public void beforeTaskSwitch() {
        budget.onSwitch();
    }

    @Override
    public void onForeignWait(BooleanSupplier isPending) {
        realWork.onForeignWait(isPending);
    }

    @Override
    public void onOutsideCall() {
        CallThread running = call;
        if (running == null || !running.isCaller()) {
            fail(new IllegalStateException(
                    "Thread \"" + Thread.currentThread().getName() + "\" called into a simulation from outside; the"
                            + " stack trace is its own. No seed can repeat what real I/O or another thread does."
                            + " Use FakeHttp, Simulation.latency or Async.blocking in its place, or test this in"
                            + " real time."));
        }
    }

    @Override
    public void beforeOutsideWait() {
        throw new IllegalStateException(
                "A blocking call, an offLoop body or another thread tried to wait for a promise of a simulation,"
                        + " whose loop does not run meanwhile. Await it in a task and pass the value in, or "
                        + "test this in real"
                        + " time.");
    }

    @Override
    public void poll() {
        budget.onTurn();
        if (budget.busyTurns() > TURNS_BEFORE_BUSY) {
            timeline.passBetweenTurns(schedule.busyTurn());
        }
        String overrun = budget.overrun();
        if (overrun != null) {
            fail(new IllegalStateException(overrun + "\n" + loop.dump()));
        }
        while (letsTimePass() && timeline.runNextDue()) {}
        for (Runnable callback = callbacks.poll(); callback != null; callback = callbacks.poll()) {
            callback.run();
        }
        Throwable reason = verdict.get();
        if (reason != null && !aborted) {
            aborted = true;
            markFailure();
            Objects.requireNonNull(controls).abort(reason);
        }
    }

    @Override
    public boolean await() {
        if (letsTimePass() && callbacks.isEmpty()) {
            long before = timeline.now();
            if (!timeline.jump()) {
                markFailure();
                return false;
            }
            if (timeline.now() > before) {
                budget.onWait();
                realWork.onClockJump();
            }
        }
        poll();
        return true;
    }

    @Override
    public void close() {
        callbacks.clear();
    }

    /** A verdict stops the clock until the run has been aborted. Its clean-ups then need time again. */
    private boolean letsTimePass() {
        return aborted || verdict.get() == null;
    }

    private <T extends @Nullable Object> T runBody(Callable<? extends T> body) throws Exception {
        try {
            return body.call();
        } catch (Throwable thrown) {
            markFailure();
            throw thrown;
        } finally {
            budget.onEndOfBody();
        }
    }

    private Registration finishLater(Work work, long start, String description, Runnable tellLoop) {
        return timeline.addWork(Timeline.after(start, work.duration()), Timeline.after(start, work.limit()), () -> {
            note(() -> description);
            schedule.onFinished(work);
            tellLoop.run();
        });
    }

    /** Runs a blocking call, and gives the step that tells the loop its result, or null if it has not ended. */
    private @Nullable Runnable runCall(Runnable body) {
        note(() -> "a blocking call runs");
        budget.onSwitch();
        CallThread thread = new CallThread();
        call = thread;
        Throwable problem;
        try {
            thread.start(SimulatedHost.super::offload, body);
            problem = thread.awaitEnd(Objects.requireNonNull(controls)::takeInterrupt);
        } catch (InterruptedException | OutOfMemoryError e) {
            problem = e;
        }
        call = null;
        if (problem != null) {
            fail(problem);
            return null;
        }
        return endOfCall;
    }

    private void note(Supplier<String> description) {
        if (trace != null && stepsToFailure < 0) {
            trace.add(budget.steps(), timeline.now(), description);
        }
    }

    private void markFailure() {
        if (stepsToFailure < 0) {
            stepsToFailure = budget.steps();
            if (trace != null) {
                trace.closeLine();
            }
        }
    }

    /** Throws a verdict that came too late to abort the run, and so is not what it threw. */
    private void throwVerdict(@Nullable Throwable thrown) throws Exception {
        Throwable reason = verdict.get();
        if (reason == null || reason == thrown) {
            return;
        }
        markFailure();
        if (thrown != null && thrown.getCause() != reason) {
            reason.addSuppressed(thrown);
        }
        if (reason instanceof Error error) {
            throw error;
        }
        throw (Exception) reason;
    }

    private static void refuseIfSimulated(HttpRequest request) {
        Simulator simulator = of(EventLoop.current());
        if (simulator != null) {
            String explanation = "A simulation cannot send a request to "
                    + Authority.of(request.uri()).host()
                    + " over a real transport, because real I/O neither follows virtual time nor repeats. Use"
                    + " Http.using(a FakeHttp), or test this in real time.";
            simulator.fail(new IllegalStateException(explanation));
            // Not the same object: the run's failure may get the request's as a suppressed one.
            throw new IllegalStateException(explanation);
        }
    }

    private static final class EndOfWork extends OwnFuture {
        @Override
        public String toString() {
            return "a simulated latency";
        }
    }
}
