package dev.gyre.internal.blocking;

import static dev.gyre.internal.blocking.Pause.offLoopInATask;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CancelWithTest {
    /** The two kinds of body in which {@code cancelWith} has an effect. */
    enum Body {
        OFF_LOOP,
        BLOCKING;

        <T> Promise<T> start(Callable<T> body) {
            return this == OFF_LOOP ? offLoopInATask(body) : Async.blocking(body);
        }
    }

    private final Pause pause = new Pause();
    private final List<Object> events = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @EnumSource
    void aCancelRunsStopOnAnotherThreadInPlaceOfTheInterrupt(Body body) throws Exception {
        List<Thread> threads = new CopyOnWriteArrayList<>();
        Async.run(() -> {
            threads.add(Thread.currentThread());
            Promise<?> work = body.start(() -> {
                threads.add(Thread.currentThread());
                return events.add(Async.cancelWith(
                        () -> {
                            threads.add(Thread.currentThread());
                            pause.release();
                        },
                        pause::blockDeaf));
            });
            pause.awaitReached();
            work.cancel();
        });
        assertThat(events).as("interrupted").containsExactly(false);
        assertThat(threads).hasSize(3).doesNotHaveDuplicates();
    }

    @Test
    void closingASocketEndsItsReadAndWhatThatThrowsIsTheCause() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket socket = new Socket(server.getInetAddress(), server.getLocalPort())) {
            Async.run(() -> {
                Promise<?> task = offLoopInATask(() -> Async.cancelWith(socket::close, () -> {
                    pause.release();
                    pause.block();
                    return socket.getInputStream().read();
                }));
                pause.awaitReached();
                task.cancel();
                assertThat(failureOf(task))
                        .isInstanceOf(CancellationException.class)
                        .hasCauseInstanceOf(SocketException.class);
            });
        }
    }

    @ParameterizedTest
    @EnumSource
    void onceStopHasRunAnyFailureAnswersTheCancel(Body body) throws Exception {
        EventLoop.builder().onUnhandled(events::add).run(() -> {
            Promise<?> work = body.start(() -> Async.cancelWith(pause::release, () -> {
                pause.block();
                throw new IOException("canceling statement due to user request");
            }));
            pause.awaitReached();
            work.cancel();
        });
        assertThat(events).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void enteredAfterACancelItThrowsWithoutRunningEitherArgument(Body body) throws Exception {
        Async.run(() -> pause.cancelAndRelease(body.start(() -> {
            pause.blockDeaf();
            return events.add(
                    catchThrowable(() -> Async.cancelWith(() -> events.add("stop"), () -> events.add("body"))));
        })));
        assertThat(events).singleElement().isInstanceOf(CancellationException.class);
    }

    @ParameterizedTest
    @EnumSource
    void afterItHasReturnedACancelInterruptsAgain(Body body) throws Exception {
        Async.run(() -> pause.cancelAndRelease(body.start(() -> {
            events.add(Async.cancelWith(() -> events.add("stop"), () -> "row"));
            return events.add(pause.blockDeaf());
        })));
        assertThat(events).containsExactly("row", true);
    }

    @ParameterizedTest
    @EnumSource
    void itDoesNotReturnWhileStopIsRunning(Body body) throws Exception {
        Pause inStop = new Pause();
        Async.run(() -> {
            Promise<?> work = body.start(() -> {
                Async.cancelWith(
                        () -> {
                            inStop.block();
                            events.add("stopped");
                        },
                        pause::block);
                return events.add("returned");
            });
            pause.cancelAndRelease(work);
            inStop.awaitReached();
            Async.sleep(MOMENT);
            inStop.release();
        });
        assertThat(events).containsExactly("stopped", "returned");
    }

    @ParameterizedTest
    @EnumSource
    void everyOpenStopRuns(Body body) throws Exception {
        Async.run(() -> pause.cancelAndRelease(body.start(() -> Async.cancelWith(
                () -> events.add("outer"), () -> Async.cancelWith(() -> events.add("inner"), pause::block)))));
        assertThat(events).containsExactlyInAnyOrder("outer", "inner");
    }

    @ParameterizedTest
    @EnumSource
    void aFailureOfStopIsReported(Body body) throws Exception {
        IOException failure = new IOException("could not stop");
        EventLoop.builder()
                .onUnhandled(events::add)
                .run(() -> pause.cancelAndRelease(body.start(() -> Async.cancelWith(
                        () -> {
                            throw failure;
                        },
                        pause::block))));
        assertThat(events).containsExactly(failure);
    }

    @Test
    void uncancellablePutsOffStopAndLetsItBeEnteredAfterACancel() throws Exception {
        Async.run(() -> pause.cancelAndRelease(offLoopInATask(() -> Async.uncancellable(() -> {
            Async.cancelWith(() -> events.add("stop"), pause::block);
            return Async.cancelWith(() -> events.add("stop"), () -> events.add("rolled back"));
        }))));
        assertThat(events).containsExactly("rolled back");
    }

    @Test
    void elsewhereItJustRunsTheBody() throws Exception {
        assertThat(Async.cancelWith(() -> events.add("stop"), () -> "row")).isEqualTo("row");
        Async.run(() -> assertThatThrownBy(() -> Async.timeout(
                        MOMENT,
                        () -> Async.cancelWith(
                                () -> events.add("stop"),
                                () -> Deferred.create().promise().await())))
                .isInstanceOf(TimeoutException.class));
        assertThat(events).isEmpty();
    }
}
