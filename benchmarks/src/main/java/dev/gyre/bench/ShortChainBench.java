package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Builds three stages on a pending root, resolves the root and awaits the tail. The root escapes, as one that a client
 * completes would, so that HotSpot cannot do away with the chain.
 */
@OperationsPerInvocation(ShortChainBench.CHAINS)
public class ShortChainBench extends Timed {
    static final int CHAINS = 10_000;

    private static final long EXPECTED = IntStream.range(0, CHAINS)
            .map(i -> third(second(first(Work.value(i)))))
            .sum();

    /** In the body of Async.run, which runs the stages on its own thread. */
    @Benchmark
    public long gyre(Blackhole escape) throws Exception {
        return Async.run(() -> runChains(escape));
    }

    /** In a task, as a request's code is. */
    @Benchmark
    public long gyreInTask(Blackhole escape) throws Exception {
        return Async.run(() -> Async.async(() -> runChains(escape)).await());
    }

    @Benchmark
    public long completableFuture(Blackhole escape) {
        long sum = 0;
        for (int i = 0; i < CHAINS; i++) {
            CompletableFuture<Integer> root = new CompletableFuture<>();
            CompletableFuture<Integer> tail =
                    root.thenApply(x -> first(x)).thenApply(x -> second(x)).thenApply(x -> third(x));
            escape.consume(root);
            root.complete(Work.value(i));
            sum += tail.join();
        }
        return Work.check(sum, EXPECTED);
    }

    private static long runChains(Blackhole escape) throws Exception {
        long sum = 0;
        for (int i = 0; i < CHAINS; i++) {
            Deferred<Integer> root = Deferred.create();
            Promise<Integer> tail =
                    root.promise().then(x -> first(x)).then(x -> second(x)).then(x -> third(x));
            escape.consume(root);
            root.resolve(Work.value(i));
            sum += tail.await();
        }
        return Work.check(sum, EXPECTED);
    }

    private static int first(int x) {
        return (x + 1) & 127;
    }

    private static int second(int x) {
        return (x * 3) & 127;
    }

    private static int third(int x) {
        return x ^ 21;
    }
}
