package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.bench.support.Work;
import dev.gyre.test.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Explores schedules of a test in which ten tasks each wait for two pieces of outside work and add to one total. */
@State(Scope.Thread)
@BenchmarkMode(Mode.Throughput)
@OutputTimeUnit(TimeUnit.SECONDS)
@OperationsPerInvocation(SimulationBench.SCHEDULES)
public class SimulationBench {
    static final int SCHEDULES = 100;
    private static final int TASKS = 10;
    private static final Duration LATENCY = Duration.ofMillis(50);

    @Benchmark
    public long gyre() {
        long[] total = {0};
        Simulation.explore(SCHEDULES, () -> {
            List<Promise<Integer>> tasks = new ArrayList<>(TASKS);
            for (int i = 0; i < TASKS; i++) {
                Integer value = Work.value(i);
                tasks.add(Async.async(() -> {
                    Simulation.latency(LATENCY).await();
                    total[0] += value;
                    Simulation.latency(LATENCY).await();
                    return value;
                }));
            }
            Work.check(Work.sum(Promise.all(tasks).await()), Work.sum(TASKS));
        });
        return Work.check(total[0], SCHEDULES * Work.sum(TASKS));
    }
}
