package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.VirtualThreads;
import dev.gyre.bench.support.Work;
import dev.gyre.sync.AsyncQueue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** One task puts items in a queue of 64, and another takes them. */
@OperationsPerInvocation(QueueBench.ITEMS)
public class QueueBench extends Timed {
    static final int ITEMS = 100_000;
    private static final int CAPACITY = 64;

    @Benchmark
    public long gyre() throws Exception {
        return check(Async.run(() -> {
            AsyncQueue<Integer> queue = AsyncQueue.bounded(CAPACITY);
            Promise<?> producer = Async.async(() -> {
                for (int i = 0; i < ITEMS; i++) {
                    queue.put(Work.value(i));
                }
            });
            Promise<Long> consumer = Async.async(() -> {
                long sum = 0;
                for (int i = 0; i < ITEMS; i++) {
                    sum += queue.take();
                }
                return sum;
            });
            producer.await();
            return consumer.await();
        }));
    }

    @Benchmark
    public long arrayBlockingQueue(VirtualThreads threads) throws Exception {
        BlockingQueue<Integer> queue = new ArrayBlockingQueue<>(CAPACITY);
        Future<?> producer = threads.executor.submit(() -> {
            for (int i = 0; i < ITEMS; i++) {
                queue.put(Work.value(i));
            }
            return queue;
        });
        Future<Long> consumer = threads.executor.submit(() -> {
            long sum = 0;
            for (int i = 0; i < ITEMS; i++) {
                sum += queue.take();
            }
            return sum;
        });
        producer.get();
        return check(consumer.get());
    }

    @Benchmark
    public long kotlin() {
        return check(Coroutines.queue(ITEMS, CAPACITY));
    }

    private static long check(long sum) {
        return Work.check(sum, Work.sum(ITEMS));
    }
}
