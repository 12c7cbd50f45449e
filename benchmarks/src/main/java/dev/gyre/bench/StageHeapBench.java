package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.bench.support.Chains;
import dev.gyre.bench.support.Heap;
import dev.gyre.bench.support.Lambdas;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Work;
import io.activej.promise.SettablePromise;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Leaves chains of stages pending, measures the heap, and lets them all finish. The stages share one lambda. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
public class StageHeapBench {
    private static final int CHAINS = 500;

    private final Lambdas.Step[] steps = Chains.steps(1_000, false);

    @Benchmark
    public long gyre(Heap heap) throws Exception {
        return Async.run(() -> this.<Deferred<Integer>, Promise<Integer>>run(
                heap, Deferred::create, root -> Chains.on(root.promise(), steps), Deferred::resolve, Promise::join));
    }

    @Benchmark
    public long completableFuture(Heap heap) {
        return this.<CompletableFuture<Integer>, CompletableFuture<Integer>>run(
                heap,
                CompletableFuture::new,
                root -> Chains.on(root, steps),
                CompletableFuture::complete,
                CompletableFuture::join);
    }

    @Benchmark
    public long vertx(Heap heap) {
        return this.<io.vertx.core.Promise<Integer>, io.vertx.core.Future<Integer>>run(
                heap,
                io.vertx.core.Promise::promise,
                root -> Chains.on(root.future(), steps),
                io.vertx.core.Promise::complete,
                io.vertx.core.Future::result);
    }

    @Benchmark
    public long activeJ(Heap heap, Loops.ActiveJ activeJ) {
        Callable<Long> measure = () -> this.<SettablePromise<Integer>, io.activej.promise.Promise<Integer>>run(
                heap,
                SettablePromise::new,
                root -> Chains.on(root, steps),
                SettablePromise::set,
                io.activej.promise.Promise::getResult);
        return Work.callOn(activeJ.loop, measure).join();
    }

    private <R, T> long run(
            Heap heap,
            Supplier<R> newRoot,
            Function<R, T> chain,
            BiConsumer<R, Integer> resolve,
            ToLongFunction<T> read) {
        List<R> roots = Stream.generate(newRoot).limit(CHAINS).toList();
        List<T> tails = new ArrayList<>(CHAINS);
        heap.begin();
        roots.forEach(root -> tails.add(chain.apply(root)));
        heap.end(CHAINS * steps.length);
        roots.forEach(root -> resolve.accept(root, 0));
        return Work.check(tails.stream().mapToLong(read).sum(), CHAINS * Chains.result(steps));
    }
}
