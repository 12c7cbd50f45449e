package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import io.activej.promise.Promises;
import io.activej.promise.SettablePromise;
import io.vertx.core.CompositeFuture;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Makes 1,000 deferreds, combines them, resolves each, and sums the list of their values. */
@OperationsPerInvocation(AllBench.ROUNDS * AllBench.INPUTS)
public class AllBench extends Timed {
    static final int INPUTS = 1_000;
    /** Enough that getting onto a loop is lost in the rest. */
    static final int ROUNDS = 200;

    @Benchmark
    public long gyre() throws Exception {
        return Async.run(() -> repeat(() -> combineAndResolve(INPUTS)));
    }

    @Benchmark
    public long completableFuture() throws Exception {
        return repeat(() -> {
            List<CompletableFuture<Integer>> inputs = new ArrayList<>(INPUTS);
            for (int i = 0; i < INPUTS; i++) {
                inputs.add(new CompletableFuture<>());
            }
            CompletableFuture<List<Integer>> all = CompletableFuture.allOf(inputs.toArray(CompletableFuture<?>[]::new))
                    .thenApply(unused -> {
                        List<Integer> values = new ArrayList<>(INPUTS);
                        for (CompletableFuture<Integer> input : inputs) {
                            values.add(input.join());
                        }
                        return values;
                    });
            for (int i = 0; i < INPUTS; i++) {
                inputs.get(i).complete(Work.value(i));
            }
            return Work.sum(all.join());
        });
    }

    @Benchmark
    public long kotlin() {
        return Work.check(Coroutines.all(ROUNDS, INPUTS), ROUNDS * Work.sum(INPUTS));
    }

    @Benchmark
    public long activeJ(Loops.ActiveJ activeJ) {
        Callable<Long> round = () -> {
            List<SettablePromise<Integer>> inputs = new ArrayList<>(INPUTS);
            for (int i = 0; i < INPUTS; i++) {
                inputs.add(new SettablePromise<>());
            }
            io.activej.promise.Promise<List<Integer>> all = Promises.toList(inputs);
            for (int i = 0; i < INPUTS; i++) {
                inputs.get(i).set(Work.value(i));
            }
            return Work.sum(all.getResult());
        };
        return Work.callOn(activeJ.loop, () -> repeat(round)).join();
    }

    @Benchmark
    public long vertx() throws Exception {
        return repeat(() -> {
            List<io.vertx.core.Promise<Integer>> inputs = new ArrayList<>(INPUTS);
            List<Future<Integer>> futures = new ArrayList<>(INPUTS);
            for (int i = 0; i < INPUTS; i++) {
                io.vertx.core.Promise<Integer> input = io.vertx.core.Promise.promise();
                inputs.add(input);
                futures.add(input.future());
            }
            Future<List<Integer>> all = Future.all(futures).map(CompositeFuture::<Integer>list);
            for (int i = 0; i < INPUTS; i++) {
                inputs.get(i).complete(Work.value(i));
            }
            return Work.sum(all.result());
        });
    }

    @Benchmark
    public long reactor() throws Exception {
        return repeat(() -> {
            List<Sinks.One<Integer>> inputs = new ArrayList<>(INPUTS);
            List<Mono<Integer>> monos = new ArrayList<>(INPUTS);
            for (int i = 0; i < INPUTS; i++) {
                Sinks.One<Integer> input = Sinks.unsafe().one();
                inputs.add(input);
                monos.add(input.asMono());
            }
            var all = Mono.zip(monos, values -> {
                        long sum = 0;
                        for (Object value : values) {
                            sum += (Integer) value;
                        }
                        return sum;
                    })
                    .toFuture();
            for (int i = 0; i < INPUTS; i++) {
                inputs.get(i).tryEmitValue(Work.value(i)).orThrow();
            }
            return Objects.requireNonNull(all.join());
        });
    }

    static long combineAndResolve(int count) throws Exception {
        EventLoop loop = EventLoop.current();
        List<Deferred<Integer>> inputs = new ArrayList<>(count);
        List<Promise<Integer>> promises = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            Deferred<Integer> input = loop.deferred();
            inputs.add(input);
            promises.add(input.promise());
        }
        Promise<List<Integer>> all = Promise.all(promises);
        for (int i = 0; i < count; i++) {
            inputs.get(i).resolve(Work.value(i));
        }
        return Work.sum(all.await());
    }

    private static long repeat(Callable<Long> round) throws Exception {
        return Work.check(Work.repeat(ROUNDS, round), ROUNDS * Work.sum(INPUTS));
    }
}
