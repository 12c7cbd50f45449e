package dev.gyre;

import dev.gyre.internal.queue.Fields;
import dev.gyre.internal.queue.ReadyQueue;
import dev.gyre.internal.queue.Sizes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The loop's body: the order of steps within a turn. A turn takes other threads' calls, runs what is ready up to a
 * budget, and then fires the due timers one by one, each followed by what it made ready, on a second budget. So work
 * that beat its deadline still does when the loop is late for both.
 *
 * <p>Its place in the turn is in fields, not on a stack, so that any holder of the loop can take the next step.
 */
final class Turn {
    private static final int BUDGET = Sizes.SHRUNK ? 4 : 1024;
    private static final int STEPS_PER_CLOCK_READ = Sizes.SHRUNK ? 2 : 128;
    private static final long TIME_BUDGET = 50_000_000;
    private static final VarHandle OPEN = Fields.handle(MethodHandles.lookup(), "open", boolean.class);

    private final Loop loop;
    private final ReadyQueue ready;
    private List<Idle> idlers = List.of();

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

    void begin() {
        open = true;
        loop.vigil.onBusy();
        loop.switcher.adaptToCaller();
        count++;
        startedAt = readClock();
        firingTimers = false;
        grantBudget();

        loop.inbox.takeBatch(this::run);
        if (!idlers.isEmpty()) {
            fulfilIdlers();
        }
    }

    /**
     * Runs steps on the driver until the turn has no more, and gives null; or until the next is a task that the caller
     * must see to, and gives that.
     */
    @Nullable
    Task<?> runSteps(boolean stopAtBatonTasks) {
        for (Object step = peek(); step != null; step = peek()) {
            if (step instanceof Task<?> task && (task instanceof RootTask || (stopAtBatonTasks && task.takesBaton()))) {
                return task;
            }
            consume(step);
            if (step instanceof Waiter waiter) {
                fire(waiter);
            } else {
                run((Runnable) step);
            }
        }
        return null;
    }

    /** Gives the next step of this turn, or null if it has no more. */
    @Nullable
    Object peek() {
        Object step = steps < checkpoint ? ready.peek() : null;
        return step != null ? step : advance();
    }

    /** Takes the step that {@link #peek} gave, which the caller must now run. */
    void consume(Object step) {
        ready.removeFirst();
        steps++;
        if (loop.simulator != null) {
            loop.simulator.beforeStep(() -> Dump.describeStep(step));
            if (step instanceof Task && !(step instanceof RootTask)) {
                loop.simulator.beforeTaskSwitch();
            }
        }
    }

    /** Counts a step that its caller runs without queueing it, if that is what the queue would run next anyway. */
    boolean tryStepAhead() {
        if (steps < checkpoint && ready.isEmpty() && loop.simulator == null) {
            steps++;
            return true;
        }
        return false;
    }

    void end() {
        loop.channels.endTurn(lastClockRead);
        ready.trim();
        if (steps != stepsAtClockRead) {
            readClock();
        }
        longest = Math.max(longest, lastClockRead - startedAt);
        OPEN.setRelease(this, false);
        loop.shutdown.afterTurn();
    }

    void fulfilNextTurn(Idle idler) {
        if (idlers.isEmpty()) {
            idlers = new ArrayList<>(2);
        }
        idlers.add(idler);
    }

    /** Says whether another turn would have something to do straight away. */
    boolean hasWork() {
        return !ready.isEmpty() || !idlers.isEmpty() || !loop.inbox.isEmpty();
    }

    boolean isOpen() {
        return open;
    }

    long steps() {
        return steps;
    }

    long count() {
        return count;
    }

    long longest() {
        return longest;
    }

    /** Gives a recent time for free. */
    long roughlyNow() {
        return lastClockRead;
    }

    private @Nullable Object advance() {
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
            Runnable due = loop.timers.pollDue(budgetStartedAt, timersAddedBefore);
            if (due == null) {
                return null;
            }
            run(due);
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

    private void fulfilIdlers() {
        List<Idle> due = idlers;
        idlers = List.of();
        for (Idle idler : due) {
            if (loop.shutdown.isDraggingOn()) {
                Cancellation.cancel(idler, loop.closedMessage());
            } else {
                idler.finish(Cell.fulfilment(null));
            }
        }
    }

    // Waiters catch what user code throws. What gets here is a JVM out of memory, or a fault in Gyre or in its host.
    private void fire(Waiter waiter) {
        try {
            waiter.fire();
        } catch (Throwable unexpected) {
            loop.failures.reportNow(unexpected);
        }
    }

    void run(Runnable call) {
        try {
            call.run();
        } catch (Throwable unexpected) {
            loop.failures.reportNow(unexpected);
        }
    }
}
