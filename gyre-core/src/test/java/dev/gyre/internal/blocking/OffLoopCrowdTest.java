package dev.gyre.internal.blocking;

import static dev.gyre.internal.blocking.Pause.offLoopInATask;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import dev.gyre.support.Jvm;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Many calls at once, and what races them. */
class OffLoopCrowdTest {
    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void tenThousandTasksCanBeOffTheLoopAtOnce() throws Exception {
        CountDownLatch allInside = new CountDownLatch(10_000);
        List<Boolean> met = Async.run(() -> Promise.all(Stream.generate(() -> offLoopInATask(() -> {
                            allInside.countDown();
                            return allInside.await(60, TimeUnit.SECONDS);
                        }))
                        .limit(10_000)
                        .toList())
                .await());
        assertThat(met).hasSize(10_000).containsOnly(true);
    }

    @Test
    void carriedBodiesThatHoldTheirCarriersDoNotKeepOthersWaiting() throws Exception {
        assumeTrue(Jvm.canCarry());
        int bodies = Runtime.getRuntime().availableProcessors() + 2;
        AtomicInteger inside = new AtomicInteger();
        Callable<Integer> spinUntilAllAreIn = () -> {
            inside.incrementAndGet();
            while (inside.get() < bodies && !Thread.currentThread().isInterrupted()) {
                Thread.onSpinWait();
            }
            return inside.get();
        };
        List<Integer> met = Async.run(() -> Promise.all(Stream.generate(() -> offLoopInATask(spinUntilAllAreIn))
                        .limit(bodies)
                        .toList())
                .await());
        assertThat(met).containsOnly(bodies);
    }

    @Test
    @SuppressWarnings("ThreadPriorityCheck")
    void aBodyThatYieldsStillWaitsForItsTurnToComeBack() throws Exception {
        AtomicInteger returned = new AtomicInteger();
        Async.run(() -> {
            Pause pause = new Pause();
            CompletableFuture<Thread> thread = new CompletableFuture<>();
            Promise<Integer> task = Async.async(() -> {
                thread.complete(Thread.currentThread());
                Async.offLoop(() -> {
                    pause.block();
                    Thread.yield();
                });
                return returned.incrementAndGet();
            });
            pause.awaitReached();
            pause.release();
            Eventually.until("the body to end", () -> Pause.hasEndedItsBody(thread.join()));
            assertThat(returned).hasValue(0);
            assertThat(task.await()).isOne();
        });
    }

    // The JDK schedules a virtual thread again after its stack has been read.
    @ParameterizedTest
    @EnumSource(names = {"CALLER_OF_AN_IDLE_LOOP", "TASK_OF_A_STARTED_LOOP"})
    void readingStacksNeitherLosesATaskNorLetsOneOntoTheLoopUnasked(Place place) throws Exception {
        AtomicInteger onTheLoop = new AtomicInteger();
        AtomicBoolean over = new AtomicBoolean();
        Callable<Integer> comeAndGo = () -> {
            int crowded = 0;
            for (int i = 0; i < 500; i++) {
                long nap = i % 4 == 0 ? 1_000 : 0;
                Async.offLoop(() -> LockSupport.parkNanos(nap));
                crowded += onTheLoop.getAndIncrement();
                Thread.onSpinWait();
                onTheLoop.decrementAndGet();
            }
            return crowded;
        };
        place.run(() -> {
            EventLoop loop = EventLoop.current();
            Future<String> reader = onNewThread(() -> {
                String dump;
                do {
                    dump = loop.dump();
                    LockSupport.parkNanos(1_000);
                } while (!over.get());
                return dump;
            });
            try {
                Promise<List<Integer>> others = Promise.all(
                        Stream.generate(() -> Async.async(comeAndGo)).limit(4).toList());
                assertThat(comeAndGo.call()).isZero();
                assertThat(others.await()).containsOnly(0);
            } finally {
                over.set(true);
            }
            assertThat(Async.offLoop(() -> reader.get())).contains("task");
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"CALLER_OF_AN_IDLE_LOOP", "TASK_OF_A_STARTED_LOOP"})
    void aCancelThatRacesTheEndLeavesNoInterruptAndNoLateStop(Place place) throws Exception {
        AtomicInteger lateStops = new AtomicInteger();
        place.run(() -> {
            for (int round = 0; round < 600; round++) {
                Duration limit = Duration.ofNanos(round % 30 * 3_000L);
                long work = round % 7 * 10_000L;
                boolean withStop = round % 2 == 0;
                try {
                    Async.timeout(limit, () -> Async.offLoop(() -> spin(work, withStop, lateStops)));
                } catch (TimeoutException cancelledBeforeCancelWith) {
                    assertThat(withStop).isTrue();
                }
                assertThat(Thread.interrupted()).isFalse();
                assertThat(Async.offLoop(() -> Thread.interrupted())).isFalse();
            }
        });
        assertThat(lateStops).hasValue(0);
    }

    private static void spin(long nanos, boolean withStop, AtomicInteger lateStops) throws Exception {
        Callable<Boolean> spin = () -> {
            for (long start = System.nanoTime(); System.nanoTime() - start < nanos; ) {
                Thread.onSpinWait();
            }
            return true;
        };
        AtomicBoolean returned = new AtomicBoolean();
        returned.set(
                withStop ? Async.cancelWith(() -> lateStops.addAndGet(returned.get() ? 1 : 0), spin) : spin.call());
    }
}
