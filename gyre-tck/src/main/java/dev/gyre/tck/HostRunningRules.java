package dev.gyre.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How a loop runs on a host: order, wake-ups, timers, threads and blocking calls. */
abstract class HostRunningRules extends HostFixture {
    @Test
    void tasksAndHandlersRunInTheOrderInWhichTheyBecomeReady() throws Exception {
        List<String> steps = new ArrayList<>();
        resultOf(loop.async(() -> {
            Promise<Boolean> child = Async.async(() -> {
                steps.add("child starts");
                loop.idle().await();
                return steps.add("child resumes");
            });
            loop.execute(() -> steps.add("handler"));
            steps.add("parent suspends");
            child.await();
            steps.add("parent resumes");
        }));
        assertThat(steps)
                .containsExactly("parent suspends", "child starts", "handler", "child resumes", "parent resumes");
    }

    @Test
    void oneTaskOrHandlerRunsAtATimeWhoeverSendsThem() throws Exception {
        AtomicInteger inside = new AtomicInteger();
        int[] count = {0};
        Runnable step = () -> {
            assertThat(inside.incrementAndGet()).as("steps running at once").isOne();
            count[0]++;
            inside.decrementAndGet();
        };
        resultOf(loop.async(() -> Async.map(
                        List.of(1, 2, 3, 4),
                        sender -> Async.blocking(() -> {
                                    for (int i = 0; i < 25; i++) {
                                        Promise.all(
                                                        loop.submit(step::run),
                                                        loop.async(step::run),
                                                        loop.schedule(Duration.ZERO, step::run))
                                                .await();
                                    }
                                    return sender;
                                })
                                .await())
                .await()));
        assertThat(count[0]).isEqualTo(4 * 25 * 3);
    }

    @Test
    void noWakeUpIsMissedAsTheLoopGoesToSleep() throws Exception {
        for (int round = 0; round < 1_000; round++) {
            Deferred<Integer> deferred = loop.deferred();
            Promise<Integer> next = deferred.promise().then(value -> value + 1);
            deferred.resolve(round);
            assertThat(resultOf(next)).isEqualTo(round + 1);
        }
    }

    @Test
    void timersFireInDeadlineOrderAndNeverEarly() throws Exception {
        List<Long> fired = new ArrayList<>();
        List<Long> micros = List.of(0L, 50L, 900L, 1_500L, 1_500L, 20_000L);
        resultOf(loop.async(() -> {
            List<Promise<Boolean>> timers = new ArrayList<>();
            for (long delay : micros) {
                long due = loop.nanoTime() + delay * 1_000;
                timers.add(loop.schedule(Duration.ofNanos(delay * 1_000), () -> {
                    assertThat(loop.nanoTime() - due).as("lateness").isNotNegative();
                    return fired.add(delay);
                }));
            }
            Promise.all(timers).await();
        }));
        assertThat(fired).isEqualTo(micros);
    }

