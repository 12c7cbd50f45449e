package dev.gyre.test.internal.run;

import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.internal.drive.LoopProbe;
import dev.gyre.test.internal.run.CancelZone.Phase;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.schedule.Kind;
import dev.gyre.test.internal.schedule.Mishap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Offers each place for a fault to the run's course, and injects those that it takes. For the thread that holds the
 * loop, or its one blocking call.
 *
 * <p>In production a cancel arrives between steps, so it is offered only there. An await that need not wait is no
 * such place, unless it is the body's first: the task may have been cancelled before the body began.
 */
public final class Faults {
    private static final String WHY = "Simulation.mayCancel has injected this.";
    private static final int MOST_CAUSES = 16;

    private final Course course;
    private final LoopProbe probe;
    private final VirtualTime time;
    private final Rules rules;
    private final @Nullable Recorder recorder;

    private final List<CancelZone> open = new ArrayList<>(0);
    private final IdentityHashMap<Promise<?>, CancelZone> zonesOfTasks = new IdentityHashMap<>(2);
    private final Set<Throwable> injected = Collections.newSetFromMap(new IdentityHashMap<>(2));
    private @Nullable CancelZone zoneOfHandler;
    private boolean hasStopped;

    // Any thread.
    private final Set<Throwable> excused =
            Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>(2)));

    Faults(Course course, LoopProbe probe, VirtualTime time, Rules rules, @Nullable Recorder recorder) {
        this.course = course;
        this.probe = probe;
        this.time = time;
        this.rules = rules;
        this.recorder = recorder;
    }

    public boolean mayCancel(CheckedRunnable body) throws Exception {
        rules.refuseInARule("Simulation.mayCancel");
        LoopProbe.CancellableBlock block = probe.newBlock("Simulation.mayCancel");
        Promise<?> task = Objects.requireNonNull(probe.runningTask());
        CancelZone zone = new CancelZone(task, block, zonesOfTasks.get(task), course.next(Kind.CANCEL));
        open.add(zone);
        zonesOfTasks.put(task, zone);
        try {
            return block.run(body, this::hasInjected);
        } finally {
            zone.hasEnded = true;
            onUnwound(zone);
            open.remove(zone);
            zonesOfTasks.compute(task, (same, ended) -> zone.outer);
        }
    }

    public <X extends Exception> void mayFail(Supplier<X> failure) throws X {
        rules.refuseInARule("Simulation.mayFail");
        if (isOver() || course.fault(course.next(Kind.FAIL), 1, 1) == 0) {
            return;
        }
        X thrown = Objects.requireNonNull(
                failure.get(), "The supplier of Simulation.mayFail gave null. Return the exception to throw.");
        onInjected(thrown);
        if (recorder != null) {
            CallSite site = CallSite.here();
            recorder.onFault(probe.runningTask(), "gets " + thrown + site.at(), site.line());
        }
        throw thrown;
    }

    public int choose(int bound) {
        rules.refuseInARule("Simulation.choose");
        int pick = course.pick(bound);
        if (recorder != null && pick != 0) {
            CallSite site = CallSite.here();
            recorder.onFault(probe.runningTask(), "gets " + pick + " from the choose" + site.at(), site.line());
        }
        return pick;
    }

    /** Decides what an unreliable server does to {@code request}, which is its method and URL. */
    public Mishap mishapOf(String request) {
        if (isOver()) {
            return Mishap.NONE;
        }
        Mishap[] all = Mishap.values();
        Mishap mishap = all[course.fault(course.next(Kind.REQUEST), all.length - 1, Mishap.PLANNED)];
        if (recorder != null && mishap != Mishap.NONE) {
            CallSite site = CallSite.here();
            recorder.onOutsideFault(
                    request + (site.lines().isEmpty() ? " " : ", sent" + site.at() + ", ") + mishap.phrase,
                    site.line());
        }
        return mishap;
    }

    /** Hears of a failure that stands for a fault. */
    public void onInjected(Throwable failure) {
        injected.add(failure);
    }

    /** Hears, from work in any zone, of something to name if a cancel follows. */
    public void onOutside(Supplier<String> event) {
        for (CancelZone zone = recorder == null ? null : currentZone(); zone != null; zone = zone.outer) {
            zone.onOutside(event.get());
        }
    }

    /**
     * Says whether the schedule injected {@code failure} before one of its own cancels had run its course, and so
     * may have left no one to hear. Production logs that, but the code under test could not prevent it. Any thread.
     */
    boolean excuses(Throwable failure) {
        return comesOf(excused, failure)
                || (failure instanceof CancellationException
                        && Arrays.stream(failure.getSuppressed()).anyMatch(each -> comesOf(excused, each)));
    }

    boolean hasInjected(Throwable failure) {
        return comesOf(injected, failure);
    }

    /** Injects nothing from now on, since the run has failed. */
    void stop() {
        hasStopped = true;
    }

    /** Wraps a new task, handler or blocking call, so that it is in the zone of its maker. */
    Runnable inheriting(Runnable work) {
        CancelZone zone = open.isEmpty() ? null : currentZone();
        return zone == null ? work : () -> runIn(zone, work);
    }

    void beforeAwait(Promise<?> task, @Nullable Promise<?> awaited) {
        CancelZone innermost = open.isEmpty() ? null : zonesOfTasks.get(task);
        if (innermost == null || innermost.task != task) {
            return;
        }
        boolean waits = awaited == null || awaited.state() == Promise.State.PENDING;
        CancelZone.Wait wait =
                recorder == null ? null : new CancelZone.Wait(CallSite.here(), recorder.nameOfAwaited(awaited));
        for (CancelZone zone = innermost; zone != null && zone.task == task; zone = zone.outer) {
            if (waits || !zone.hasAwaited()) {
                zone.onAwait(waits, wait);
                if (strikes(zone, Phase.BEFORE, true)) {
                    cancel(zone, Phase.BEFORE, task);
                }
            }
        }
    }

    void afterWait(Promise<?> task) {
        for (CancelZone zone = open.isEmpty() ? null : zonesOfTasks.get(task); zone != null; zone = zone.outer) {
            zone.hasMoved = true;
            if (strikes(zone, Phase.RESUMING, true)) {
                cancel(zone, Phase.RESUMING, task);
            }
        }
    }

    /** Hears that the loop has nothing to run, and says whether a cancel has changed that. */
    boolean onIdle() {
        for (int i = 0; i < open.size(); i++) {
            CancelZone zone = open.get(i);
            // A zone that stands still differs only in what others have done meanwhile, so the sweep takes it once.
            boolean isNew = zone.hasMoved;
            zone.hasMoved = false;
            if (strikes(zone, Phase.WAITING, isNew)) {
                time.passHalfway();
                cancel(zone, Phase.WAITING, zone.task);
                return true;
            }
        }
        return false;
    }

    private boolean strikes(CancelZone zone, Phase phase, boolean isPlanned) {
        return zone.canBeCancelled() && !isOver() && course.fault(zone.next(phase), 1, isPlanned ? 1 : 0) != 0;
    }

    private void cancel(CancelZone zone, Phase phase, Promise<?> mover) {
        if (recorder != null) {
            String other = mover == zone.task ? null : probe.describe(mover);
            recorder.onFault(zone.task, zone.describe(phase, other), zone.line());
        }
        zone.wasStruck = true;
        zone.block.cancel(WHY);
    }

    private void runIn(CancelZone zone, Runnable work) {
        for (CancelZone each = zone; each != null; each = each.outer) {
            each.hasMoved = true;
        }
        Promise<?> task = probe.runningTask();
        CancelZone before = enter(task, zone);
        try {
            work.run();
        } finally {
            enter(task, before);
            if (task != null && probe.isCancelled(task)) {
                onUnwound(zone);
            }
        }
    }

    /** Puts {@code task}, or else the running handler, in {@code zone}, and gives the one that it was in. */
    private @Nullable CancelZone enter(@Nullable Promise<?> task, @Nullable CancelZone zone) {
        if (task != null) {
            return zone == null ? zonesOfTasks.remove(task) : zonesOfTasks.put(task, zone);
        }
        CancelZone before = zoneOfHandler;
        zoneOfHandler = zone;
        return before;
    }

    private @Nullable CancelZone currentZone() {
        Promise<?> task = probe.runningTask();
        return task == null ? zoneOfHandler : zonesOfTasks.get(task);
    }

    private boolean isOver() {
        return hasStopped || probe.isClosing();
    }

    private void onUnwound(CancelZone innermost) {
        for (CancelZone zone = innermost; zone != null; zone = zone.outer) {
            if (zone.wasStruck) {
                excused.addAll(injected);
                return;
            }
        }
    }

    private static boolean comesOf(Set<Throwable> failures, Throwable failure) {
        Throwable cause = failure;
        for (int depth = 0; cause != null && depth < MOST_CAUSES; depth++, cause = cause.getCause()) {
            if (failures.contains(cause)) {
                return true;
            }
        }
        return false;
    }
}
