package dev.gyre.internal.task;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Turn;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.thread.Baton;
import dev.gyre.internal.thread.CarriedThread;
import dev.gyre.internal.thread.InterruptGuard;
import dev.gyre.internal.thread.Mode;
import dev.gyre.internal.thread.PinnedThreads;
import dev.gyre.internal.thread.Spinner;
import dev.gyre.internal.thread.StackRoom;
import dev.gyre.internal.thread.VirtualThreads;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Moves the loop between its driver and its tasks: by a call if the task is carried, and else with the baton. */
public final class Switcher {
    private static final long SPIN = 25_000;

    /** On a virtual machine, to wake a thread on an idle core can take half of this. */
    private static final long SPIN_FOR_A_WAKE_UP = 100_000;

    /** The driver gets the baton back only after all the tasks that are ready, so it allows for each of those. */
    private static final long SPIN_PER_STEP = 4_000;

    private static final int MOST_STEPS_TO_SPIN_FOR = 64;

    private final PromiseLoop loop;
    private final Baton baton = new Baton();
    private final Spinner driverSpin = new Spinner(1);
    private final Spinner taskSpin = new Spinner(1);

    // Written by the holder. A thread that reads an old mode makes a task that is slower, and still correct.
    private Mode mode = Mode.best();

    private @Nullable InterruptGuard guard;
    private long lastCarriedStep;

    Switcher(PromiseLoop loop) {
        this.loop = loop;
    }

    /** Any thread. */
    public Mode mode() {
        return mode;
    }

    /** Falls back from carrying, for good, if the calling thread is to drive the loop and is virtual itself. */
    public void adaptToCaller() {
        if (mode == Mode.CARRIED && VirtualThreads.isVirtual(Thread.currentThread())) {
            mode = Mode.VIRTUAL_BATON;
        }
    }

    /** Makes the task's thread. Called by the task's creator, from whom the thread inherits as any thread does. */
    void prepare(Task task, @Nullable String name) {
        Mode chosen = mode;
        Runnable body = task::runBody;
        Thread thread;
        if (chosen == Mode.CARRIED) {
            CarriedThread carried = new CarriedThread();
            task.carried = carried;
            thread = carried.newThread(body);
        } else if (chosen == Mode.VIRTUAL_BATON) {
            thread = VirtualThreads.unstarted(body);
        } else {
            thread = new Thread(body, "gyre-task");
            thread.setDaemon(true);
        }
        if (name != null) {
            thread.setName(name);
        }

        task.thread = thread;
    }

    /**
     * Runs steps on the driver until the turn has no more, and gives null; or until the next is a task that the caller
     * must see to, and gives that.
     */
    public @Nullable Task runSteps(boolean stopAtBatonTasks) {
        Turn turn = loop.turn;
        for (Runnable step = turn.peek(); step != null; step = turn.peek()) {
            if (step instanceof Task task && (task instanceof RootTask || (stopAtBatonTasks && task.takesBaton()))) {
                return task;
            }
            turn.consume(step);
            turn.run(step);
        }
        return null;
    }

    /** Runs steps on the driver until the next is a task, and gives that; or null, if the turn has no more. */
    public @Nullable Task runHandlers() {
        Turn turn = loop.turn;
        for (Runnable step = turn.peek(); step != null; step = turn.peek()) {
            if (step instanceof Task task) {
                return task;
            }
            turn.consume(step);
            turn.run(step);
        }
        return null;
    }

    /** Lets {@code task} run, and returns when the loop is the driver's again. Called by the driver. */
    void run(Task task) {
        CarriedThread carried = task.carried;
        if (carried == null) {
            long spin = driversSpin();
            if (handTo(task)) {
                driverSpin.spinUntil(baton::isCallers, spin);
                baton.take();
            } else {
                loop.running = null;
            }
        } else if (task.started || launch(task)) {
            guardCarrier();
            loop.running = task;
            try {
                carried.resume();
            } finally {
                loop.running = null;
            }
            carried.sendOffIfLeaving();
        }
    }

    /** Gives the driver back any interrupt that carrying has wiped. */
    public void releaseCarrier() {
        if (guard != null) {
            guard.release();
            guard = null;
        }
    }

    /**
     * As {@link #releaseCarrier}, between the turns of one driver. The guard stays on, since the JDK tells it of an
     * interrupt some time after setting the flag.
     */
    public void checkCarrier() {
        lastCarriedStep = -1;
        if (guard != null && guard.hasNoticed()) {
            releaseCarrier();
        }
    }

