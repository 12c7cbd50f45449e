package dev.gyre.bench;

import dev.gyre.CheckedConsumer;
import dev.gyre.Deferred;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Tally;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import io.activej.common.function.ConsumerEx;
import io.activej.promise.SettablePromise;
import io.netty.util.concurrent.FutureListener;
import io.vertx.core.Handler;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.PromiseInternal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * The loop makes 10,000 deferreds, each with a listener. Another thread resolves them, and waits until the loop has run
 * the last listener.
 */
@OperationsPerInvocation(CrossThreadBench.DEFERREDS)
public class CrossThreadBench extends Timed {
    static final int DEFERREDS = 10_000;

    @Benchmark
    public long gyre(Loops.Gyre gyre) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        CheckedConsumer<Integer> listener = tally::add;
        Supplier<Deferred<Integer>> listenedTo = () -> {
            Deferred<Integer> deferred = gyre.loop.deferred();
            deferred.promise().done(listener);
            return deferred;
        };
        return run(gyre.loop, tally, listenedTo, Deferred::resolve);
    }

    @Benchmark
    public long netty(Loops.Netty netty) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        FutureListener<Integer> listener = future -> tally.add(future.getNow());
        return run(
                netty.loop,
                tally,
                () -> netty.loop.<Integer>newPromise().addListener(listener),
                io.netty.util.concurrent.Promise::trySuccess);
    }

    @Benchmark
    public long completableFuture(Loops.Jdk jdk) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        Consumer<Integer> listener = tally::add;
        Supplier<CompletableFuture<Integer>> listenedTo = () -> {
            CompletableFuture<Integer> deferred = new CompletableFuture<>();
            var unused = deferred.thenAcceptAsync(listener, jdk.loop);
            return deferred;
        };
        return run(jdk.loop, tally, listenedTo, CompletableFuture::complete);
    }

    @Benchmark
    public long kotlin(Loops.Kotlin kotlin) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        return run(
                kotlin.loop, tally, () -> kotlin.loop.listenedTo(tally), (deferred, value) -> deferred.complete(value));
    }

    /** Only a promise from its context's internal interface calls its listeners on that context. */
    @Benchmark
    public long vertx(Loops.VertxEventLoop vertx) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        Handler<Integer> listener = tally::add;
        Supplier<PromiseInternal<Integer>> listenedTo = () -> {
            PromiseInternal<Integer> deferred = ((ContextInternal) vertx.context).promise();
            deferred.future().onSuccess(listener);
            return deferred;
        };
        return run(vertx.loop, tally, listenedTo, (deferred, value) -> deferred.complete(value));
    }

    /** Its promises are not thread-safe, so the other thread sends the loop a call. */
    @Benchmark
    public long activeJ(Loops.ActiveJ activeJ) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        ConsumerEx<Integer> listener = tally::add;
        Supplier<SettablePromise<Integer>> listenedTo = () -> {
            SettablePromise<Integer> deferred = new SettablePromise<>();
            deferred.whenResult(listener);
            return deferred;
        };
        return run(
                activeJ.loop, tally, listenedTo, (deferred, value) -> activeJ.loop.execute(() -> deferred.set(value)));
    }

    @Benchmark
    public long reactor(Loops.Jdk jdk) throws Exception {
        Tally tally = new Tally(DEFERREDS);
        Consumer<Integer> listener = tally::add;
        Scheduler scheduler = Schedulers.fromExecutor(jdk.loop);
        Supplier<Sinks.One<Integer>> listenedTo = () -> {
            Sinks.One<Integer> deferred = Sinks.unsafe().one();
            deferred.asMono().publishOn(scheduler).subscribe(listener);
            return deferred;
        };
        return run(
                jdk.loop,
                tally,
                listenedTo,
                (deferred, value) -> deferred.tryEmitValue(value).orThrow());
    }

    private static <D> long run(Executor loop, Tally tally, Supplier<D> listenedTo, BiConsumer<D, Integer> resolve)
            throws Exception {
        List<D> deferreds = Work.callOn(loop, () -> {
                    List<D> made = new ArrayList<>(DEFERREDS);
                    for (int i = 0; i < DEFERREDS; i++) {
                        made.add(listenedTo.get());
                    }
                    return made;
                })
                .join();
        for (int i = 0; i < DEFERREDS; i++) {
            resolve.accept(deferreds.get(i), Work.value(i));
        }
        return Work.check(tally.await(), Work.sum(DEFERREDS));
    }
}
