package dev.gyre.stream;

import dev.gyre.CheckedFunction;
import dev.gyre.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code map} with a limit. Workers are started as they are needed and then kept, since waking a task costs
 * much less than starting one. Each calls the next before it takes on a job, so bodies that never wait share one.
 */
final class ConcurrentMapping<T, U> extends ReadAhead<U> {
    private static final class Job<T, U> {
        final T item;

        @Nullable
        U result;

        Job(T item) {
            this.item = item;
        }
    }

    private final Source<T> source;
    private final int limit;
    private final boolean keepsOrder;
    private final CheckedFunction<? super T, ? extends U> body;

    private final EventLoop loop = EventLoop.current();
    private final Signal room = new Signal();
    private final Queue<Job<T, U>> unstarted = new ArrayDeque<>();
    private final Deque<Signal> idleWorkers = new ArrayDeque<>();

    /** In the order of delivery: a job enters when it comes if order is kept, and else when it is done. */
    private final Queue<Job<T, U>> outgoing = new ArrayDeque<>();

    private int undelivered;
    private long turnOfLastWait = -1;
    private boolean workerIsCalled;

    ConcurrentMapping(Source<T> source, int limit, boolean keepsOrder, CheckedFunction<? super T, ? extends U> body) {
        this.source = source;
        this.limit = limit;
        this.keepsOrder = keepsOrder;
        this.body = body;
    }

    @Override
    void startProducers() {
        produce("stream map", source, this::add, false);
    }

    @Override
    @Nullable
    U next() throws Exception {
        while (true) {
            Job<T, U> first = outgoing.peek();
            if (first != null && first.result != null) {
                outgoing.remove();
                undelivered--;
                room.wake();
                return first.result;
            }
            if (isStopped() || (undelivered == 0 && !isProducing())) {
                return null;
            }
            awaitResults();
        }
    }

    // Bodies that one turn's timers wake would else each cost a switch to the reader, and one to the producer.
    private void awaitResults() throws Exception {
        long turn = loop.stats().turns();
        if (turn == turnOfLastWait && undelivered > 1) {
            loop.idle().await();
        } else {
            turnOfLastWait = turn;
            news.await();
        }
    }

    private boolean add(T item) throws Exception {
        Job<T, U> job = new Job<>(item);
        unstarted.add(job);
        if (keepsOrder) {
            outgoing.add(job);
        }
        callWorker();
        if (++undelivered == limit) {
            room.await();
        }
        return true;
    }

    private void callWorker() {
        if (workerIsCalled) {
            return;
        }
        workerIsCalled = true;
        Signal idle = idleWorkers.pollLast();
        if (idle != null) {
            idle.wake();
        } else {
            start("stream map body", true, this::work);
        }
    }

    private void work() throws Exception {
        Signal call = new Signal();
        while (true) {
            workerIsCalled = false;
            while (!unstarted.isEmpty()) {
                process(unstarted.remove());
                pace.unwindIfCancelled();
            }
            idleWorkers.add(call);
            call.await();
        }
    }

    private void process(Job<T, U> job) {
        if (!unstarted.isEmpty()) {
            callWorker();
        }
        U result;
        try {
            result = Stages.<T, U>apply(body, job.item);
        } catch (Throwable thrown) {
            throw Verdict.rethrow(thrown);
        }
        if (isStopped()) {
            // It may be a fallback that the body took for the cancel.
            return;
        }
        job.result = result;
        if (!keepsOrder) {
            outgoing.add(job);
        }
        if (outgoing.peek() == job) {
            news.wake();
        }
    }
}
