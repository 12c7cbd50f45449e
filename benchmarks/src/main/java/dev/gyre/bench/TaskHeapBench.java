package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.bench.support.Heap;
import dev.gyre.bench.support.VirtualThreads;
import dev.gyre.bench.support.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Leaves many tasks waiting, each for a deferred of its own, measures the heap, and lets them all finish. A task's
 * share includes its deferred and the handle by which it is awaited.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
public class TaskHeapBench {
    /** Starting a million tasks without giving way would rightly draw the watchdog's warning. */
    private static final int BATCH = 1_000;

    @Param("50000")
    public int tasks;

    @Setup
    public void shrinkForSmoke() {
        tasks = Work.SMOKE ? 10_000 : tasks;
    }

    @Benchmark
    public long gyre(Heap heap) throws Exception {
        return check(Async.run(() -> {
            List<Deferred<Integer>> deferreds = new ArrayList<>(tasks);
            List<Promise<Integer>> waiting = new ArrayList<>(tasks);
            heap.begin();
            for (int i = 0; i < tasks; i++) {
                Deferred<Integer> deferred = Deferred.create();
                deferreds.add(deferred);
                waiting.add(Async.async(() -> deferred.promise().await()));
                if (i % BATCH == BATCH - 1) {
                    EventLoop.current().idle().await();
                }
            }
            // Tasks start in order, so when this one has run the others are all waiting.
            Async.async(() -> 0).await();
            Work.check(EventLoop.current().stats().liveTasks(), tasks + 1L);
            heap.end(tasks);
            long sum = 0;
            for (int i = 0; i < tasks; i++) {
                deferreds.get(i).resolve(Work.value(i));
            }
            for (Promise<Integer> task : waiting) {
                sum += task.await();
            }
            return sum;
        }));
    }

    @Benchmark
    public long virtualThreads(Heap heap, VirtualThreads threads) throws InterruptedException {
        List<CompletableFuture<Integer>> deferreds = new ArrayList<>(tasks);
        List<Thread> waiting = new ArrayList<>(tasks);
        AtomicLong sum = new AtomicLong();
        heap.begin();
        for (int i = 0; i < tasks; i++) {
            CompletableFuture<Integer> deferred = new CompletableFuture<>();
            deferreds.add(deferred);
            waiting.add(threads.start(() -> sum.addAndGet(deferred.join())));
        }
        for (Thread thread : waiting) {
            while (thread.getState() != Thread.State.WAITING) {
                Thread.sleep(1);
            }
        }
        heap.end(tasks);
        for (int i = 0; i < tasks; i++) {
            deferreds.get(i).complete(Work.value(i));
        }
        for (Thread thread : waiting) {
            thread.join();
        }
        return check(sum.get());
    }

    @Benchmark
    public long kotlin(Heap heap) {
        return check(Coroutines.waitingTasks(tasks, heap::begin, () -> heap.end(tasks)));
    }

    private long check(long sum) {
        return Work.check(sum, Work.sum(tasks));
    }
}
