package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.suspendForever;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings("CheckReturnValue")
class AsyncRunTest {
    private final List<String> events = new CopyOnWriteArrayList<>();

    private static final class Constants {
        static final int PLAIN;
        static final int AFTER_A_SLEEP;

        static {
            try {
                PLAIN = Async.run(() -> 1);
                AFTER_A_SLEEP = Async.run(() -> {
                    Async.sleep(MOMENT);
                    return Promise.resolved(1).then(one -> one + 1).await();
                });
            } catch (Exception e) {
                throw new ExceptionInInitializerError(e);
            }
        }
    }

    @Test
    void itWorksInAClassInitialiser() {
        assertThat(Constants.PLAIN).isEqualTo(1);
        assertThat(Constants.AFTER_A_SLEEP).isEqualTo(2);
    }

    @Test
    void eachCallHasANewLoopWhichIsClosedAfterwards() throws Exception {
        EventLoop first = Async.run(EventLoop::current);
        EventLoop second = Async.run(EventLoop::current);

        assertThat(first).isNotSameAs(second).isNotSameAs(EventLoop.current());
        assertThat(failureOf(first.async(() -> 1))).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void itWaitsForEveryTaskAndBlockingCallAndForThoseThatTheyStart() throws Exception {
        Async.run(() -> {
            Async.blocking(() -> {
                        Thread.sleep(20);
                        events.add("blocking call");
                    })
                    .thenAccept(none -> Async.async(() -> {
                        Async.sleep(MOMENT);
                        events.add("task");
                    }));
        });
        assertThat(events).containsExactly("blocking call", "task");
    }

    @Test
    void itWaitsForATaskThatALongChainOfReadyHandlersStarts() throws Exception {
        Async.run(() -> {
            Promise<Integer> chain = Promise.resolved(0);
            for (int i = 0; i < 200; i++) {
                chain = chain.then(count -> count + 1);
            }
            chain.thenAccept(count -> Async.async(() -> events.add("after " + count)));
        });
        assertThat(events).containsExactly("after 200");
    }

    @Test
    void itDoesNotWaitForBareTimersOrDeferreds() throws Exception {
        List<Promise<?>> left = Async.run(() -> List.of(
                EventLoop.current().delay(HOUR),
                EventLoop.current().every(MOMENT, () -> 1),
                Deferred.create().promise().then(value -> value)));

        assertThat(left)
                .allSatisfy(promise -> assertThat(failureOf(promise)).isInstanceOf(CancellationException.class));
    }

    @Test
    void whenTheBodyThrowsTheOtherTasksUnwindAndThatIsThrown() {
        IOException failure = new IOException();
        assertThatThrownBy(() -> Async.run(() -> {
                    Async.async(this::sleepUntilCancelled);
                    nextTurn();
                    Async.async(() -> events.add("never started"));
                    throw failure;
                }))
                .isSameAs(failure);
        assertThat(events).containsExactly("unwound");
    }

    @Test
    void whenTheBodyThrowsABlockingCallIsInterruptedAndNotWaitedFor() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        CountDownLatch interrupted = new CountDownLatch(1);
        Semaphore release = new Semaphore(0);
        assertThatThrownBy(() -> Async.run(() -> {
                    Async.blocking(() -> {
                        started.countDown();
                        release.acquireUninterruptibly();
                        if (Thread.interrupted()) {
                            interrupted.countDown();
                        }
                    });
                    started.await();
                    throw new IOException();
                }))
                .isInstanceOf(IOException.class);
        release.release();
        assertThat(interrupted.await(30, SECONDS)).isTrue();
    }

    static Stream<Named<CheckedRunnable>> waysToWait() {
        return Stream.of(
                Named.of("await", () -> EventLoop.current().delay(HOUR).await()),
                Named.of("sleep", () -> Async.sleep(HOUR)),
                Named.of("join", () -> suspendForever()),
                Named.of("uncancellable", () -> Async.uncancellable(() -> Async.sleep(HOUR))),
                Named.of("timeout", () -> Async.timeout(HOUR, () -> Async.sleep(HOUR))),
                Named.of("retry", () -> Async.retry(Retry.attempts(5), () -> Async.sleep(HOUR))),
                Named.of("scope", () -> Async.scope(scope -> scope.async(() -> Async.sleep(HOUR)))),
                Named.of("returned already", () -> {}));
    }

