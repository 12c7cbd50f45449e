package dev.gyre.test.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class SimulatedOffLoopTest {
    private static final int SCHEDULES = 40;

    /** About as long as blocking code takes in a schedule, so that some schedules pass it and some do not. */
    private static final Duration LIMIT = Duration.ofMillis(10);

    @Test
    void theBodyRunsOnItsTasksThreadWithItsLoopCurrent() throws Exception {
        Callable<String> inPlace = () -> {
            List<Object> own = List.of(Thread.currentThread(), EventLoop.current());
            assertThat(Async.offLoop(() -> List.of(Thread.currentThread(), EventLoop.current())))
                    .isEqualTo(own);
            return Async.offLoop(() -> Async.offLoop(() -> Async.uncancellable(() -> "row")));
        };
        assertThat(Simulation.run(() -> inPlace.call() + Async.async(inPlace).await()))
                .isEqualTo("rowrow");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void inDefaultOrderItCountsAsAnAwaitAndBodiesRunInTheOrderOfTheirCalls() throws Exception {
        List<String> steps = new ArrayList<>();
        Simulation.run(() -> {
            Async.async(() -> {
                steps.add("child starts");
                Async.offLoop(() -> steps.add("child's body"));
            });
            Async.offLoop(() -> steps.add("first body"));
            steps.add("main resumes");
        });
        assertThat(steps).containsSubsequence("child starts", "main resumes");
        assertThat(steps).containsSubsequence("first body", "child's body");
    }

    @Test
    void aBodyIsOneStepAndSchedulesPickItsTimeAndOrder() {
        Set<List<String>> orders = new HashSet<>();
        Set<Long> times = new HashSet<>();
        Simulation.explore(SCHEDULES, () -> {
            List<String> steps = new ArrayList<>();
            EventLoop loop = EventLoop.current();
            long start = loop.nanoTime();
            Async.forEach(
                            List.of("a", "b"),
                            2,
                            name -> Async.offLoop(() -> {
                                long before = loop.nanoTime();
                                steps.add(name);
                                LockSupport.parkNanos(100_000);
                                steps.add(name);
                                assertThat(loop.nanoTime()).isEqualTo(before);
                            }))
                    .await();
            orders.add(steps);
            times.add(loop.nanoTime() - start);
        });
        assertThat(orders).containsExactlyInAnyOrder(List.of("a", "a", "b", "b"), List.of("b", "b", "a", "a"));
        assertThat(times).hasSizeGreaterThan(SCHEDULES / 4);
    }

    @Test
    void aSeedRepeatsTheTimeThatABodyTakes() throws Exception {
        Callable<Long> timed = () -> {
            Async.offLoop(() -> {});
            Async.async(() -> Async.offLoop(() -> {})).await();
            return EventLoop.current().nanoTime();
        };
        for (long seed = 0; seed < 5; seed++) {
            assertThat(Simulation.run(seed, timed)).isEqualTo(Simulation.run(seed, timed));
        }
    }

    @Test
    void inEveryScheduleABodyThatMeetsATimeoutEndsFirstAndLeavesNoInterrupt() {
        Set<Boolean> interrupted = new HashSet<>();
        Simulation.explore(SCHEDULES, () -> {
            interrupted.add(Async.timeout(
                    LIMIT, () -> Async.offLoop(() -> Thread.currentThread().isInterrupted())));
            assertThat(Thread.interrupted()).isFalse();
        });
        assertThat(interrupted).containsExactlyInAnyOrder(true, false);
    }

    @Test
    void inEveryScheduleAFailureIsThrownOrShowsInTheTimeout() {
        Set<Class<?>> endings = new HashSet<>();
        Simulation.explore(SCHEDULES, () -> {
            IOException diskFull = new IOException("disk full");
            Throwable thrown = catchThrowable(() -> Async.timeout(
                    LIMIT,
                    () -> Async.offLoop(() -> {
                        throw diskFull;
                    })));
            endings.add(thrown.getClass());
            if (thrown != diskFull) {
                assertThat(thrown).cause().hasSuppressedException(diskFull);
            }
        });
        assertThat(endings).containsExactlyInAnyOrder(IOException.class, TimeoutException.class);
    }

    @Test
    void theBodyCannotAwait() {
        assertThatIllegalStateException()
                .isThrownBy(() -> Simulation.run(() -> {
                    Promise<?> later = EventLoop.current().delay(Duration.ofHours(1));
                    Async.offLoop(() -> later.await());
                }))
                .withMessageContainingAll("offLoop body", "Await it in a task");
    }

    @Test
    void aStuckBodyFailsTheRunEvenIfItSwallowsInterrupts() {
        CountDownLatch never = new CountDownLatch(1);
        assertThatIllegalStateException()
                .isThrownBy(() -> Simulation.run(() -> Async.offLoop(() -> {
                    for (int attempt = 0; attempt < 3; attempt++) {
                        assertThatThrownBy(never::await).isInstanceOf(InterruptedException.class);
                    }
                })))
                .withMessageContaining("has waited for another thread");
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void whatAnAbandonedBlockingCallThrowsFailsNoSchedule() {
        AtomicInteger abandoned = new AtomicInteger();
        Simulation.explore(SCHEDULES, () -> {
            AtomicBoolean ran = new AtomicBoolean();
            Throwable thrown = catchThrowable(() -> Async.timeout(
                    LIMIT,
                    () -> Async.blocking(() -> {
                                ran.set(true);
                                throw new IOException("disk full");
                            })
                            .await()));
            if (thrown instanceof TimeoutException && ran.get()) {
                abandoned.incrementAndGet();
            }
        });
        assertThat(abandoned).hasPositiveValue();
    }
}
