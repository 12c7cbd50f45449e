package dev.gyre.test.internal.run;

import dev.gyre.Promise;
import dev.gyre.internal.drive.LoopProbe;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.timeline.Event;
import dev.gyre.test.internal.timeline.Event.Kind;
import dev.gyre.test.internal.timeline.SourceLine;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Writes the {@link Journal} of a run, up to its failure. It walks a stack for most events, which would slow a search
 * down many times over. For the thread that holds the loop, or its one blocking call.
 *
 * <p>It finds who woke whom with no help from the engine: steps run in the order queued, so each is put down to the
 * event during which the queue grew by it.
 */
final class Recorder {
    private static final String HANDLERS = "handlers";
    private static final String OUTSIDE = "outside work";
    private static final String TIMERS = "timers";

    private final Journal journal;
    private final LoopProbe probe;
    private final VirtualTime time;
    private final Budget budget;

    private final IdentityHashMap<Promise<?>, Integer> lanesOfTasks = new IdentityHashMap<>();
    private final IdentityHashMap<Promise<?>, SourceLine> waitsOfTasks = new IdentityHashMap<>();
    private final Queue<Integer> causesOfSteps = new ArrayDeque<>();
    private int latest = Event.NO_CAUSE;
    private @Nullable Promise<?> lastTask;
    private boolean timerHasFired;
    private boolean lacksOrigin;
    private boolean hasFailed;
    private String subject = "";

    Recorder(Journal journal, LoopProbe probe, VirtualTime time, Budget budget) {
        this.journal = journal;
        this.probe = probe;
        this.time = time;
        this.budget = budget;
    }

    /** Hears, in the first task, that the run has begun. */
    void onBegin() {
        lastTask = probe.runningTask();
        add(Kind.STEP, laneOf(lastTask), "starts", null, Event.NO_CAUSE);
        journal.onBegun();
    }

    void onStep(@Nullable Promise<?> task) {
        // The step has left the queue already.
        endStep(1);
        int cause = causesOfSteps.isEmpty() ? Event.NO_CAUSE : causesOfSteps.remove();
        if (task != null && task.state() != Promise.State.PENDING) {
            return; // It was cancelled before its start.
        }
        boolean resumes = task != null && lanesOfTasks.containsKey(task);
        String text = task == null ? Journal.HANDLER_RUNS : resumes ? "resumes" : "starts";
        add(Kind.STEP, laneOf(task), text, waitsOfTasks.get(task), cause);
        lacksOrigin = !resumes && latest != Event.NO_CAUSE;
        lastTask = task;
    }

    void onAwait(Promise<?> task, @Nullable Promise<?> awaited) {
        if (awaited == null || awaited.state() == Promise.State.PENDING) {
            SourceLine line = origin();
            waitsOfTasks.put(task, line);
            noteCauses(0);
            add(Kind.WAIT, laneOf(task), "waits for " + nameOfAwaited(awaited), line, Event.NO_CAUSE);
        }
    }

    String nameOfAwaited(@Nullable Promise<?> awaited) {
        return awaited == null
                ? "its offLoop body"
                : awaited.state() == Promise.State.PENDING ? probe.describe(awaited) : "a settled promise";
    }

    void onTimer() {
        endStep(0);
        timerHasFired = true;
    }

    /** Hears that the loop has run out of steps, before time passes. */
    void onEndOfTurn() {
        endStep(0);
    }

    void onOutside(String text, @Nullable SourceLine origin, int cause) {
        noteCauses(0);
        add(Kind.STEP, journal.lane(OUTSIDE), text, origin, cause);
    }

    /** Hears that the running task now waits for the rest of its {@code offLoop} body's time. */
    void onEndOfOffLoopBody() {
        Promise<?> task = probe.runningTask();
        noteCauses(0);
        add(Kind.WAIT, laneOf(task), "waits for " + nameOfAwaited(null), waitsOfTasks.get(task), Event.NO_CAUSE);
    }

