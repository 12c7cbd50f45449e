package dev.gyre.test.internal.run;

import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.internal.Authority;
import dev.gyre.http.internal.Network;
import dev.gyre.internal.drive.LoopProbe;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.schedule.Schedule;
import java.net.http.HttpRequest;
import java.nio.channels.SelectableChannel;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The host of one simulated run. Its fields belong to the thread that holds the loop, or to the blocking call which
 * that thread is waiting for, unless they say otherwise.
 */
public final class Simulator implements SimulatedHost {
    private static final int TURNS_BEFORE_BUSY = 64;

    // Any thread.
    private static final Map<EventLoop, Simulator> RUNNING = new ConcurrentHashMap<>();

    static {
        Network.guardWith(Simulator::refuseIfSimulated);
    }

    private final Course course;
    private final Schedule schedule;
    private final Budget budget;
    private final VirtualTime time;
    private final RealWork realWork = new RealWork();
    private final Rules rules = new Rules();
    private final EventLoop loop;
    private final LoopProbe probe;
    private final @Nullable Recorder recorder;
    private final OutsideWork outside;
    private final Faults faults;
    private @Nullable Controls controls;
    private @Nullable LoopProbe attachedProbe;
    private @Nullable CleanUps cleanUps;
    private long stepsToFailure = -1;
    private boolean aborted;

    // Any thread.
    private final Queue<Runnable> callbacks = new ConcurrentLinkedQueue<>();
    private final AtomicReference<@Nullable Throwable> verdict = new AtomicReference<>();

    public Simulator(Course course) {
        this(course, Budget.configured(), null);
    }

    /** Takes the journal to write, if the run is to be recorded. */
    public Simulator(Course course, Budget budget, @Nullable Journal journal) {
        this.course = course;
        this.schedule = course.timing();
        this.budget = budget;
        this.time = new VirtualTime(schedule);
        this.loop = EventLoop.builder().name("simulation").context(this::wrap).on(this);
        this.probe = Objects.requireNonNull(attachedProbe);
        this.recorder = journal == null ? null : new Recorder(journal, probe, time, budget);
        this.outside = new OutsideWork(schedule, time, budget, recorder, this::fail);
        this.faults = new Faults(course, probe, time, rules, recorder);
        course.attach(this::serialOfRunningTask, recorder == null ? decision -> {} : recorder::onDecision);
    }

    /** Gives the simulator that runs {@code loop}, if one does. Any thread. */
    public static @Nullable Simulator of(EventLoop loop) {
        return RUNNING.get(loop);
    }

    /** Gives the simulator that the caller runs in, if any. Any thread. */
    public static @Nullable Simulator current() {
        return RUNNING.isEmpty() ? null : of(EventLoop.current());
    }

    public <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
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

    public void run(CheckedRunnable body) throws Exception {
        Objects.requireNonNull(body, "body");
        this.<@Nullable Void>run(() -> {
            body.run();
            return null;
        });
    }

    public @Nullable Throwable failureOf(CheckedRunnable body) {
        try {
            run(body);
            return null;
        } catch (Throwable failure) {
            return failure;
        }
    }

    /** Gives the number of steps before the run failed, without those of closing the loop. */
    public long stepsToFailure() {
        return stepsToFailure;
    }

    /** Fails the run, whatever its body does, at the end of this turn. The first reason counts. Any thread. */
    public void fail(Throwable reason) {
        verdict.compareAndSet(null, reason);
    }

    public void onFakeExchange() {
        realWork.onFakeExchange();
    }

    public Course course() {
        return course;
    }

    public Faults faults() {
        return faults;
    }

    /** Starts to keep track of tasks, which costs each step a little. Call it before any has started. */
    public CleanUps watchCleanUps() {
        cleanUps = new CleanUps(probe, callbacks::add);
        return cleanUps;
    }

    public void always(String rule, BooleanSupplier holds) {
        rules.add(rule, holds);
    }

    /**
     * Starts outside work on {@code loop}, simulated or not.
     *
     * @param atMost null for as long as a blocking call takes
     * @param name what a message calls the work
     * @param event what it calls the work's end
     */
    public static Promise<@Nullable Void> latency(
            EventLoop loop, @Nullable Duration atMost, String name, String event) {
        Simulator simulator = of(loop);
        if (simulator == null) {
            return loop.delay(atMost == null ? Duration.ZERO : atMost);
        }
        return simulator.outside.latency(atMost, name, event);
    }

