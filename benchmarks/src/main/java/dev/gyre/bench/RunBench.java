package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.VirtualThreads;
import dev.gyre.bench.support.Work;
import org.openjdk.jmh.annotations.Benchmark;

/** Gets from plain code into asynchronous code, and back. The body only returns, or awaits one deferred. */
public class RunBench extends Timed {
    private int result;

    @Benchmark
    public long gyre() throws Exception {
        return Work.check(Async.run(() -> 1), 1);
    }

    @Benchmark
    public long kotlin() {
        return Work.check(Coroutines.runEmpty(), 1);
    }

    @Benchmark
    public long gyreAwaiting() throws Exception {
        int value = Async.run(() -> {
            EventLoop loop = EventLoop.current();
            Deferred<Integer> deferred = loop.deferred();
            loop.execute(() -> deferred.resolve(1));
            return deferred.promise().await();
        });
        return Work.check(value, 1);
    }

    @Benchmark
    public long kotlinAwaiting() {
        return Work.check(Coroutines.runAwaiting(), 1);
    }

    @Benchmark
    public long virtualThread(VirtualThreads threads) throws InterruptedException {
        result = 0;
        threads.start(() -> result = 1).join();
        return Work.check(result, 1);
    }
}
