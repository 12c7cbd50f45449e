package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.untilParked;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AwaitTest {
    static Stream<Throwable> reasons() {
        return Stream.of(
                new IOException(),
                new IllegalArgumentException(),
                new AssertionError(),
                new Throwable(),
                new InterruptedException(),
                new CompletionException(new IOException()),
                new ExecutionException(new IOException()));
    }

    @ParameterizedTest
    @MethodSource("reasons")
    void awaitThrowsTheVeryReasonInATaskAndOnAThread(Throwable reason) throws Exception {
        Async.run(() -> {
            Promise<Object> failing = EventLoop.current().idle().then(none -> {
                throw reason;
            });
            assertThat(failureOf(Async.async(() -> failing.await()))).isSameAs(reason);
        });
        assertThat(failureOf(Promise.rejected(reason))).isSameAs(reason);
    }

    @Test
    void aCatchAroundAnAwaitCatchesWhatATaskOrABlockingCallThrew() throws Exception {
        Callable<String> failing = () -> {
            throw new IOException("disk");
        };
        List<String> caught = new ArrayList<>();
        Async.run(() -> {
            for (Promise<String> promise : List.of(Async.async(failing), Async.blocking(failing))) {
                try {
                    promise.await();
                } catch (IOException e) {
                    caught.add(e.getMessage());
                }
            }
        });
        assertThat(caught).containsExactly("disk", "disk");
    }

    @Test
    void joinWrapsOnlyCheckedExceptions() {
        IOException io = new IOException();
        TimeoutException checked = new TimeoutException();
        RuntimeException unchecked = new IllegalArgumentException();
        Error error = new AssertionError();

        assertThatThrownBy(Promise.rejected(io)::join)
                .isInstanceOf(UncheckedIOException.class)
                .cause()
                .isSameAs(io);
        assertThatThrownBy(Promise.rejected(checked)::join)
                .isInstanceOf(CompletionException.class)
                .cause()
                .isSameAs(checked);
        assertThatThrownBy(Promise.rejected(unchecked)::join).isSameAs(unchecked);
        assertThatThrownBy(Promise.rejected(error)::join).isSameAs(error);
    }

    @Test
    void awaitOrThrowPassesTheNamedTypeAndWrapsOtherCheckedOnes() {
        IOException io = new IOException();
        assertThatThrownBy(() -> Promise.rejected(io).awaitOrThrow(IOException.class))
                .isSameAs(io);
        assertThatThrownBy(() -> Promise.rejected(io).awaitOrThrow(TimeoutException.class))
                .isInstanceOf(UncheckedIOException.class);
    }

    @Test
    void aTaskMayReturnNullOrAPromise() throws Exception {
        Async.run(() -> {
            Promise<Integer> inner = Promise.resolved(1);
            assertThat(Async.<Object>async(() -> null).await()).isNull();
            assertThat(Async.async(() -> inner).await()).isSameAs(inner);
        });
    }

    @Test
    void aPlainThreadRunsTheLoopOfThePromiseThatItAwaits() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            assertThat(loop.submit(Thread::currentThread).await()).isSameAs(Thread.currentThread());
            assertThat(loop.async(() -> loop.schedule(MOMENT, () -> 42).await()).await())
                    .isEqualTo(42);
        }
    }

    @Test
    void aWaitingThreadTakesOverALoopThatItsRunnerHasLeft() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            Deferred<String> first = loop.deferred();
            Deferred<String> second = loop.deferred();
            Promise<String> task = loop.async(() -> second.promise().await());
            FutureTask<String> late = new FutureTask<>(task::await);
            loop.execute(() -> {
                Thread waiter = new Thread(late);
                waiter.start();
                untilParked(waiter);
                first.resolve("first");
            });

            first.promise().await();
            second.resolve("second");

            assertThat(late.get()).isEqualTo("second");
        }
    }

    @Test
    void manyThreadsMayAwaitOneLoopThatOnlyTheyRun() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            int[] count = {0};
            Callable<Void> caller = () -> {
                for (int i = 0; i < 100; i++) {
                    loop.async(() -> {
                                loop.idle().await();
                                return count[0]++;
                            })
                            .await();
                }
                return null;
            };
            for (Future<Void> each : List.of(onNewThread(caller), onNewThread(caller), onNewThread(caller))) {
                each.get();
            }
            assertThat(count[0]).isEqualTo(300);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anInterruptEndsThePlainThreadsWaitAndLeavesThePromiseAlone(boolean runByCaller) throws Exception {
        try (EventLoop loop = runByCaller ? EventLoop.create() : EventLoop.start()) {
            Thread caller = Thread.currentThread();
            Deferred<Integer> signal = loop.deferred();
            Promise<Integer> task = loop.async(() -> signal.promise().await());
            Future<?> interrupter = onNewThread(() -> {
                Eventually.until("the task to be enlisted", () -> loop.stats().liveTasks() == 1);
                caller.interrupt();
                return null;
            });

            assertThat(failureOf(task)).isInstanceOf(InterruptedException.class);
            assertThat(Thread.interrupted()).isFalse();

            interrupter.get();
            signal.resolve(1);
            assertThat(task.await()).isEqualTo(1);
        }
    }

    @Test
    void anInterruptedJoinKeepsTheFlag() {
        try (EventLoop loop = EventLoop.start()) {
            Thread.currentThread().interrupt();
            Throwable thrown = catchThrowable(loop.delay(HOUR)::join);

            assertThat(Thread.interrupted()).isTrue();
            assertThat(thrown).isInstanceOf(CompletionException.class).hasCauseInstanceOf(InterruptedException.class);
        }
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskThatAwaitsAPromiseOfAnotherLoopLetsItsOwnLoopRun() throws Exception {
        try (EventLoop other = EventLoop.start()) {
            Deferred<String> remote = other.deferred();
            String result = Async.run(() -> {
                Async.async(() -> remote.resolve("from my own loop"));
                return remote.promise().await();
            });
            assertThat(result).isEqualTo("from my own loop");
        }
    }

    @Test
    void aBlockingCallMayAwaitItsOwnLoop() throws Exception {
        int result = Async.run(
                () -> Async.blocking(() -> Async.async(() -> 42).await()).await());
        assertThat(result).isEqualTo(42);
    }
}