    /** Gives up the loop until {@code task} is run again. Called by that task. */
    void suspend(Task task) {
        CarriedThread carried = task.carried;
        if (carried == null) {
            StackRoom.require();
            refuseOnePinnedTooMany("await()");
            if (passOn()) {
                taskSpin.spinUntil(baton::isCallers, SPIN);
            }
            baton.take();
        } else if (!carried.suspend()) {
            throw pinned("await()");
        }
    }

    /** Gives up the loop, and returns on a thread that may block. Called by {@code task}. */
    void leave(Task task) {
        CarriedThread carried = task.carried;
        if (carried == null) {
            StackRoom.require();
            // Its wait to come back would hold a carrier just as an await does.
            refuseOnePinnedTooMany("offLoop");
            passOn();
        } else if (!carried.leaveCarrier()) {
            throw pinned("offLoop");
        }
    }

    /** Undoes {@link #leave}: runs {@code announce} once the task can be run, and returns when it is. */
    void rejoin(Task task, Runnable announce) {
        CarriedThread carried = task.carried;
        if (carried == null) {
            // An await in the body may have driven this very loop.
            baton.disown();
            announce.run();
            baton.take();
        } else {
            carried.awaitCarrier(announce);
        }
    }

    /** Gives up the loop for good. Called by a task that has ended. */
    void exit(@Nullable CarriedThread carried) {
        if (carried == null) {
            passOn();
        } else {
            carried.finish();
        }
    }

    private long driversSpin() {
        // A virtual driver that parks has its own carrier run the task, and so needs no wake-up.
        return VirtualThreads.isVirtual(Thread.currentThread())
                ? SPIN
                : SPIN_FOR_A_WAKE_UP + SPIN_PER_STEP * Math.min(loop.ready.size(), MOST_STEPS_TO_SPIN_FOR);
    }

    private void guardCarrier() {
        long step = loop.turn.steps();
        if (guard == null) {
            if (VirtualThreads.isVirtual(Thread.currentThread())) {
                return;
            }
            guard = new InterruptGuard();
            guard.arm();
        } else if (step != lastCarriedStep + 1) {
            guard.arm();
        }
        lastCarriedStep = step;
    }

    /**
     * Hands the baton to the next step's task, which spares two switches; or, if the next step is not a task, to the
     * driver, and then gives true.
     */
    private boolean passOn() {
        try {
            while (loop.turn.peek() instanceof Task next && next.takesBaton()) {
                loop.turn.consume(next);
                if (handTo(next)) {
                    return false;
                }
            }
        } catch (OutOfMemoryError e) {
            // The baton must not be lost. The driver meets the same shortage, and can report it.
        }
        loop.running = null;
        baton.pass(Objects.requireNonNull(loop.driver));
        return true;
    }

    private boolean handTo(Task task) {
        Thread thread = task.thread;
        if (thread == null) {
            return false;
        }
        loop.running = task;
        if (!task.started) {
            return launch(task);
        }
        baton.pass(thread);
        return true;
    }

    private boolean launch(Task task) {
        Thread thread = Objects.requireNonNull(task.thread);
        task.started = true;
        try {
            if (task.carried == null) {
                baton.start(thread);
            } else {
                thread.start();
            }
            return true;
        } catch (OutOfMemoryError e) {
            String remedy = mode == Mode.PLATFORM_BATON
                    ? "Before Java 21 each task needs a platform thread. Run fewer tasks at once (map with a limit,"
                            + " or a Gate), raise the limit on threads, or use Java 21 or later."
                    : "Run fewer tasks at once (map with a limit, or a Gate), or give the JVM more memory.";
            task.end(Rejection.failure(
                    new RejectedExecutionException("The JVM could not start a thread for this task. " + remedy, e)));
            return false;
        }
    }

    private static void refuseOnePinnedTooMany(String call) {
        if (PinnedThreads.wouldBeOneTooMany()) {
            throw new IllegalStateException(call + " cannot suspend here, because too many waiting tasks are pinned to"
                    + " the JVM's carrier threads already. " + PinnedThreads.REMEDY);
        }
    }

    private static IllegalStateException pinned(String call) {
        return new IllegalStateException(call + " cannot suspend here, because the task's thread is pinned by a class"
                + " initialiser or a native frame on its stack. Await outside that code, or use Async.run in it.");
    }
}
