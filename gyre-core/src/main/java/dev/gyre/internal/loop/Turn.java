package dev.gyre.internal.loop;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The loop's body: the order of steps within a turn. A turn takes other threads' calls, runs what is ready up to a
 * budget, and then fires the due timers one by one, each followed by what it made ready, on a second budget. So work
 * that beat its deadline still does when the loop is late for both.
 *
 * <p>Its place in the turn is in fields, not on a stack, so that any holder of the loop can take the next step.
 */
public final class Turn {
    private static final int BUDGET = Settings.SHRUNK ? 4 : 1024;
    private static final int STEPS_PER_CLOCK_READ = Settings.SHRUNK ? 2 : 128;
    private static final long TIME_BUDGET = 50_000_000;
    private static final VarHandle OPEN = Fields.handle(MethodHandles.lookup(), "open", boolean.class);

    private final Loop loop;
    private final ReadyQueue ready;
    private List<Runnable> nextTurn = List.of();
    private @Nullable Consumer<Runnable> observer;

    // The watchdog and statistics read these four from other threads.
    private volatile boolean open;
    private long steps;
    private long count;
    private long longest;

    private long startedAt;
    private long lastClockRead;
    private long stepsAtClockRead;
    private long budgetStartedAt;
    private long budgetEnd;
    private long checkpoint;

    private boolean firingTimers;
    private long timersAddedBefore;

    Turn(Loop loop, ReadyQueue ready) {
        this.loop = loop;
        this.ready = ready;
    }

    /** Begins a turn. A first one that {@code followsCreation} of the loop at once spares a look at the clock. */
    public void begin(boolean followsCreation) {
        open = true;

        startedAt = count++ == 0 && followsCreation ? 0 : readClock();
        firingTimers = false;
        grantBudget();

        loop.inbox.takeBatch(this::run);
        if (!nextTurn.isEmpty()) {
            List<Runnable> due = nextTurn;
            nextTurn = List.of();
            due.forEach(Runnable::run);
        }
    }

    /** Gives the next step of this turn, or null if it has no more. */
    public @Nullable Runnable peek() {
        Runnable step = steps < checkpoint ? ready.peek() : null;
        return step != null ? step : advance();
    }

    /** Takes the step that {@link #peek} gave, which the caller must now run. */
    public void consume(Runnable step) {
        ready.removeFirst();
        steps++;
        if (observer != null) {
            observer.accept(step);
        }
    }

    /** Has {@code beforeStep} hear of each step. None is then run ahead of the queue. */
    public void observe(@Nullable Consumer<Runnable> beforeStep) {
        observer = beforeStep;
    }

    /** Counts a step that its caller runs without queueing it, if that is what the queue would run next anyway. */
    public boolean tryStepAhead() {
        if (steps < checkpoint && ready.isEmpty() && observer == null) {
            steps++;
            return true;
        }
        return false;
    }

    public void end() {

        ready.trim();
        if (steps != stepsAtClockRead) {
            readClock();
        }
        longest = Math.max(longest, lastClockRead - startedAt);
        OPEN.setRelease(this, false);
    }

    /** Has the next turn begin with {@code call}, which runs no user code. */
    public void atNextTurn(Runnable call) {
        if (nextTurn.isEmpty()) {
            nextTurn = new ArrayList<>(2);
        }
        nextTurn.add(call);
    }

    /** Says whether another turn would have something to do straight away. */
    public boolean hasWork() {
        return !ready.isEmpty() || !nextTurn.isEmpty() || !loop.inbox.isEmpty();
    }

    public boolean isOpen() {
        return open;
    }

    public long steps() {
        return steps;
    }

    public long count() {
        return count;
    }

    public long longest() {
        return longest;
    }

    /** Gives a recent time for free. */
    public long roughlyNow() {
        return lastClockRead;
    }

    private @Nullable Runnable advance() {
        while (true) {
            if (!ready.isEmpty() && mayStep()) {
                return Objects.requireNonNull(ready.peek());
            }
            if (!firingTimers) {
                if (loop.timers.size() == 0 || loop.timers.nextDeadline() > readClock()) {
                    return null;
                }
                firingTimers = true;
                timersAddedBefore = loop.timers.added();
                grantBudget();
            }
            TimerAction due = loop.timers.pollDue(budgetStartedAt, timersAddedBefore);
            if (due == null) {
                return null;
            }
            try {
                if (loop.simulator != null) {
                    loop.simulator.beforeTimer();
                }
                due.onDue();
            } catch (Throwable unexpected) {
                loop.report(unexpected);
            }
        }
    }

    private boolean mayStep() {
        if (steps >= checkpoint && steps < budgetEnd) {
            if (readClock() - budgetStartedAt > TIME_BUDGET) {
                budgetEnd = steps;
            }
            checkpoint = Math.min(budgetEnd, steps + STEPS_PER_CLOCK_READ);
        }
        return steps < checkpoint;
    }

    private void grantBudget() {
        budgetStartedAt = lastClockRead;
        budgetEnd = steps + BUDGET;
        checkpoint = steps + STEPS_PER_CLOCK_READ;
    }

    private long readClock() {
        stepsAtClockRead = steps;
        lastClockRead = loop.now();
        return lastClockRead;
    }

    /** Runs a step or a call, and reports what it throws. */
    public void run(Runnable call) {
        try {
            call.run();
        } catch (Throwable unexpected) {
            loop.report(unexpected);
        }
    }
}
