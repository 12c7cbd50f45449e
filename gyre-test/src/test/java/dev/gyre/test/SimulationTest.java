package dev.gyre.test;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import dev.gyre.UnhandledRejectionException;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** The default order. */
class SimulationTest {
    static Duration now() {
        return Duration.ofNanos(EventLoop.current().nanoTime());
    }

    @Test
    void timeJumpsToTheNextTimer() throws Exception {
        Simulation.run(() -> {
            assertThat(now()).isZero();
            Async.sleep(ofDays(1000));
            assertThat(now()).isEqualTo(ofDays(1000));
        });
    }

    @Test
    void theBodyRunsOnTheCallersThreadAndGivesTheResult() throws Exception {
        assertThat(Simulation.<Thread>run(() -> Thread.currentThread())).isSameAs(Thread.currentThread());
    }

    @Test
    void whatTheBodyThrowsIsThrownAsItIs() {
        IOException failure = new IOException("broken");
        assertThatThrownBy(() -> Simulation.run(() -> Promise.rejected(failure).await()))
                .isSameAs(failure);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aRunWaitsForTasksThatOutliveItsBody() throws Exception {
        List<Duration> ended = new ArrayList<>();
        Simulation.run(() -> {
            Async.async(() -> {
                Async.sleep(ofDays(1));
                ended.add(now());
            });
        });
        assertThat(ended).containsExactly(ofDays(1));
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLostFailureFailsTheRun() {
        IOException failure = new IOException("lost");
        assertThatThrownBy(() -> Simulation.run(() -> {
                    Promise.rejected(failure);
                }))
                .isInstanceOf(UnhandledRejectionException.class)
                .hasCause(failure);
    }

    @Test
    void blockingCallsTakeNoTimeAndFinishInTheOrderStarted() throws Exception {
        Simulation.run(() -> {
            List<Integer> finished = new ArrayList<>();
            List<Promise<Void>> calls = new ArrayList<>();
            for (int i = 0; i < 300; i++) {
                int number = i;
                calls.add(Async.blocking(() -> {
                            Thread.sleep(number == 0 ? 20 : 0);
                            return number;
                        })
                        .thenAccept(finished::add));
            }
            Promise.all(calls).await();
            assertThat(finished).hasSize(300).isSorted();
            assertThat(now()).isZero();
        });
    }

    @Test
    void aBlockingCallRunsOnAnotherThreadAndMayCallTheLoop() throws Exception {
        Simulation.run(() -> {
            EventLoop loop = EventLoop.current();
            Deferred<Thread> thread = Deferred.create();
            Promise<EventLoop> current = Async.blocking(() -> {
                thread.resolve(Thread.currentThread());
                return EventLoop.current();
            });
            assertThat(thread.promise().await()).isNotSameAs(Thread.currentThread());
            assertThat(current.await()).isSameAs(loop);
        });
    }

    @Test
    void aLatencyTakesItsWholeLimitAndANegativeOneNoTime() throws Exception {
        Simulation.run(() -> {
            Simulation.latency(ofMillis(-5)).await();
            Simulation.latency(ofMillis(70)).await();
            assertThat(now()).isEqualTo(ofMillis(70));
        });
    }

    @Test
    void aLatencyTooLongToCountNeverEnds() throws Exception {
        Simulation.run(() -> {
            Async.sleep(ofSeconds(1));
            Promise<Void> endless = Simulation.latency(ChronoUnit.FOREVER.getDuration());
            assertThatThrownBy(endless.timeout(ofDays(9000))::await).isInstanceOf(TimeoutException.class);
        });
    }

    @Test
    void aCancelledLatencyNoLongerMovesTheClock() {
        List<Duration> stalledAt = new ArrayList<>();
        assertThatThrownBy(() -> Simulation.run(() -> {
                    Simulation.latency(ofDays(1)).cancel();
                    try {
                        Deferred.create().promise().await();
                    } finally {
                        stalledAt.add(now());
                    }
                }))
                .isInstanceOf(StalledException.class);
        assertThat(stalledAt.get(0)).isLessThan(ofSeconds(1));
    }

    @Test
    void outsideASimulationALatencyIsADelay() throws Exception {
        Async.run(() -> {
            Duration start = now();
            Simulation.latency(ofMillis(5)).await();
            assertThat(now().minus(start)).isGreaterThanOrEqualTo(ofMillis(5));
        });
    }

    @Test
    void aSimulationInsideAnotherHasItsOwnClock() throws Exception {
        Simulation.run(() -> {
            Duration inner = Simulation.run(() -> {
                Simulation.latency(ofDays(2)).await();
                return now();
            });
            Simulation.latency(ofSeconds(1)).await();
            assertThat(List.of(inner, now())).containsExactly(ofDays(2), ofSeconds(1));
        });
    }

    @Test
    void statsCountTasksTimersAndReadyStepsAndAnyThreadMayReadThem() throws Exception {
        Simulation.run(() -> {
            EventLoop loop = EventLoop.current();
            Promise<Void> sleeper = Async.async(() -> Async.sleep(ofSeconds(5)));
            assertThat(loop.stats()).isEqualTo(new EventLoop.Stats(2, 1, 0, 1, Duration.ZERO));

            loop.idle().await();
            List<EventLoop.Stats> seen = new ArrayList<>();
            Thread reader = new Thread(() -> seen.add(loop.stats()));
            reader.start();
            reader.join();
            assertThat(seen).containsExactly(new EventLoop.Stats(2, 0, 1, 2, Duration.ZERO));

            sleeper.await();
            assertThat(loop.stats()).isEqualTo(new EventLoop.Stats(1, 0, 0, 3, Duration.ZERO));
        });
    }

    @Test
    void exploreRunsTheBodyOnceForEachSchedule() {
        List<Duration> times = new ArrayList<>();
        Simulation.explore(30, () -> {
            Simulation.latency(ofSeconds(1)).await();
            Async.blocking(() -> 1).await();
            times.add(now());
        });
        assertThat(times).hasSize(30).doesNotHaveDuplicates();
    }
}
