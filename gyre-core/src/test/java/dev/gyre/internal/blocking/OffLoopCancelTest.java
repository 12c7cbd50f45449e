package dev.gyre.internal.blocking;

import static dev.gyre.internal.blocking.Pause.offLoopInATask;
import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Connection;
import dev.gyre.support.Eventually;
import dev.gyre.support.Jvm;
import dev.gyre.sync.Gate;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.channels.ClosedByInterruptException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a cancel does to the body of {@code offLoop}, and what becomes of what that returns or throws. */
class OffLoopCancelTest {
    private final Pause pause = new Pause();
    private final IOException diskFull = new IOException("disk full");

    @ParameterizedTest
    @EnumSource
    void aTimeoutInterruptsTheBodyWhoseAnswerIsTheCause(Place place) throws Exception {
        place.run(() -> {
            assertThatThrownBy(() -> Async.timeout(MOMENT, () -> Async.offLoop(Pause::untilInterrupted)))
                    .isInstanceOf(TimeoutException.class)
                    .cause()
                    .isInstanceOf(CancellationException.class)
                    .hasNoSuppressedExceptions()
                    .hasCauseInstanceOf(InterruptedException.class);
            assertThat(Async.offLoop(() -> Thread.interrupted())).isFalse();
        });
    }

    @ParameterizedTest
    @EnumSource
    void aBodyThatReturnsAllTheSameGivesItsValueLeavesNoInterruptAndTheNextAwaitThrows(Place place) throws Exception {
        List<Object> seen = new ArrayList<>();
        place.run(() -> assertThatThrownBy(() -> Async.timeout(MOMENT, () -> {
                    seen.add(Async.offLoop(() -> {
                        Pause.outlastTheInterrupt();
                        return "row";
                    }));
                    seen.add(Thread.currentThread().isInterrupted());
                    Async.offLoop(() -> seen.add("a body that starts after the cancel"));
                }))
                .isInstanceOf(TimeoutException.class));
        assertThat(seen).containsExactly("row", false);
    }

    @ParameterizedTest
    @EnumSource
    void deafWorkThatTimesOutKeepsItsPermitUntilItEnds(Place place) throws Exception {
        AtomicInteger inside = new AtomicInteger();
        List<Integer> crowds = new CopyOnWriteArrayList<>();
        place.run(() -> {
            Gate gate = Gate.of(1);
            for (int i = 0; i < 4; i++) {
                Async.timeout(
                        MOMENT,
                        () -> gate.run(() -> Async.offLoop(() -> {
                            crowds.add(inside.incrementAndGet());
                            Pause.outlastTheInterrupt();
                            return inside.decrementAndGet();
                        })));
                assertThat(inside).hasValue(0);
            }
        });
        assertThat(crowds).containsExactly(1, 1, 1, 1);
    }

    @Test
    void aCancelledTaskKeepsOthersOutOfItsGateAndItsScopeOpenUntilTheBodyEnds() throws Exception {
        Async.run(() -> {
            Gate gate = Gate.of(1);
            Promise<Boolean> first = Async.async(() ->
                    Async.scope(scope -> scope.async(() -> gate.run(() -> Async.offLoop(pause::blockDeaf)))
                            .await()));
            pause.awaitReached();
            Promise<String> second = Async.async(() -> gate.run(() -> "in"));
            first.cancel();
            nextTurn();
            nextTurn();
            List<Promise.State> meanwhile = List.of(first.state(), second.state());
            pause.release();
            assertThat(meanwhile).containsOnly(Promise.State.PENDING);
            assertThat(second.await()).isEqualTo("in");
        });
    }

    @ParameterizedTest
    @EnumSource
    void aConnectionThatOpensAfterItsTimeoutIsClosed(Place place) throws Exception {
        List<Connection> opened = new ArrayList<>();
        place.run(() -> assertThatThrownBy(() -> Async.timeout(MOMENT, () -> {
                    try (Connection connection = Async.offLoop(() -> {
                        Pause.outlastTheInterrupt();
                        Thread.interrupted();
                        return Connection.open();
                    })) {
                        opened.add(connection);
                        Async.sleep(HOUR);
                    }
                }))
                .isInstanceOf(TimeoutException.class));
        assertThat(opened)
                .singleElement()
                .matches(connection -> !connection.near().isOpen());
    }

    @ParameterizedTest
    @EnumSource
    void aFailureAfterATimeoutShowsInItsException(Place place) throws Exception {
        place.run(() -> assertThatThrownBy(() -> Async.timeout(
                        MOMENT,
                        () -> Async.offLoop(() -> {
                            Pause.outlastTheInterrupt();
                            throw diskFull;
                        })))
                .isInstanceOf(TimeoutException.class)
                .cause()
                .hasNoCause()
                .hasSuppressedException(diskFull));
    }

    @Test
    void aFailureAfterACancelIsReportedIfNoOneLooks() throws Exception {
        List<Throwable> reported = new CopyOnWriteArrayList<>();
        EventLoop.builder().onUnhandled(reported::add).run(() -> pause.cancelAndRelease(throwsAfterPause(diskFull)));
        assertThat(reported).hasSize(1);
        assertThat(reported.get(0)).isInstanceOf(CancellationException.class).hasSuppressedException(diskFull);
    }

