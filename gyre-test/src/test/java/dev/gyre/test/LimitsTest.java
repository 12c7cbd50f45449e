package dev.gyre.test;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.test.internal.run.Budget;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpTimeoutException;
import java.nio.channels.Pipe;
import java.nio.channels.ServerSocketChannel;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** What a simulation cannot do, it says, and it never hangs. */
@SuppressWarnings("CheckReturnValue")
class LimitsTest {
    private static void assertOverruns(String problem, CheckedRunnable body) {
        Simulator simulator = new Simulator(Course.defaultOrder(), new Budget(4000), null);
        assertThatThrownBy(() -> simulator.run(body))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll(problem, "-Ddev.gyre.test.steps", "loop \"simulation\"");
    }

    private static void spinUntilATimer() throws Exception {
        AtomicBoolean stop = new AtomicBoolean();
        Async.async("spinner", () -> {
            while (!stop.get()) {
                EventLoop.current().idle().await();
            }
        });
        Async.sleep(ofMillis(20));
        stop.set(true);
    }

    private static void renew(EventLoop loop) {
        loop.idle().thenAccept(turn -> renew(loop));
    }

    @Test
    void aTaskThatYieldsForEverWhileTheTestWaitsForATimerFailsClearly() {
        assertOverruns("task \"spinner\"", LimitsTest::spinUntilATimer);
    }

    @Test
    void underASeedCodeTakesTimeSoThatTimerComes() throws Exception {
        AtomicBoolean ended = new AtomicBoolean();
        Simulation.run(1, () -> {
            spinUntilATimer();
            ended.set(true);
        });
        assertThat(ended).isTrue();
    }

    @Test
    void theBudgetIsOnByDefault() {
        assertThatThrownBy(() -> Simulation.run(() -> {
                    renew(EventLoop.current());
                    Async.sleep(ofSeconds(1));
                }))
                .hasMessageContaining("has not been idle for 100000 turns");
    }

    @Test
    void pollingWithBlockingCallsIsNotIdle() {
        assertOverruns("has not been idle", () -> {
            while (true) {
                Async.blocking(() -> false).await();
            }
        });
    }

    @Test
    void aPeriodicTimerCannotHideAStallForEver() {
        assertOverruns("has not ended after 4000 steps", () -> {
            EventLoop.current().every(ofSeconds(1), () -> {});
            Deferred.create().promise().await();
        });
    }

    @Test
    void aTaskThatSleepsInAnEndlessLoopIsStoppedWellBeforeTheLastStep() {
        assertOverruns(
                "woken at 500 different times",
                () -> Async.async(() -> {
                            while (true) {
                                Async.sleep(ofSeconds(1));
                            }
                        })
                        .await());
    }

    @Test
    void aTaskThatKeepsItselfReadyIsStoppedWellBeforeTheLastStep() {
        assertOverruns(
                "has not been idle for 500 steps of tasks",
                () -> Async.async(() -> {
                            while (true) {
                                EventLoop.current().submit(() -> {}).await();
                            }
                        })
                        .await());
    }

    @Test
    void tasksThatKeepTheSameBeatDoNotUseUpEachOthersWakings() throws Exception {
        Simulator simulator = new Simulator(Course.defaultOrder(), new Budget(4000), null);
        long end = simulator.run(() -> {
            Async.map(List.of(1, 2, 3), task -> {
                        for (int beat = 0; beat < 400; beat++) {
                            Async.sleep(ofSeconds(1));
                        }
                        return task;
                    })
                    .await();
            return EventLoop.current().nanoTime();
        });
        assertThat(end).isEqualTo(ofSeconds(400).toNanos());
    }

    @Test
    void aTaskMaySleepThroughADaySecondBySecond() throws Exception {
        long end = Simulation.run(() -> Async.async(() -> {
                    for (int second = 0; second < 86_400; second++) {
                        Async.sleep(ofSeconds(1));
                    }
                    return EventLoop.current().nanoTime();
                })
                .await());
        assertThat(end).isEqualTo(ofDays(1).toNanos());
    }

    @Test
    void anEndlessTaskThatOutlivesTheBodyIsNamed() {
        assertOverruns(
                "after its body returned",
                () -> Async.async(() -> {
                    while (true) {
                        Async.sleep(ofSeconds(1));
                    }
                }));
    }

    @Test
    void aPropertySetsTheBudgetAndABadOneIsRefused() {
        CheckedRunnable beats =
                () -> EventLoop.current().every(ofSeconds(1), 500, () -> {}).await();
        try {
            System.setProperty(Budget.PROPERTY, "400");
            assertThatThrownBy(() -> Simulation.run(beats)).hasMessageContaining("after 400 steps");
            System.setProperty(Budget.PROPERTY, "many");
            assertThatThrownBy(() -> Simulation.run(beats)).hasMessageContaining("positive number");
        } finally {
            System.clearProperty(Budget.PROPERTY);
        }
    }

    @Test
    void waitingForAFutureThatNothingInsideCompletesIsAStallThatNamesTheRemedy() {
        assertThatThrownBy(() -> Simulation.run(
                        () -> Promise.from(new CompletableFuture<>()).await()))
                .isInstanceOf(StalledException.class)
                .hasMessageContainingAll("real I/O or another thread", "FakeHttp", "awaits a foreign future");
    }