    @Test
    void aSoonerTimerIsNotHeldUpByALaterOne() throws Exception {
        Promise<?> never = loop.delay(ChronoUnit.FOREVER.getDuration());
        settle();
        assertThat(resultOf(loop.schedule(Duration.ofMillis(5), () -> "soon"))).isEqualTo("soon");
        assertThat(never.state()).isEqualTo(Promise.State.PENDING);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void anIdleLoopTakesNoTurns() throws Exception {
        loop.async(() -> Async.sleep(HOUR));
        settle();
        long before = loop.stats().turns();
        watchForAWhile();
        // The turn that ended the wait above may have asked for a spare one.
        assertThat(loop.stats().turns() - before).as("turns while idle").isLessThanOrEqualTo(2);
    }

    @Test
    void aBusyLoopStarvesNeitherItsTimersNorOtherThreadsNorItsHost() throws Exception {
        AtomicBoolean busy = keepBusy();
        try {
            assertThat(resultOf(loop.schedule(Duration.ofMillis(1), busy::get))).isTrue();
            assertThat(resultOf(loop.async(busy::get))).isTrue();
            assertThat(inCallback(busy::get)).isTrue();
        } finally {
            busy.set(false);
        }
    }

    @Test
    void theLoopIsCurrentInAPlainCallbackAndNotElsewhere() throws Exception {
        assertThat(inCallback(EventLoop::current)).isSameAs(loop);
        assertThat(resultOf(inCallback(() -> Async.async(EventLoop::current)))).isSameAs(loop);
        assertThat(EventLoop.current()).isNotSameAs(loop);
    }

    @Test
    void anAwaitInAPlainCallbackFailsWithTheRemedy() throws Exception {
        Deferred<String> later = loop.deferred();
        try (EventLoop other = EventLoop.create()) {
            for (Promise<String> promise : List.of(later.promise(), other.submit(() -> "another loop's"))) {
                Throwable refusal = inCallback(() -> {
                    try {
                        return new AssertionError("await() returned " + promise.await());
                    } catch (IllegalStateException e) {
                        return e;
                    }
                });
                assertThat(refusal).isInstanceOf(IllegalStateException.class).hasMessageContaining("Async.async");
            }
        }
        later.resolve("still wanted");
        assertThat(resultOf(later.promise())).isEqualTo("still wanted");
    }

    @Test
    void aTaskKeepsAThreadOfItsOwnWithItsCreatorsClassLoader() throws Exception {
        ClassLoader loader = new ClassLoader() {};
        ThreadLocal<String> local = new ThreadLocal<>();
        resultOf(loop.async(() -> {
            Thread parent = Thread.currentThread();
            parent.setContextClassLoader(loader);
            local.set("parent's");
            Async.async(() -> {
                        assertThat(Thread.currentThread()).isNotSameAs(parent);
                        assertThat(Thread.currentThread().getContextClassLoader())
                                .isSameAs(loader);
                        assertThat(local.get()).isNull();
                    })
                    .await();
            assertThat(loop.submit(Thread::currentThread).await()).isNotSameAs(parent);
            assertThat(Thread.currentThread()).isSameAs(parent);
            assertThat(local.get()).isEqualTo("parent's");
        }));
    }

    @Test
    void aHandlerThatThrowsIsReportedAndHarmsNeitherLoopNorHost() throws Exception {
        assertThatIllegalStateException()
                .isThrownBy(() -> resultOf(loop.submit(() -> loop.idle().await())));
        Error failure = new LinkageError("thrown by a handler");
        loop.execute(() -> {
            throw failure;
        });
        settle();
        assertThat(unhandled).containsExactly(failure);
        unhandled.clear();
        assertThat(inCallback(() -> "running")).isEqualTo("running");
    }

    @Test
    void sixtyFourBlockingCallsRunAtOnceWhileTheLoopGoesOn() throws Exception {
        CountDownLatch started = new CountDownLatch(64);
        CountDownLatch release = new CountDownLatch(1);
        Promise<List<EventLoop>> calls = loop.async(() -> Promise.all(IntStream.range(0, 64)
                        .mapToObj(call -> Async.blocking(() -> {
                            started.countDown();
                            release.await();
                            return EventLoop.current();
                        }))
                        .toList())
                .await());
        try {
            waitFor("64 blocking calls to run at once", started);
            settle();
        } finally {
            release.countDown();
        }
        assertThat(resultOf(calls)).hasSize(64).containsOnly(loop);
    }

    @Test
    void cancellingABlockingCallInterruptsIt() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        CountDownLatch interrupted = new CountDownLatch(1);
        Promise<?> call = inCallback(() -> Async.blocking(() -> {
            started.countDown();
            try {
                Thread.sleep(HOUR.toMillis());
            } catch (InterruptedException e) {
                interrupted.countDown();
            }
        }));
        waitFor("the blocking call to start", started);
        call.cancel();
        waitFor("the blocking call to be interrupted", interrupted);
    }

    @Test
    void randomNumbersVaryOnEveryThread() throws Exception {
        List<Long> drawn = List.of(
                loop.random().nextLong(),
                loop.random().nextLong(),
                inCallback(() -> loop.random().nextLong()),
                resultOf(loop.async(() -> loop.random().nextLong())));
        assertThat(drawn).doesNotHaveDuplicates();
    }

    @Test
    void theHostGoesOnWhileATaskIsOffTheLoop() throws Exception {
        CountDownLatch inside = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        Promise<Boolean> keptItsThread = loop.async(() -> {
            Thread own = Thread.currentThread();
            Thread used = Async.offLoop(() -> {
                inside.countDown();
                release.await();
                return Thread.currentThread();
            });
            return used == own;
        });
        waitFor("the offLoop body to start", inside);
        assertThat(inCallback(() -> "served")).isEqualTo("served");
        resultOf(loop.schedule(Duration.ofMillis(1), release::countDown));
        assertThat(resultOf(keptItsThread))
                .as("the body ran on its task's thread")
                .isTrue();
    }

    @Test
    void anOffLoopBodyKeepsItsLoopAndMayAwaitAndNest() throws Exception {
        EventLoop seen = resultOf(loop.async(() -> Async.offLoop(() -> {
            loop.idle().await();
            return Async.offLoop(() -> EventLoop.current());
        })));
        assertThat(seen).isSameAs(loop);
    }

    @Test
    void aCancelInterruptsAnOffLoopBodyAndNothingElse() throws Exception {
        Promise<Boolean> interruptedAfterwards = loop.async(() -> {
            assertThatThrownBy(() -> Async.timeout(
                            Duration.ofMillis(1), () -> Async.offLoop(() -> Thread.sleep(HOUR.toMillis()))))
                    .isInstanceOf(TimeoutException.class)
                    .hasRootCauseInstanceOf(InterruptedException.class);
            return Thread.interrupted();
        });
        assertThat(resultOf(interruptedAfterwards)).as("the task's flag").isFalse();
        assertThat(inCallback(Thread::interrupted)).as("the host's flag").isFalse();
    }

    @Test
    void offLoopIsRefusedInACallback() {
        assertThatIllegalStateException()
                .isThrownBy(() -> inCallback(() -> Async.offLoop(() -> "blocked the host")))
                .withMessageContaining("Async.async");
    }
}
