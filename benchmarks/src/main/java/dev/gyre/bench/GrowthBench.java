package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.bench.support.Chains;
import dev.gyre.bench.support.Lambdas;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Does 100,000 items of each kind of work, in jobs of a given size, to show whether an item's cost depends on it. */
@OperationsPerInvocation(GrowthBench.ITEMS)
public class GrowthBench extends Timed {
    static final int ITEMS = 100_000;

    @Param({"10000", "100000"})
    public int size;

    private Lambdas.Step[] steps = {};
    private long chainResult;
    private int[] shuffled = {};
    private Duration[] delays = {};

    @Setup
    public void prepare() {
        steps = Chains.steps(size, true);
        chainResult = Chains.result(steps);
        Random random = new Random(1);
        List<Integer> order = IntStream.range(0, size).boxed().collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(order, random);
        shuffled = order.stream().mapToInt(Integer::intValue).toArray();
        delays = random.longs(size, 3_600_000, 7_200_000)
                .mapToObj(Duration::ofMillis)
                .toArray(Duration[]::new);
    }

    @Benchmark
    public long tasks() throws Exception {
        return run(() -> TaskBench.startAndAwait(size, true), Work.sum(size));
    }

    @Benchmark
    public long stages() throws Exception {
        return run(() -> ChainBench.runChain(steps), chainResult);
    }

    @Benchmark
    public long all() throws Exception {
        return run(() -> AllBench.combineAndResolve(size), Work.sum(size));
    }

    /** Sets them all, then cancels them in random order. */
    @Benchmark
    public long timers() throws Exception {
        Callable<Long> job = () -> {
            EventLoop loop = EventLoop.current();
            Promise<?>[] timers = new Promise<?>[size];
            for (int i = 0; i < size; i++) {
                timers[i] = loop.delay(delays[i]);
            }
            long set = loop.stats().timers();
            cancelInRandomOrder(timers);
            return set - loop.stats().timers();
        };
        return run(job, size);
    }

    /** Attaches them all to one promise, then cancels them in random order, which at last cancels that promise. */
    @Benchmark
    public long listeners() throws Exception {
        Callable<Long> job = () -> {
            Promise<Integer> source = Deferred.<Integer>create().promise();
            Promise<?>[] listeners = new Promise<?>[size];
            for (int i = 0; i < size; i++) {
                listeners[i] = source.then(steps[i]);
            }
            cancelInRandomOrder(listeners);
            EventLoop.current().idle().await();
            return source.state() == Promise.State.REJECTED ? 1L : 0L;
        };
        return run(job, 1);
    }

    private void cancelInRandomOrder(Promise<?>[] promises) {
        for (int i : shuffled) {
            promises[i].cancel();
        }
    }

    private long run(Callable<Long> job, long expected) throws Exception {
        int jobs = ITEMS / size;
        return Work.check(Async.run(() -> Work.repeat(jobs, job)), jobs * expected);
    }
}
