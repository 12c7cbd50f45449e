package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Eventually;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BlockingTest {
    @Test
    @SuppressWarnings("CheckReturnValue")
    void theLoopRunsWhileABlockingCallWaits() throws Exception {
        CountDownLatch fromTheLoop = new CountDownLatch(1);
        boolean released = Async.run(() -> {
            EventLoop.current().schedule(MOMENT, fromTheLoop::countDown);
            return Async.blocking(() -> fromTheLoop.await(30, SECONDS)).await();
        });
        assertThat(released).isTrue();
    }

    @Test
    void sixtyFourCallsRunAtOnce() throws Exception {
        CyclicBarrier all = new CyclicBarrier(64);
        List<Integer> arrivals =
                Async.run(() -> Promise.all(Stream.generate(() -> Async.blocking(() -> all.await(30, SECONDS)))
                                .limit(64)
                                .toList())
                        .await());
        assertThat(arrivals).hasSize(64).doesNotHaveDuplicates();
    }

    @Test
    void callsBeyondTheLimitWaitTheirTurnAndOneCancelledMeanwhileNeverRuns() throws Exception {
        CountDownLatch release = new CountDownLatch(1);
        AtomicInteger started = new AtomicInteger();
        Async.run(() -> {
            List<Promise<Void>> calls = Stream.generate(() -> Async.blocking(() -> {
                        started.incrementAndGet();
                        release.await();
                    }))
                    .limit(260)
                    .toList();
            try {
                Eventually.until("the first 256 calls to start", () -> started.get() >= 256);
                calls.get(258).cancel();
                Async.sleep(MOMENT);
                assertThat(started).hasValue(256);
            } finally {
                release.countDown();
            }
        });
        assertThat(started).hasValue(259);
    }

    @Test
    void cancellingTheAwaitingTaskInterruptsTheCallAndWhatThatThrowsIsNoFailure() throws Exception {
        Async.run(() -> {
            Deferred<Void> started = Deferred.create();
            AtomicReference<Throwable> ending = new AtomicReference<>();
            Deferred<Void> ended = Deferred.create();
            Promise<Void> task = Async.async(() -> Async.blocking(() -> {
                        try {
                            started.resolve(null);
                            Thread.sleep(HOUR.toMillis());
                        } catch (InterruptedException e) {
                            ending.set(e);
                            throw e;
                        } finally {
                            ended.resolve(null);
                        }
                    })
                    .await());
            started.promise().await();

            task.cancel();

            ended.promise().await();
            assertThat(ending.get()).isInstanceOf(InterruptedException.class);
            assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void theInterruptOfACancelledCallNeverReachesALaterOne() throws Exception {
        Async.run(() -> {
            for (int round = 0; round < 200; round++) {
                Promise<Integer> cancelled = Async.blocking(() -> 1);
                LockSupport.parkNanos(round * 500L);
                cancelled.cancel();
                assertThat(Async.blocking(Thread::interrupted).await()).isFalse();
            }
        });
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void runWaitsForACancelledCallThatIgnoresItsInterrupt() throws Exception {
        AtomicBoolean returned = new AtomicBoolean();
        Semaphore release = new Semaphore(0);
        Async.run(() -> {
            Deferred<Void> started = Deferred.create();
            Promise<Void> call = Async.blocking(() -> {
                started.resolve(null);
                release.acquireUninterruptibly();
                returned.set(true);
            });
            started.promise().await();
            call.cancel();
            assertThat(call.state()).isEqualTo(State.REJECTED);
            EventLoop.current().schedule(MOMENT, () -> release.release());
        });
        assertThat(returned).isTrue();
    }
}
