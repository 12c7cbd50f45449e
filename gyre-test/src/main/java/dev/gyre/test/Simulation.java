package dev.gyre.test;

import dev.gyre.CheckReturnValue;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Runs code on a real loop with a virtual clock, which starts at zero and jumps ahead whenever nothing is ready.
 *
 * <p>A <em>seed</em> picks one schedule, the same on every JDK. It varies only what production varies: how long {@link
 * #latency} and a {@link FakeHttp} reply take, within their limits; how long a blocking call takes, up to 50 ms; and
 * how long code takes, which is microseconds but for at most three pauses of up to 10 ms. Every order that Gyre
 * promises holds in every schedule.
 *
 * <p>Blocking calls really run, on another thread, one at a time and while the loop stands still. So one that waits for
 * the loop or for another call fails with an {@link IllegalStateException}, as do a wait on a channel, a request over
 * a real transport and a call into the loop from any other thread.
 *
 * <p>A run that can never finish throws {@link dev.gyre.StalledException} at once. One that never ends is stopped with
 * an {@link IllegalStateException} after two million steps, which the system property {@code dev.gyre.test.steps}
 * changes. It is stopped sooner after a twentieth as many turns with no wait or with its body ended, and after an
 * eighth as many steps of tasks with no wait, or waits between such steps.
 */
public final class Simulation {
    private Simulation() {}

    /**
     * Runs {@code body} as {@link dev.gyre.Async#run(Callable)} does, but in virtual time and in the default order:
     * code and blocking calls take no time, the calls finish in the order started, and each latency takes its whole
     * limit.
     */
    public static <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        return Simulator.inDefaultOrder().<T>run(body);
    }

    /** As {@link #run(Callable)}, with no result. */
    public static void run(CheckedRunnable body) throws Exception {
        Simulator.inDefaultOrder().run(body);
    }

    /** As {@link #run(Callable)}, on the schedule of {@code seed}. This replays a {@link ScheduleFailure}. */
    public static <T extends @Nullable Object> T run(long seed, Callable<? extends T> body) throws Exception {
        return Simulator.seeded(seed, null).<T>run(body);
    }

    /** As {@link #run(long, Callable)}, with no result. */
    public static void run(long seed, CheckedRunnable body) throws Exception {
        Simulator.seeded(seed, null).run(body);
    }

    /**
     * Runs {@code body} with each seed from 1 to {@code schedules}, and stops at the first that fails. That one is run
     * a second time, to record its steps. The body should make all the state that it changes, so that each run starts
     * afresh.
     *
     * @throws ScheduleFailure if the body throws, a failure goes unhandled, or the run stalls or never ends
     */
    public static void explore(int schedules, CheckedRunnable body) {
        Objects.requireNonNull(body, "body");
        if (schedules < 1) {
            throw new IllegalArgumentException(
                    "The number of schedules is " + schedules + ", so nothing would be tested. Pass 1 or more.");
        }
        for (long seed = 1; seed <= schedules; seed++) {
            Simulator simulator = Simulator.seeded(seed, null);
            Throwable failure = simulator.failureOf(body);
            if (failure != null) {
                String replay = "Simulation.run(" + seed + "L, body)";
                throw new ScheduleFailure(seed, schedules, failure, replay, retrace(seed, simulator, failure, body));
            }
        }
    }

    /**
     * Gives a promise that stands for outside work, such as a query, in a fake. With a seed it fulfils after any time
     * up to {@code atMost}. In the default order, and outside a simulation, it takes all of that.
     */
    @CheckReturnValue
    public static Promise<@Nullable Void> latency(Duration atMost) {
        return Simulator.latency(EventLoop.current(), Objects.requireNonNull(atMost, "atMost"), "a latency ends");
    }

    // Naming a step takes a stack trace, which would slow every passing schedule down many times over.
    private static String retrace(long seed, Simulator first, Throwable failure, CheckedRunnable body) {
        if (failure instanceof InterruptedException) {
            Thread.currentThread().interrupt();
            return "Its steps were not recorded, because the thread was interrupted.";
        }
        Trace trace = Trace.ofRunEndingAt(first.stepsToFailure());
        Simulator second = Simulator.seeded(seed, trace);
        Throwable again = second.failureOf(body);
        if (again instanceof InterruptedException) {
            Thread.currentThread().interrupt();
        }
        if (again != null
                && again.getClass() == failure.getClass()
                && second.stepsToFailure() == first.stepsToFailure()) {
            return trace.toString();
        }
        return "A second run with this seed " + (again == null ? "passed" : "went differently")
                + ", so a replay may too. The body depends on something outside the simulation: state kept from an"
                + " earlier run, the real clock, another thread, unseeded random numbers or identity hash codes. Make"
                + " its state inside the body, and use the loop's nanoTime() and random().";
    }
}