    @ParameterizedTest
    @MethodSource("waysToWait")
    void anInterruptOfTheCallerClosesTheLoopAndIsThrownWithTheFlagClear(CheckedRunnable wait) {
        Thread caller = Thread.currentThread();
        EventLoop.Builder hasty = EventLoop.builder().closeTimeout(Duration.ofMillis(50));
        Throwable thrown = catchThrowable(() -> hasty.run(() -> {
            Async.async(this::sleepUntilCancelled);
            nextTurn();
            Async.blocking(caller::interrupt);
            wait.run();
        }));
        boolean flag = Thread.interrupted();

        assertThat(thrown).isInstanceOf(InterruptedException.class);
        assertThat(events).containsExactly("unwound");
        assertThat(flag).isFalse();
    }

    @Test
    void anInterruptIsNotLostWhileTasksKeepTheLoopBusy() {
        Thread caller = Thread.currentThread();
        for (int round = 0; round < 30; round++) {
            assertThatThrownBy(() -> Async.run(() -> {
                        Async.blocking(caller::interrupt);
                        Async.forEach(List.of(1, 2, 3), 3, item -> {
                                    while (true) {
                                        EventLoop.current().idle().await();
                                    }
                                })
                                .await();
                    }))
                    .isInstanceOf(InterruptedException.class);
        }
    }

    @Test
    void anInterruptThatArrivesWhileATaskIsRunningIsNotLost() {
        Thread caller = Thread.currentThread();
        assertThatThrownBy(() -> Async.run(() -> {
                    Async.async(() -> interruptFromOutside(caller));
                    EventLoop.current().delay(Duration.ofSeconds(10)).await();
                }))
                .isInstanceOf(InterruptedException.class);
    }

    @Test
    void anInterruptIsNotLostAfterAHandlerHasUsedAFileChannel(@TempDir Path folder) throws Exception {
        Thread caller = Thread.currentThread();
        try (FileChannel file =
                FileChannel.open(folder.resolve("log"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            assertThatThrownBy(() -> Async.run(() -> {
                        Async.async(() -> events.add("first task"));
                        EventLoop.current().submit(() -> file.write(ByteBuffer.allocate(1)));
                        Async.async(() -> interruptFromOutside(caller));
                        EventLoop.current().delay(Duration.ofSeconds(10)).await();
                    }))
                    .isInstanceOf(InterruptedException.class);
        }
    }

    @Test
    void aBodyThatNeverSuspendsKeepsTheCallersInterrupt() throws Exception {
        Thread.currentThread().interrupt();
        int result = Async.run(() -> 1);

        assertThat(Thread.interrupted()).isTrue();
        assertThat(result).isEqualTo(1);
    }

    @Test
    void insideATaskItHoldsUpTheOuterLoopAsABlockingCallDoes() throws Exception {
        CheckedRunnable nest = () -> {
            EventLoop outer = EventLoop.current();
            Promise<Boolean> waiting = outer.async(() -> events.add("outer task"));
            Async.run(() -> {
                assertThat(EventLoop.current()).isNotSameAs(outer);
                Async.async(() -> {
                    Async.sleep(MOMENT);
                    events.add("inner task");
                });
            });
            assertThat(EventLoop.current()).isSameAs(outer);
            waiting.await();
        };
        Async.run(() -> {
            nest.run();
            Async.async(nest).await();
        });
        assertThat(events).containsExactly("inner task", "outer task", "inner task", "outer task");
    }

    @Test
    void itMayBeCalledInAHandlerAndInABlockingCall() throws Exception {
        Callable<Integer> nested = () -> Async.run(() -> Async.async(() -> 1).await());
        int sum = Async.run(() -> Async.async(nested).await()
                + EventLoop.current().submit(nested).await()
                + Async.blocking(nested).await());
        assertThat(sum).isEqualTo(3);
    }

    @Test
    void aNestedRunMaySettleAPromiseOfTheOuterLoop() throws Exception {
        String result = Async.run(() -> {
            Deferred<String> outer = Deferred.create();
            Promise<String> waiter = Async.async(() -> outer.promise().await());
            nextTurn();
            Async.run(() -> outer.resolve("from inside"));
            return waiter.await();
        });
        assertThat(result).isEqualTo("from inside");
    }

    @Test
    void closingItsLoopFromOutsideEndsIt() {
        assertThatThrownBy(() -> Async.run(() -> {
                    new Thread(EventLoop.current()::close).start();
                    sleepUntilCancelled();
                }))
                .isInstanceOf(CancellationException.class)
                .hasMessageContaining("was closed");
        assertThat(events).containsExactly("unwound");
    }

    private static Object interruptFromOutside(Thread target) {
        Thread interrupter = new Thread(target::interrupt);
        interrupter.start();
        // Spinning keeps this task on its carrier, if it has one, while the interrupt arrives.
        while (interrupter.isAlive()) {
            Thread.onSpinWait();
        }
        return null;
    }

    private void sleepUntilCancelled() {
        try {
            Async.sleep(HOUR);
        } finally {
            events.add("unwound");
        }
    }
}
