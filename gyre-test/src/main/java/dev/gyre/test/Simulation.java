package dev.gyre.test;

import dev.gyre.CheckReturnValue;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.run.UserCode;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.search.Finding;
import dev.gyre.test.internal.search.Inquiry;
import dev.gyre.test.internal.search.Replay;
import dev.gyre.test.internal.search.Report;
import dev.gyre.test.internal.search.Search;
import dev.gyre.test.internal.search.Trial;
import dev.gyre.test.internal.timeline.SourceLine;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs code on a real loop with a virtual clock, which starts at zero and jumps ahead whenever nothing is ready.
 *
 * <p>A <em>seed</em> picks one schedule, the same on every JDK. It varies only what production varies: how long {@link
 * #latency} and a {@link FakeHttp} reply take, within their limits; how long a blocking call takes, up to 50 ms; and
 * how long code takes, which is microseconds but for at most three pauses of up to 10 ms. Every order that Gyre
 * promises holds in every schedule. A seed also picks the <em>faults</em> that a test allows with {@link #mayCancel},
 * {@link #mayFail} and {@link FakeHttp#unreliable}.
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
        return new Simulator(Course.defaultOrder()).<T>run(body);
    }

    /** As {@link #run(Callable)}, with no result. */
    public static void run(CheckedRunnable body) throws Exception {
        new Simulator(Course.defaultOrder()).run(body);
    }

    /** As {@link #run(Callable)}, on the schedule of {@code seed}. This replays a failure as first found. */
    public static <T extends @Nullable Object> T run(long seed, Callable<? extends T> body) throws Exception {
        return new Simulator(Course.ofSeed(seed)).<T>run(body);
    }

    /** As {@link #run(long, Callable)}, with no result. */
    public static void run(long seed, CheckedRunnable body) throws Exception {
        new Simulator(Course.ofSeed(seed)).run(body);
    }

    /**
     * Runs {@code body} on the schedule that a {@link ScheduleFailure#schedule()} describes, and throws what it throws.
     *
     * @throws IllegalArgumentException if the string is damaged, or comes from a later version of Gyre
     * @throws IllegalStateException if the body passes without having had every fault and timing of the schedule
     */
    public static void replay(String schedule, CheckedRunnable body) throws Exception {
        Replay.run(schedule, body);
    }

    /**
     * Runs {@code body} on this many schedules, the same ones every time, and stops at the first that fails. That one
     * is then shrunk, which runs the body many more times, for up to five seconds. So the body should make all the
     * state that it changes.
     *
     * <p>The seeds are 1 to {@code schedules}. Once each single fault has had its turn, some give way to seeds that
     * combine faults. The system property {@code dev.gyre.test.nightly} multiplies the schedules and moves the seeds.
     *
     * @throws ScheduleFailure if the body throws, a failure goes unhandled, or the run stalls or never ends
     */
    public static void explore(int schedules, CheckedRunnable body) {
        Objects.requireNonNull(body, "body");
        if (schedules < 1) {
            throw new IllegalArgumentException(
                    "The number of schedules is " + schedules + ", so nothing would be tested. Pass 1 or more.");
        }
        Search search = new Search(schedules);
        Trial trial = simulator -> simulator.failureOf(body);
        Finding finding = search.firstFailure(search.schedules(), trial);
        if (finding != null) {
            Inquiry.Result result = Inquiry.into(finding, trial, Inquiry.TIME_TO_SHRINK);
            throw new ScheduleFailure(finding, Report.of(finding, result, Report.Style.CALL, nameOfCaller()));
        }
        search.warnIfTooShort(Simulation::nameOfCaller);
    }

    /**
     * Gives a promise that stands for outside work, such as a query, in a fake. With a seed it fulfils after any time
     * up to {@code atMost}. In the default order, and outside a simulation, it takes all of that.
     */
    @CheckReturnValue
    public static Promise<@Nullable Void> latency(Duration atMost) {
        Objects.requireNonNull(atMost, "atMost");
        return Simulator.latency(EventLoop.current(), atMost, "the latency", "a latency ends");
    }

    /**
     * Runs {@code body} in place, as a timeout does, and lets the schedule cancel it at any await, however deep: as the
     * wait begins, in the middle of it, or when it is over and the task has yet to resume. The cancel reaches what any
     * other would, and no further than the body. With no seed, and outside a simulation, this just runs the body.
     *
     * @return true if that cancel ended the body; false if the body returned, even in spite of one
     * @throws java.util.concurrent.CancellationException if it comes from anywhere else, or if a failure of a clean-up
     *     is suppressed in it
     * @throws IllegalStateException in a simulation, if the caller is not a task
     */
    public static boolean mayCancel(CheckedRunnable body) throws Exception {
        Objects.requireNonNull(body, "body");
        Simulator simulator = Simulator.current();
        if (simulator == null) {
            body.run();
            return false;
        }
        return simulator.faults().mayCancel(body);
    }

    /**
     * Throws what {@code failure} gives in some schedules. Call it in a fake, wherever the real thing can fail: before
     * its effect, and after it. With no seed, and outside a simulation, it does nothing.
     */
    public static <X extends Exception> void mayFail(Supplier<X> failure) throws X {
        Objects.requireNonNull(failure, "failure");
        Simulator simulator = Simulator.current();
        if (simulator != null) {
            simulator.faults().mayFail(failure);
        }
    }

    /**
     * Gives the schedule's pick, from 0 to one less than {@code bound}. With no seed, and outside a simulation, that is
     * 0. Shrinking tries 0 first, so let it stand for the plainest case.
     */
    public static int choose(int bound) {
        if (bound < 1) {
            throw new IllegalArgumentException(
                    "The bound is " + bound + ", so there is nothing to choose from. Pass 1 or more.");
        }
        Simulator simulator = Simulator.current();
        return simulator == null ? 0 : simulator.faults().choose(bound);
    }

    /**
     * Fails the run with an {@link AssertionError} that names {@code rule}, if {@code holds} is false or throws after
     * this or any later step. It may only read state. A step is a handler, or a task's run up to its next wait.
     *
     * @throws IllegalStateException outside a simulation, where nothing would check it
     */
    public static void always(String rule, BooleanSupplier holds) {
        Objects.requireNonNull(rule, "rule");
        Objects.requireNonNull(holds, "holds");
        Simulator simulator = Simulator.current();
        if (simulator == null) {
            throw new IllegalStateException(
                    "Simulation.always was called outside a simulation, so nothing would check \""
                            + rule
                            + "\". Call it in the body of Simulation.run or explore, or in an @AsyncTest method that is"
                            + " not in real time; @BeforeEach runs outside.");
        }
        simulator.always(rule, holds);
    }

    private static String nameOfCaller() {
        SourceLine caller = UserCode.caller();
        return caller == null
                ? "simulation"
                : caller.className().substring(caller.className().lastIndexOf('.') + 1)
                        + '.'
                        + caller.method().replaceAll("^lambda\\$|\\$[0-9]+$", "");
    }
}
