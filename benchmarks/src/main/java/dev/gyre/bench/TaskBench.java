package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.bench.support.BareThreads;
import dev.gyre.bench.support.Lambdas;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.VirtualThreads;
import dev.gyre.bench.support.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/** Starts 1,000 tasks that each return a value, and then awaits each in turn. */
@OperationsPerInvocation(TaskBench.TASKS)
public class TaskBench extends Timed {
    static final int TASKS = 1_000;

    @Param("false")
    public boolean varied;

    @Benchmark
    public long gyre() throws Exception {
        return check(Async.run(() -> startAndAwait(TASKS, varied)));
    }

    @Benchmark
    public long bareThreads() {
        return check(BareThreads.runToTheEnd(TASKS));
    }

    @Benchmark
    public long kotlin() {
        return check(Coroutines.tasks(TASKS, varied));
    }

    @Benchmark
    public long executor(VirtualThreads threads) throws Exception {
        List<Future<Integer>> tasks = new ArrayList<>(TASKS);
        for (int i = 0; i < TASKS; i++) {
            tasks.add(threads.executor.submit(Lambdas.body(varied, i)));
        }
        long sum = 0;
        for (Future<Integer> task : tasks) {
            sum += task.get();
        }
        return check(sum);
    }

    /** As a server's request would use it: a virtual thread submits to its own carrier's queue. */
    @Benchmark
    public long executorFromVirtualThread(VirtualThreads threads) throws Exception {
        return threads.executor.submit(() -> executor(threads)).get();
    }

    @Benchmark
    public long vertx(Loops.VertxVirtual vertx) {
        Callable<Long> parent = () -> {
            List<io.vertx.core.Future<Integer>> tasks = new ArrayList<>(TASKS);
            for (int i = 0; i < TASKS; i++) {
                io.vertx.core.Promise<Integer> task = io.vertx.core.Promise.promise();
                vertx.loop.execute(Lambdas.resolver(varied, i, task, io.vertx.core.Promise::complete));
                tasks.add(task.future());
            }
            long sum = 0;
            for (io.vertx.core.Future<Integer> task : tasks) {
                sum += task.await();
            }
            return sum;
        };
        return check(Work.callOn(vertx.loop, parent).join());
    }

    static long startAndAwait(int count, boolean varied) throws Exception {
        List<Promise<Integer>> tasks = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            tasks.add(Async.async(Lambdas.body(varied, i)));
        }
        long sum = 0;
        for (Promise<Integer> task : tasks) {
            sum += task.await();
        }
        return sum;
    }

    private static long check(long sum) {
        return Work.check(sum, Work.sum(TASKS));
    }
}