    /** Hears of new outside work, which the timings that follow belong to, and gives the event that starts it. */
    int onWorkStarted(String name) {
        subject = name;
        return latest;
    }

    void onFault(@Nullable Promise<?> task, String text, @Nullable SourceLine line) {
        int lane = laneOf(task);
        String sentence = (task == null ? "a handler or blocking call" : journal.nameOf(lane)) + ' ' + text;
        journal.addFault(sentence);
        noteCauses(0);
        // Only a task's lane lends its name to an event.
        add(Kind.FAULT, lane, task == null ? sentence : text, line, Event.NO_CAUSE);
    }

    void onOutsideFault(String text, @Nullable SourceLine line) {
        journal.addFault(text);
        noteCauses(0);
        add(Kind.FAULT, journal.lane(OUTSIDE), text, line, latest);
    }

    void onDecision(Decision decision) {
        String amount = Journal.millis(decision.value());
        switch (decision.kind()) {
            case WORK -> journal.addTiming(subject + CallSite.here().at() + " takes " + amount);
            case EFFECT -> journal.addTiming(subject + CallSite.here().at() + " has its effect after " + amount);
            case STEP -> journal.addTiming("step " + budget.steps() + " comes " + amount + " late");
            case LATE -> journal.addTiming("the loop wakes " + amount + " late, after " + Journal.millis(time.now()));
            case TIE -> journal.addTiming("two events arrive in one turn, after " + Journal.millis(time.now()));
            case BUSY -> journal.addTiming("time passes while the loop is busy");
            case CANCEL, FAIL, REQUEST, PICK, RANDOM, SEED -> {}
        }
    }

    void onFailure() {
        // A rule is checked after a step, and a stall is no one's step, so the last task stands in.
        Promise<?> running = probe.runningTask();
        int lane = running != null && running.state() == Promise.State.PENDING && running == lastTask
                ? laneOf(running)
                : journal.lastLane();
        journal.end(lane, time.now(), latest);
        hasFailed = true;
    }

    /** Gives the user's line that has called into Gyre, if events are being kept. */
    @Nullable
    SourceLine origin() {
        return !hasFailed && journal.mayKeepFrom(budget.steps()) ? UserCode.caller() : null;
    }

    /** Wraps a new task, handler or blocking call, so that the event of its first step says where it was made. */
    Runnable notingOrigin(Runnable work) {
        SourceLine origin = origin();
        return () -> {
            if (lacksOrigin && origin != null) {
                journal.setOrigin(latest, origin, lastTask != null);
            }
            lacksOrigin = false;
            work.run();
        };
    }

    private void endStep(int taken) {
        noteCauses(taken);
        Promise<?> task = lastTask;
        lastTask = null;
        if (task != null && task.state() != Promise.State.PENDING) {
            String text = task.state() == Promise.State.FULFILLED
                    ? "returns"
                    : probe.isCancelled(task) ? "ends, cancelled" : "fails";
            add(Kind.END, laneOf(task), text, null, Event.NO_CAUSE);
            lanesOfTasks.remove(task);
            waitsOfTasks.remove(task);
        }
    }

    private void noteCauses(int taken) {
        int queued = probe.readySteps() + taken;
        if (timerHasFired && causesOfSteps.size() < queued) {
            add(Kind.STEP, journal.lane(TIMERS), Journal.TIMER_FIRES, null, Event.NO_CAUSE);
        }
        timerHasFired = false;
        while (causesOfSteps.size() < queued) {
            causesOfSteps.add(latest);
        }
    }

    private void add(Kind kind, int lane, String text, @Nullable SourceLine line, int cause) {
        lacksOrigin = false;
        latest = hasFailed
                ? Event.NO_CAUSE
                : journal.add(budget.steps(), new Event(kind, lane, time.now(), text, line, cause));
    }

    private int laneOf(@Nullable Promise<?> task) {
        if (hasFailed) {
            return 0;
        }
        return task == null
                ? journal.lane(HANDLERS)
                : lanesOfTasks.computeIfAbsent(task, first -> journal.addTask(probe.describe(first)));
    }
}
