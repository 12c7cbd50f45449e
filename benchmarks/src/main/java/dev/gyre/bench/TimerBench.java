package dev.gyre.bench;

import dev.gyre.Promise;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import io.activej.reactor.schedule.ScheduledRunnable;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Sets a timer and cancels it, on the loop, while 100,000 others are pending. All delays are random, between one hour
 * and two.
 */
@OperationsPerInvocation(TimerBench.TIMERS)
public class TimerBench extends Timed {
    static final int TIMERS = 50_000;
    private static final int PENDING = 100_000;

    // Few enough to stay in the cache, as a program's timeouts are constants.
    private static final long[] MILLIS =
            new Random(1).longs(1_024, 3_600_000, 7_200_000).toArray();
    private static final Duration[] DELAYS =
            Arrays.stream(MILLIS).mapToObj(Duration::ofMillis).toArray(Duration[]::new);

    private static final Callable<Integer> CALL = () -> 0;

    private boolean filled;

    @State(Scope.Thread)
    public static class Scheduler {
        final ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1);

        @Setup
        public void removeOnCancel() {
            executor.setRemoveOnCancelPolicy(true);
        }

        @TearDown
        public void close() {
            executor.shutdownNow();
        }
    }

    /** One library's way to set a timer and to cancel it, which is true if the timer is then cancelled. */
    private record Timers<T>(Setter<T> setter, Predicate<T> canceller) {}

    private interface Setter<T> {
        T set(int delayIndex);
    }

    @Benchmark
    public long gyre(Loops.Gyre gyre) {
        return runOn(gyre, i -> gyre.loop.schedule(DELAYS[i], CALL));
    }

    @Benchmark
    public long gyreDelay(Loops.Gyre gyre) {
        return runOn(gyre, i -> gyre.loop.delay(DELAYS[i]));
    }

    @Benchmark
    public long scheduledExecutor(Scheduler scheduler) {
        long cancelled = run(new Timers<Future<?>>(
                i -> scheduler.executor.schedule(CALL, MILLIS[i], TimeUnit.MILLISECONDS),
                timer -> timer.cancel(false)));
        Work.check(scheduler.executor.getQueue().size(), PENDING);
        return cancelled;
    }

    @Benchmark
    public long netty(Loops.Netty netty) {
        return runOn(
                netty.loop,
                new Timers<Future<?>>(
                        i -> netty.loop.schedule(CALL, MILLIS[i], TimeUnit.MILLISECONDS),
                        timer -> timer.cancel(false)));
    }

    @Benchmark
    public long vertx(Loops.VertxEventLoop vertx) {
        return runOn(
                vertx.loop, new Timers<Long>(i -> vertx.vertx.setTimer(MILLIS[i], id -> {}), vertx.vertx::cancelTimer));
    }

    @Benchmark
    public long activeJ(Loops.ActiveJ activeJ) {
        return runOn(
                activeJ.loop, new Timers<ScheduledRunnable>(i -> activeJ.loop.delay(MILLIS[i], () -> {}), timer -> {
                    timer.cancel();
                    return !timer.isActive();
                }));
    }

    @Benchmark
    public long kotlin(Loops.Kotlin kotlin) {
        return runOn(kotlin.loop, new Timers<>(i -> kotlin.loop.setTimer(MILLIS[i]), kotlin.loop::cancelTimer));
    }

    private long runOn(Loops.Gyre gyre, Setter<Promise<?>> setter) {
        Timers<Promise<?>> timers = new Timers<>(setter, timer -> {
            timer.cancel();
            return timer.state() == Promise.State.REJECTED;
        });
        return Work.callOn(gyre.loop, () -> {
                    long cancelled = run(timers);
                    Work.check(gyre.loop.stats().timers(), PENDING);
                    return cancelled;
                })
                .join();
    }

    private long runOn(Executor loop, Timers<?> timers) {
        return Work.callOn(loop, () -> run(timers)).join();
    }

    /** The first call, which is part of the warm-up, also sets the timers that stay. */
    private <T> long run(Timers<T> timers) {
        if (!filled) {
            filled = true;
            new Random(2).ints(PENDING, 0, MILLIS.length).forEach(timers.setter::set);
        }
        long cancelled = 0;
        for (int i = 0; i < TIMERS; i++) {
            if (timers.canceller.test(timers.setter.set(i % MILLIS.length))) {
                cancelled++;
            }
        }
        return Work.check(cancelled, TIMERS);
    }
}