    @Override
    public void attach(Controls given, LoopProbe givenProbe) {
        controls = given;
        attachedProbe = givenProbe;
    }

    @Override
    public long nanoTime() {
        return time.now();
    }

    @Override
    public Clock clock() {
        return new VirtualClock(time, ZoneOffset.UTC);
    }

    @Override
    public RandomGenerator random() {
        return course.random();
    }

    @Override
    public void execute(Runnable callback) {
        callbacks.add(callback);
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        return time.addAlarm(delayNanos, callback);
    }

    @Override
    public void offload(Runnable body) {
        outside.offload(body, SimulatedHost.super::offload, Objects.requireNonNull(controls)::takeInterrupt);
    }

    @Override
    public InPlaceCall planInPlaceCall(Runnable whenDue) {
        return outside.planInPlaceCall(whenDue);
    }

    @Override
    public void onCallEnded(Runnable tellLoop) {
        outside.onCallEnded(tellLoop);
    }

    @Override
    public Watch watch(SelectableChannel channel, IntConsumer onReady) {
        throw new IllegalStateException("A simulation cannot wait for a real channel, because real I/O neither follows"
                + " virtual time nor repeats. Use a fake with Simulation.latency, or test this in real time.");
    }

    @Override
    public void beforeStep(@Nullable Promise<?> task) {
        checkRules();
        budget.onStep();
        time.passWithinTurn(schedule.beforeStep());
        if (recorder != null) {
            recorder.onStep(task);
        }
        if (cleanUps != null) {
            cleanUps.onStep(task);
        }
    }

    @Override
    public void afterTurn() {
        checkRules();
        if (recorder != null) {
            recorder.onEndOfTurn();
        }
        if (cleanUps != null) {
            cleanUps.onEndOfTurn();
        }
    }

    @Override
    public void beforeTimer() {
        if (recorder != null) {
            recorder.onTimer();
        }
    }

    @Override
    public void beforeAwait(Promise<?> task, @Nullable Promise<?> awaited) {
        rules.refuseInARule("await()");
        if (recorder != null) {
            recorder.onAwait(task, awaited);
        }
        faults.beforeAwait(task, awaited);
    }

    @Override
    public void afterWait(Promise<?> task) {
        faults.afterWait(task);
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
    public boolean excuses(Throwable failure) {
        return faults.excuses(failure);
    }

    @Override
    public boolean hasInjected(Throwable failure) {
        return faults.hasInjected(failure);
    }

    @Override
    public void onOutsideCall() {
        if (!outside.isInCall()) {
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
                        + " whose loop does not run meanwhile. Await it in a task and pass the value in, or"
                        + " test this in real time.");
    }

    @Override
    public void poll() {
        budget.onTurn();
        if (budget.busyTurns() > TURNS_BEFORE_BUSY) {
            time.passBetweenTurns(schedule.busyTurn());
        }
        String overrun = budget.overrun();
        if (overrun != null) {
            fail(new IllegalStateException(overrun + "\n" + loop.dump()));
        }
        while (letsTimePass() && time.runNextDue()) {
            checkRules();
        }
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
        if (letsTimePass() && callbacks.isEmpty() && !faults.onIdle()) {
            long before = time.now();
            if (!time.jump()) {
                markFailure();
                return false;
            }
            if (time.now() > before) {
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
            if (recorder != null) {
                recorder.onBegin();
            }
            T result = body.call();
            checkRules();
            return result;
        } catch (Throwable thrown) {
            markFailure();
            throw thrown;
        } finally {
            budget.onEndOfBody();
        }
    }

    private Runnable wrap(Runnable work) {
        Runnable inZone = faults.inheriting(work);
        return recorder == null ? inZone : recorder.notingOrigin(inZone);
    }

    private long serialOfRunningTask() {
        Promise<?> task = probe.runningTask();
        return task == null ? 0 : probe.serialOf(task);
    }

    /** What closing does to a run that has ended or failed is no breach of its rules. */
    private void checkRules() {
        if (rules.isEmpty() || stepsToFailure >= 0 || verdict.get() != null || probe.isClosing()) {
            return;
        }
        AssertionError broken = rules.check();
        if (broken != null) {
            fail(broken);
            markFailure();
        }
    }

    private void markFailure() {
        if (stepsToFailure < 0) {
            stepsToFailure = budget.steps();
            faults.stop();
            if (recorder != null) {
                recorder.onFailure();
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
}
