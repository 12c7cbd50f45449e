package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TaskCancellationTest {
    private final List<String> events = new ArrayList<>();

    @Test
    void aTaskThatHasNotStartedNeverDoes() throws Exception {
        Async.run(() -> {
            Promise<Boolean> task = Async.async(() -> events.add("started"));
            task.cancel();
            assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
        });
        assertThat(events).isEmpty();
    }

    @Test
    void theTasksPromiseStaysPendingUntilItsBodyHasEnded() throws Exception {
        Async.run(() -> {
            Deferred<Void> cleanUp = Deferred.create();
            Promise<Void> task = cancelledWhileSuspended(() -> {
                try {
                    return suspendForever();
                } finally {
                    Async.uncancellable(() -> cleanUp.promise().await());
                }
            });
            nextTurn();
            assertThat(task.state()).isEqualTo(State.PENDING);

            cleanUp.resolve(null);
            assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void theOutcomeIsWhatTheBodyReturnsOrThrows() throws Exception {
        IOException failure = new IOException();
        Async.run(() -> {
            Promise<String> returns = cancelledWhileSuspended(() -> {
                untilCancelled();
                return "partial result";
            });
            Promise<String> fails = cancelledWhileSuspended(() -> {
                untilCancelled();
                throw failure;
            });
            assertThat(returns.await()).isEqualTo("partial result");
            assertThat(failureOf(fails)).isSameAs(failure);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTaskCancelledInTheTurnThatFulfilsWhatItAwaitsStops(boolean fulfilledFirst) throws Exception {
        Async.run(() -> {
            Deferred<String> reply = Deferred.create();
            Promise<Boolean> task =
                    Async.async(() -> events.add(reply.promise().shared().await()));
            nextTurn();
            if (fulfilledFirst) {
                reply.resolve("reply");
            }
            task.cancel();
            reply.resolve("reply");

            assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
            assertThat(reply.promise().await()).isEqualTo("reply");
        });
        assertThat(events).isEmpty();
    }

    @Test
    void aFailureThatACancelledTaskWasAboutToSeeIsReported() throws Exception {
        List<Throwable> reported = new ArrayList<>();
        IOException failure = new IOException();
        EventLoop.builder().onUnhandled(reported::add).run(() -> {
            Deferred<String> reply = Deferred.create();
            Promise<String> task = Async.async(() -> reply.promise().await());
            nextTurn();
            reply.reject(failure);
            task.cancel();
        });
        assertThat(reported).containsExactly(failure);
    }

    @Test
    void everyLaterAwaitGivesWayForATurnAndThrowsEvenOnASettledPromise() throws Exception {
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            Promise<String> settled = Promise.resolved("kept");
            cancelledWhileSuspended(() -> {
                        untilCancelled();
                        for (int i = 0; i < 3; i++) {
                            long turn = loop.stats().turns();
                            assertThat(failureOf(settled)).isInstanceOf(CancellationException.class);
                            assertThat(loop.stats().turns()).isGreaterThan(turn);
                        }
                        return null;
                    })
                    .await();
            assertThat(settled.await()).isEqualTo("kept");
        });
    }

    @Test
    void aCancelledTaskThatKeepsRetryingDoesNotStarveATimer() throws Exception {
        Async.run(() -> {
            Promise<Void> timer = EventLoop.current().delay(Duration.ofMillis(20));
            cancelledWhileSuspended(() -> {
                        while (timer.state() == State.PENDING) {
                            untilCancelled();
                        }
                        return null;
                    })
                    .await();
            assertThat(timer.state()).isEqualTo(State.FULFILLED);
        });
    }

    @Test
    void itWithdrawsFromWhatItAwaitsNowAndFromWhatItAwaitsLater() throws Exception {
        Async.run(() -> {
            Deferred<Void> now = Deferred.create();
            Deferred<Void> later = Deferred.create();
            now.onCancel(() -> events.add("now"));
            later.onCancel(() -> events.add("later"));
            cancelledWhileSuspended(() -> List.of(failureOf(now.promise()), failureOf(later.promise())))
                    .await();
        });
        assertThat(events).containsExactly("now", "later");
    }

    @Test
    void itSpreadsDownAChainOfTasksButSparesOneThatAnotherTaskAwaits() throws Exception {
        Async.run(() -> {
            Deferred<String> reply = Deferred.create();
            Promise<String> common = Async.async(() -> reply.promise().await());
            Promise<String> middle = Async.async(() -> common.await());
            Promise<String> other = Async.async(() -> common.await());

            failureOf(cancelledWhileSuspended(middle::await));

            assertThat(failureOf(middle))
                    .isInstanceOf(CancellationException.class)
                    .hasMessageContaining("shared()");
            reply.resolve("reply");
            assertThat(other.await()).isEqualTo("reply");
        });
    }

    @Test
    void aTaskMayCancelItself() throws Exception {
        Async.run(() -> {
            AtomicReference<Promise<Void>> self = new AtomicReference<>();
            self.set(Async.async(() -> {
                self.get().cancel();
                events.add("runs on to the next await");
                Async.sleep(HOUR);
            }));
            assertThat(failureOf(self.get())).isInstanceOf(CancellationException.class);
        });
        assertThat(events).hasSize(1);
    }

    @Test
    void anotherThreadMayCancelATask() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Promise<Void> task = loop.async(() -> Async.sleep(HOUR));
            Eventually.until("the task to sleep", () -> loop.stats().timers() == 1);

            task.cancel();

            assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
            assertThat(loop.stats().timers()).isZero();
        }
    }

    @Test
    void uncancellableDefersACancellationToTheFirstAwaitAfterIt() throws Exception {
        Async.run(() -> {
            Deferred<String> commit = Deferred.create();
            Promise<Void> task = cancelledWhileSuspended(() -> {
                Async.uncancellable(() -> {
                    events.add(Async.uncancellable(() -> commit.promise().await()));
                    events.add(Async.scope(scope -> scope.async(() -> "scope").await()));
                    events.addAll(Async.map(List.of("map"), item -> item).await());
                });
                events.add("after");
                return suspendForever();
            });
            nextTurn();
            commit.resolve("commit");
            assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
        });
        assertThat(events).containsExactly("commit", "scope", "map", "after");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aPlainTaskOutlivesTheCancelledTaskThatStartedIt() throws Exception {
        Async.run(() -> {
            Deferred<String> signal = Deferred.create();
            failureOf(cancelledWhileSuspended(() -> {
                Async.async(() -> events.add(signal.promise().await()));
                return suspendForever();
            }));
            signal.resolve("child finished");
        });
        assertThat(events).containsExactly("child finished");
    }

    private static <T> Promise<T> cancelledWhileSuspended(Callable<T> body) {
        Promise<T> task = Async.async(body);
        nextTurn();
        task.cancel();
        return task;
    }

    private static void untilCancelled() {
        assertThat(failureOf(Deferred.create().promise())).isInstanceOf(CancellationException.class);
    }
}
