package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import java.util.concurrent.Callable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/** One task, over and over, runs a body that only returns a value away from its loop, and comes back. */
@OperationsPerInvocation(OffLoopBench.CALLS)
public class OffLoopBench extends Timed {
    static final int CALLS = 1_000;

    /** Whether that task is the caller of {@code Async.run}, whose thread also drives the loop. */
    @Param("false")
    public boolean inCaller;

    @Benchmark
    public long offLoop() throws Exception {
        return repeat(() -> Async.offLoop(() -> 1L));
    }

    @Benchmark
    public long blocking() throws Exception {
        return repeat(() -> Async.blocking(() -> 1L).await());
    }

    private long repeat(Callable<Long> call) throws Exception {
        Callable<Long> calls = () -> Work.repeat(CALLS, call);
        return Work.check(Async.run(inCaller ? calls : () -> Async.async(calls).await()), CALLS);
    }
}