    @Test
    void tasksThatAwaitEachOtherStall() {
        assertThatThrownBy(() -> Simulation.run(5, () -> {
                    Deferred<Object> second = Deferred.create();
                    Promise<Object> first =
                            Async.async("first", () -> second.promise().await());
                    second.adopt(Async.async("second", () -> first.await()));
                    first.await();
                }))
                .isInstanceOf(StalledException.class)
                .hasMessageContainingAll("task \"first\"", "task \"second\"");
    }

    @Test
    void aCallFromAnotherThreadFailsTheRunThoughTheBodyReturns() {
        assertThatThrownBy(() -> Simulation.run(() -> {
                    Deferred<String> reply = Deferred.create();
                    Thread stranger = new Thread(() -> reply.resolve("hello"), "stranger");
                    stranger.start();
                    stranger.join();
                    return reply.promise().await();
                }))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("Thread \"stranger\"", "Simulation.latency");
    }

    @Test
    void aPromiseMadeBeforeTheSimulationFailsItClearly() {
        Deferred<String> early = Deferred.create();
        assertThatThrownBy(() -> Simulation.run(() -> early.promise().await()))
                .isInstanceOf(StalledException.class)
                .hasMessageContaining("awaits a promise of loop \"gyre-shared\"");
    }

    @Test
    void aPromiseThatSettledBeforeTheSimulationMayBeAwaitedInIt() {
        Promise<String> constant = Promise.resolved("ready");
        Simulation.explore(20, () -> assertThat(constant.await()).isEqualTo("ready"));
    }

    @Test
    void aRealChannelIsRefused() throws Exception {
        Pipe pipe = Pipe.open();
        try (Pipe.SourceChannel source = pipe.source();
                Pipe.SinkChannel sink = pipe.sink()) {
            source.configureBlocking(false);
            assertThatThrownBy(() -> Simulation.run(
                            () -> EventLoop.current().readable(source).await()))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("real channel");
        }
    }

    @Test
    void aRealTransportFailsTheRunEvenIfTheBodyFallsBack() throws Exception {
        try (Http http = Http.create();
                ServerSocketChannel server = ServerSocketChannel.open()) {
            server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                    .configureBlocking(false);
            String url = "http://127.0.0.1:" + server.socket().getLocalPort();

            assertThatThrownBy(() -> Simulation.run(
                            () -> http.get(url).otherwise(failure -> null).await()))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContainingAll("127.0.0.1 over a real transport", "FakeHttp");
            assertThat(server.accept()).isNull();
        }
    }

    @Test
    void aFailureAfterTheClockOvertookAForeignFutureSaysSo() {
        assertThatThrownBy(() -> Simulation.run(() -> {
                    String price = Promise.from(new CompletableFuture<String>())
                            .timeout(ofSeconds(5))
                            .otherwise(timedOut -> "unknown")
                            .await();
                    assertThat(price).isEqualTo("4");
                }))
                .isInstanceOf(AssertionError.class)
                .hasStackTraceContaining("The clock jumped while a foreign future");
    }

    @Test
    void aLatencyIsNoForeignFutureNorIsOneThatSettledBeforeTheClockJumped() {
        assertThatThrownBy(() -> Simulation.run(() -> {
                    CompletableFuture<String> prompt = new CompletableFuture<>();
                    Promise.from(prompt);
                    prompt.complete("done");
                    Async.async(() -> Simulation.latency(ofSeconds(2)).await());
                    Async.sleep(ofSeconds(1));
                    throw new IOException(EventLoop.current().dump());
                }))
                .hasMessageContaining("awaits a simulated latency")
                .hasNoSuppressedExceptions();
    }

    @Test
    void aTimeoutOverATransportOutsideTheSimulationSaysWhy() {
        Transport stillConnecting = (request, receiver) -> () -> {};
        assertThatThrownBy(() -> Simulation.run(() ->
                        Http.using(stillConnecting).get("http://shop.test/").await()))
                .isInstanceOf(HttpTimeoutException.class)
                .hasStackTraceContaining("No FakeHttp took this request");
    }

    @Test
    void aBlockingCallThatAwaitsTheLoopFails() {
        assertThatThrownBy(() -> Simulation.run(() -> {
                    Promise<Void> timer = EventLoop.current().delay(ofSeconds(1));
                    Async.blocking(() -> timer.await()).await();
                }))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("Await it in a task");
    }

    @Test
    void aBlockingCallThatWaitsForAnotherFailsEvenIfItIgnoresInterrupts() {
        CompletableFuture<String> handOver = new CompletableFuture<>();
        try {
            assertThatThrownBy(() -> Simulation.run(() -> Promise.all(
                                    Async.blocking(() -> handOver.join()),
                                    Async.blocking(() -> String.valueOf(handOver.complete("sent"))))
                            .await()))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("one at a time")
                    .hasStackTraceContaining("CompletableFuture.join");
        } finally {
            handOver.complete("released");
        }
    }

    @Test
    void anInterruptEndsARunThatIsInABlockingCallAndReachesThatCall() throws Exception {
        Thread test = Thread.currentThread();
        CountDownLatch released = new CountDownLatch(1);
        assertThatThrownBy(() -> Simulation.run(() -> {
                    Async.async(() -> Async.blocking(() -> {
                                        test.interrupt();
                                        try {
                                            Thread.sleep(60_000);
                                        } finally {
                                            released.countDown();
                                        }
                                    })
                                    .await())
                            .await();
                }))
                .isInstanceOf(InterruptedException.class);
        assertThat(Thread.interrupted()).isFalse();
        released.await();
    }
}
