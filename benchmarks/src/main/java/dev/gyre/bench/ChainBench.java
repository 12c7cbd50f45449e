package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.bench.support.Chains;
import dev.gyre.bench.support.Lambdas;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import io.activej.promise.SettablePromise;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import reactor.core.publisher.Sinks;

/** Builds 1,000 stages on a pending root, resolves the root and reads the tail. */
@OperationsPerInvocation(ChainBench.CHAINS * ChainBench.STAGES)
public class ChainBench extends Timed {
    static final int STAGES = 1_000;
    /** Enough that getting onto a loop is lost in the rest. */
    static final int CHAINS = 500;

    @Param("false")
    public boolean varied;

    private Lambdas.Step[] steps = {};
    private long expected;

    @Setup
    public void chooseSteps() {
        steps = Chains.steps(STAGES, varied);
        expected = Chains.result(steps);
    }

    @Benchmark
    public long gyre() throws Exception {
        return Async.run(() -> repeat(() -> runChain(steps)));
    }

    @Benchmark
    public long completableFuture() throws Exception {
        return repeat(() -> {
            CompletableFuture<Integer> root = new CompletableFuture<>();
            CompletableFuture<Integer> tail = Chains.on(root, steps);
            root.complete(0);
            return (long) tail.join();
        });
    }

    @Benchmark
    public long activeJ(Loops.ActiveJ activeJ) {
        Callable<Long> chain = () -> {
            SettablePromise<Integer> root = new SettablePromise<>();
            io.activej.promise.Promise<Integer> tail = Chains.on(root, steps);
            root.set(0);
            return (long) tail.getResult();
        };
        return Work.callOn(activeJ.loop, () -> repeat(chain)).join();
    }

    @Benchmark
    public long vertx() throws Exception {
        return repeat(() -> {
            io.vertx.core.Promise<Integer> root = io.vertx.core.Promise.promise();
            io.vertx.core.Future<Integer> tail = Chains.on(root.future(), steps);
            root.complete(0);
            return (long) tail.result();
        });
    }

    @Benchmark
    public long reactor() throws Exception {
        return repeat(() -> {
            Sinks.One<Integer> root = Sinks.unsafe().one();
            var tail = Chains.on(root.asMono(), steps).toFuture();
            root.tryEmitValue(0).orThrow();
            return (long) Objects.requireNonNull(tail.join());
        });
    }

    static long runChain(Lambdas.Step[] steps) throws Exception {
        Deferred<Integer> root = Deferred.create();
        Promise<Integer> tail = Chains.on(root.promise(), steps);
        root.resolve(0);
        return tail.await();
    }

    private long repeat(Callable<Long> chain) throws Exception {
        return Work.check(Work.repeat(CHAINS, chain), CHAINS * expected);
    }
}
