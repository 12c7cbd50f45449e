package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.bench.support.BareThreads;
import dev.gyre.bench.support.Lambdas;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.VirtualThreads;
import dev.gyre.bench.support.Work;
import dev.gyre.netty.NettyHost;
import dev.gyre.vertx.VertxHost;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Each task, over and over, makes a deferred, queues a handler that resolves it, and awaits it. */
@OperationsPerInvocation(AwaitBench.AWAITS)
public class AwaitBench extends Timed {
    static final int AWAITS = 10_000;

    @Param("100")
    public int tasks;

    @Param("false")
    public boolean varied;

    // A host that shuts down closes its Gyre loop.

    @State(Scope.Thread)
    public static class OnNetty extends Loops.Netty {
        final EventLoop gyre = EventLoop.on(new NettyHost(loop));
    }

    @State(Scope.Thread)
    public static class OnVertx extends Loops.VertxEventLoop {
        final EventLoop gyre = EventLoop.on(new VertxHost(context));
    }

    @Benchmark
    public long gyre() throws Exception {
        return check(Async.run(this::runTasks));
    }

    @Benchmark
    public long gyreOnNetty(OnNetty netty) throws Exception {
        return check(netty.gyre.async(this::runTasks).await());
    }

    @Benchmark
    public long gyreOnVertx(OnVertx vertx) throws Exception {
        return check(vertx.gyre.async(this::runTasks).await());
    }

    @Benchmark
    public long bareThreads() {
        return check(BareThreads.switchBetween(tasks, AWAITS));
    }

    @Benchmark
    public long kotlin() {
        return check(Coroutines.awaits(tasks, AWAITS / tasks, varied));
    }

    @Benchmark
    public long vertx(Loops.VertxVirtual vertx) {
        return runTasksOn(vertx.loop, () -> {
            long sum = 0;
            for (int i = 0, awaits = AWAITS / tasks; i < awaits; i++) {
                io.vertx.core.Promise<Integer> deferred = io.vertx.core.Promise.promise();
                vertx.loop.execute(Lambdas.resolver(varied, i, deferred, io.vertx.core.Promise::complete));
                sum += deferred.future().await();
            }
            return sum;
        });
    }

    @Benchmark
    public long virtualThreads(VirtualThreads threads, Loops.Jdk handlers) {
        return runTasksOn(threads.executor, () -> {
            long sum = 0;
            for (int i = 0, awaits = AWAITS / tasks; i < awaits; i++) {
                CompletableFuture<Integer> deferred = new CompletableFuture<>();
                handlers.loop.execute(Lambdas.resolver(varied, i, deferred, CompletableFuture::complete));
                sum += deferred.join();
            }
            return sum;
        });
    }

    /** All the awaits are made by tasks from async, since the first task of Async.run needs no switch. */
    private long runTasks() throws Exception {
        EventLoop loop = EventLoop.current();
        List<Promise<Long>> started = new ArrayList<>(tasks);
        for (int task = 0; task < tasks; task++) {
            started.add(loop.async(() -> {
                long sum = 0;
                for (int i = 0, awaits = AWAITS / tasks; i < awaits; i++) {
                    Deferred<Integer> deferred = loop.deferred();
                    loop.execute(Lambdas.resolver(varied, i, deferred, Deferred::resolve));
                    sum += deferred.promise().await();
                }
                return sum;
            }));
        }
        long sum = 0;
        for (Promise<Long> task : started) {
            sum += task.await();
        }
        return sum;
    }

    private long runTasksOn(Executor executor, Callable<Long> body) {
        List<CompletableFuture<Long>> started = new ArrayList<>(tasks);
        for (int task = 0; task < tasks; task++) {
            started.add(Work.callOn(executor, body));
        }
        return check(started.stream().mapToLong(CompletableFuture::join).sum());
    }

    private long check(long sum) {
        return Work.check(sum, tasks * Work.sum(AWAITS / tasks));
    }
}
