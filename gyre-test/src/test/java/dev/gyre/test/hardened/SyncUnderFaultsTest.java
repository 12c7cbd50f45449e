package dev.gyre.test.hardened;

import static dev.gyre.test.Simulation.always;
import static dev.gyre.test.Simulation.choose;
import static dev.gyre.test.Simulation.explore;
import static dev.gyre.test.Simulation.mayCancel;
import static dev.gyre.test.hardened.Backend.completes;
import static dev.gyre.test.hardened.Backend.pause;
import static dev.gyre.test.hardened.Backend.together;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.sync.AsyncQueue;
import dev.gyre.sync.Gate;
import dev.gyre.sync.RateLimit;
import dev.gyre.sync.SingleFlight;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** Gyre's own tools, with every caller open to a cancel and every call to a failure. */
class SyncUnderFaultsTest {
    private static final int SCHEDULES = 120;

    @Test
    void aGateNeverOverfillsAndLosesNoPermit() {
        explore(SCHEDULES, () -> {
            int permits = 1 + choose(2);
            Gate gate = Gate.of(permits);
            Backend backend = new Backend();
            List<Integer> entered = new ArrayList<>();
            always("no more inside than permits", () -> backend.running <= permits);

            together(
                    4,
                    id -> completes(() -> gate.run(() -> {
                        entered.add(id);
                        backend.call(id);
                    })));

            assertThat(entered).isSorted();
            assertThat(gate).hasToString("Gate[" + permits + " of " + permits + " free]");
        });
    }

    @Test
    void aQueueLosesNoItemAndRepeatsNone() {
        explore(SCHEDULES, () -> {
            AsyncQueue<Integer> queue = AsyncQueue.bounded(1);
            List<Integer> put = new ArrayList<>();
            List<Integer> taken = new ArrayList<>();
            Promise<Void> writers = Async.async(() -> {
                together(
                        2,
                        id -> mayCancel(() -> {
                            for (int item = id * 10; item < id * 10 + 2; item++) {
                                pause();
                                queue.put(item);
                                put.add(item);
                            }
                        }));
                queue.close();
            });

            together(
                    2,
                    id -> mayCancel(() -> {
                        for (int item : queue) {
                            taken.add(item);
                            pause();
                        }
                    }));
            queue.forEach(taken::add);
            writers.await();

            assertThat(taken).containsExactlyInAnyOrderElementsOf(put);
        });
    }

    @Test
    void aPoolMadeOfAQueueGetsEveryObjectBack() {
        explore(SCHEDULES, () -> {
            AsyncQueue<String> pool = AsyncQueue.bounded(1);
            pool.put("connection");
            Backend backend = new Backend();
            always("one user at a time", () -> backend.running <= 1);

            together(
                    3,
                    id -> completes(() -> {
                        String connection = pool.take();
                        try {
                            backend.call(id);
                        } finally {
                            pool.put(connection);
                        }
                    }));

            pool.close();
            assertThat(pool).containsExactly("connection");
        });
    }

    @Test
    void aRetryKeepsToItsAttemptsAndLeavesNothingRunning() {
        explore(SCHEDULES, () -> {
            Backend backend = new Backend();
            Retry policy = Retry.attempts(3).backoff(ofMillis(5), ofMillis(20));
            always("attempts do not overlap", () -> backend.running <= 2);

            try {
                mayCancel(() -> Async.retry(policy, () -> Async.timeout(ofMillis(9), () -> backend.callAndCleanUp(1))));
            } catch (IOException | TimeoutException gaveUp) {
                // A failure that meets a cancel is thrown at once.
            }
            int calls = backend.calls;
            assertThat(backend.running).isZero();
            assertThat(EventLoop.current().stats().timers()).isZero();

            Async.sleep(ofMillis(100));
            assertThat(backend.calls).isEqualTo(calls).isLessThanOrEqualTo(3);
        });
    }

    @Test
    void aMapKeepsItsLimitAndACancelWaitsForItsBodies() {
        explore(SCHEDULES, () -> {
            Backend backend = new Backend();
            always("at most two bodies", () -> backend.running <= 4);

            completes(() -> assertThat(Async.map(List.of(1, 2, 3), 2, backend::callAndCleanUp)
                            .await())
                    .containsExactly(1, 2, 3));

            assertThat(backend.running).isZero();
        });
    }

    @Test
    void aSharedLoadGivesNoCallerAnothersCancelAndIsForgotten() {
        explore(SCHEDULES, () -> {
            SingleFlight<String, Integer> flights = SingleFlight.create();
            Backend backend = new Backend();

            together(3, id -> {
                pause();
                completes(() -> assertThat(flights.run("key", () -> backend.callAndCleanUp(7)))
                        .isEqualTo(7));
            });

            assertThat(flights).hasToString("SingleFlight[0 loading]");
            Async.sleep(ofMillis(50));
            assertThat(backend.running).isZero();
        });
    }

    @Test
    void aRateLimitHoldsAndACancelledWaiterUsesUpNothing() {
        explore(SCHEDULES, () -> {
            long period = ofSeconds(1).toNanos();
            RateLimit limit = RateLimit.of(2, ofSeconds(1));
            Backend backend = new Backend();
            List<Long> starts = new ArrayList<>();
            List<Integer> order = new ArrayList<>();

            together(
                    5,
                    id -> completes(() -> limit.run(() -> {
                        starts.add(EventLoop.current().nanoTime());
                        order.add(id);
                        backend.call(id);
                    })));

            assertThat(order).isSorted();
            for (int i = 0; i < starts.size(); i++) {
                assertThat(starts.get(i) / period).isEqualTo(i / 2);
                assertThat(i < 2 || starts.get(i) - starts.get(i - 2) >= period).isTrue();
            }
            assertThat(EventLoop.current().stats().timers()).isZero();
        });
    }
}