    static List<Exception> answers() {
        return List.of(
                new InterruptedException(),
                new InterruptedIOException(),
                new ClosedByInterruptException(),
                new SocketException("Closed by interrupt"),
                new IllegalStateException(new UncheckedIOException(new InterruptedIOException())));
    }

    @ParameterizedTest
    @MethodSource("answers")
    void anAnswerToTheCancelIsItsCauseAndIsNotReported(Exception answer) throws Exception {
        Promise<?> task = Async.run(() -> List.of(cancelledInPause(throwsAfterPause(answer))))
                .get(0);
        assertThat(failureOf(task))
                .isInstanceOf(CancellationException.class)
                .cause()
                .isSameAs(answer);
    }

    @Test
    void aFailureToCloseWhileTheAnswerIsOnItsWayOutIsNotLost() throws Exception {
        Exception answer = new InterruptedException();
        answer.addSuppressed(diskFull);
        Async.run(() -> assertThat(failureOf(cancelledInPause(throwsAfterPause(answer))))
                .hasCause(answer)
                .hasSuppressedException(diskFull));
    }

    @Test
    void aSocketExceptionIsNoAnswerUntilThereHasBeenAnInterrupt() throws Exception {
        SocketException reset = new SocketException("Connection reset");
        Async.run(() -> {
            Promise<?> task = offLoopInATask(() -> {
                // As an open connection of a database does.
                BlockingThread.holdInterrupts();
                pause.block();
                throw reset;
            });
            assertThat(failureOf(cancelledInPause(task))).hasNoCause().hasSuppressedException(reset);
        });
    }

    @Test
    void aFailureThatBeatsTheCancelIsThrownAsItIs() throws Exception {
        Async.run(() -> {
            CompletableFuture<Thread> thread = new CompletableFuture<>();
            Promise<?> task = offLoopInATask(() -> {
                thread.complete(Thread.currentThread());
                pause.blockDeaf();
                throw diskFull;
            });
            pause.awaitReached();
            pause.release();
            // This task keeps the loop, so the other one cannot come back.
            Eventually.until("the body to end", () -> Pause.hasEndedItsBody(thread.join()));
            task.cancel();
            assertThat(failureOf(task)).isSameAs(diskFull);
        });
    }

    @Test
    void onAVirtualThreadTheInterruptClosesTheSocketThatTheBodyReads() throws Exception {
        assumeTrue(Jvm.hasVirtualThreads());
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket socket = new Socket(server.getInetAddress(), server.getLocalPort())) {
            Async.run(() -> Async.async(() -> assertThatThrownBy(() -> Async.timeout(
                                    MOMENT,
                                    () -> Async.offLoop(
                                            () -> socket.getInputStream().read())))
                            .isInstanceOf(TimeoutException.class)
                            .hasRootCauseInstanceOf(SocketException.class))
                    .await());
            assertThat(socket.isClosed()).isTrue();
        }
    }

    @Test
    void uncancellableInTheBodyPutsOffTheInterruptUntilItEnds() throws Exception {
        List<Boolean> interrupted = new ArrayList<>();
        Async.run(() -> pause.cancelAndRelease(offLoopInATask(() -> {
            interrupted.add(Async.uncancellable(pause::blockDeaf));
            interrupted.add(Thread.currentThread().isInterrupted());
            interrupted.add(Async.uncancellable(() -> Thread.currentThread().isInterrupted()));
            return interrupted.add(Thread.currentThread().isInterrupted());
        })));
        assertThat(interrupted).containsExactly(false, true, false, true);
    }

    @Test
    void uncancellableAroundTheCallKeepsTheInterruptAwayAndLetsACancelledTaskStartABody() throws Exception {
        Async.run(() -> {
            Promise<List<Boolean>> task = Async.async(() -> Async.uncancellable(
                    () -> List.of(Async.offLoop(pause::blockDeaf), Async.offLoop(() -> Thread.interrupted()))));
            assertThat(cancelledInPause(task).await()).containsExactly(false, false);
        });
    }

    @Test
    void anInterruptThatCameBeforeTheCancelIsNotClearedWithIt() throws Exception {
        CountDownLatch flagged = new CountDownLatch(1);
        AtomicBoolean cancelled = new AtomicBoolean();
        Async.run(() -> {
            Promise<Boolean> task = Async.async(() -> {
                Async.offLoop(() -> {
                    Thread.currentThread().interrupt();
                    flagged.countDown();
                    Eventually.until("the cancel", cancelled::get);
                });
                return Thread.interrupted();
            });
            Async.offLoop(() -> flagged.await());
            task.cancel();
            cancelled.set(true);
            assertThat(task.await()).isTrue();
        });
    }

    private Promise<?> throwsAfterPause(Exception thrown) {
        return offLoopInATask(() -> {
            pause.blockDeaf();
            throw thrown;
        });
    }

    private <T> Promise<T> cancelledInPause(Promise<T> task) throws Exception {
        pause.cancelAndRelease(task);
        return task;
    }
}
