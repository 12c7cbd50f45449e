package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScopeTest {
    private final List<String> events = new ArrayList<>();
    private final IOException first = new IOException("first");

    @Test
    void itReturnsTheBodysResultOnceAllItsTasksAndTheirsHaveEnded() throws Exception {
        Async.run(() -> events.add(Async.scope(scope -> {
            scope.async(() -> {
                nextTurn();
                scope.async(() -> {
                    Async.sleep(MOMENT);
                    events.add("late task");
                });
            });
            return "result";
        })));
        assertThat(events).containsExactly("late task", "result");
    }

    @Test
    void theFirstFailureCancelsTheOthersAndTheBodyAndTheTaskGoesOn() throws Exception {
        Async.run(() -> {
            assertThatThrownBy(() -> Async.scope(scope -> {
                        scope.async(() -> untilCancelled("sibling"));
                        scope.async(this::failNextTurn);
                        return untilCancelled("body");
                    }))
                    .isSameAs(first);
            assertThat(events).containsExactlyInAnyOrder("sibling", "body");
            assertThat(Async.async(() -> "not cancelled").await()).isEqualTo("not cancelled");
        });
        assertThat(first.getSuppressed()).noneMatch(CancellationException.class::isInstance);
    }

    @Test
    void aFailureOfTheBodyCancelsTheTasks() {
        assertThatThrownBy(() -> Async.run(() -> Async.scope(scope -> {
                    scope.async(() -> untilCancelled("task"));
                    return failNextTurn();
                })))
                .isSameAs(first);
        assertThat(events).containsExactly("task");
    }

    @Test
    void laterFailuresAreSuppressedOnTheFirstAndNotReported() throws Exception {
        IOException later = new IOException("later");
        Async.run(() -> assertThatThrownBy(() -> Async.scope(scope -> {
                    scope.async(() -> {
                        failureOf(EventLoop.current().delay(HOUR));
                        throw later;
                    });
                    return scope.async(this::failNextTurn);
                }))
                .isSameAs(first));
        assertThat(first.getSuppressed()).containsOnlyOnce(later);
    }

    @Test
    void aBodyThatAwaitsTheFailingTaskStillEndsInThatFailure() {
        assertThatThrownBy(() -> Async.run(() ->
                        Async.scope(scope -> scope.async(this::failNextTurn).await())))
                .isSameAs(first);
    }

    @Test
    void aFailureIsThrownThoughTheBodySwallowsItsCancellation() {
        assertThatThrownBy(() -> Async.run(() -> Async.scope(scope -> {
                    scope.async(this::failNextTurn);
                    return failureOf(EventLoop.current().delay(HOUR));
                })))
                .isSameAs(first);
    }

    @Test
    void itWaitsForTheCleanUpOfItsCancelledTasks() throws Exception {
        Async.run(() -> {
            assertThatThrownBy(() -> Async.scope(scope -> {
                        scope.async(() -> {
                            failureOf(EventLoop.current().delay(HOUR));
                            Async.uncancellable(() -> Async.sleep(MOMENT));
                            events.add("cleaned up");
                        });
                        return failNextTurn();
                    }))
                    .isSameAs(first);
            assertThat(events).containsExactly("cleaned up");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void cancellingTheCallerCancelsTheTasksOfItsNestedScopes(boolean bodyHasReturned) throws Exception {
        Async.run(() -> {
            Promise<Object> caller = Async.async(() -> Async.scope(outer -> {
                outer.async(() -> Async.scope(inner -> inner.async(() -> untilCancelled("inner"))));
                outer.async(() -> untilCancelled("outer"));
                return bodyHasReturned ? "result" : suspendForever();
            }));
            nextTurn();

            caller.cancel();

            assertThat(failureOf(caller)).isInstanceOf(CancellationException.class);
            assertThat(events).containsExactlyInAnyOrder("inner", "outer");
        });
    }

    @Test
    void aFailureInAnInnerScopeThatIsCaughtLeavesTheOuterAlone() throws Exception {
        Async.run(() -> Async.scope(outer -> {
            Deferred<String> signal = Deferred.create();
            outer.async(() -> events.add(signal.promise().await()));
            assertThatThrownBy(() -> Async.scope(inner -> inner.async(this::failNextTurn)))
                    .isSameAs(first);
            return signal.resolve("outer task finished");
        }));
        assertThat(events).containsExactly("outer task finished");
    }

    @Test
    void aFailureOutsideAnInnerScopeCancelsItAndIsTheOneThrown() {
        assertThatThrownBy(() -> Async.run(() -> Async.scope(outer -> {
                    outer.async(this::failNextTurn);
                    return Async.scope(inner -> inner.async(() -> untilCancelled("inner")));
                })))
                .isSameAs(first);
        assertThat(events).containsExactly("inner");
    }

    @Test
    void cancelStopsItsTasksAndThoseGivenLaterButNotItsBody() throws Exception {
        String result = Async.run(() -> Async.scope(scope -> {
            scope.async(() -> untilCancelled("running"));
            nextTurn();
            scope.cancel();
            scope.async(() -> events.add("late"));
            Async.sleep(MOMENT);
            return "result";
        }));
        assertThat(result).isEqualTo("result");
        assertThat(events).containsExactly("running");
    }

    @Test
    void aTaskThatLosesARaceIsCancelledWithoutFailingTheScope() throws Exception {
        String winner = Async.run(() -> Async.scope(scope -> Promise.race(
                        List.of(scope.async(() -> untilCancelled("loser")), scope.async(() -> "winner")))
                .await()));
        assertThat(winner).isEqualTo("winner");
        assertThat(events).containsExactly("loser");
    }

    @Test
    void aTaskThatDiesOfSomeoneElsesCancellationFailsTheScope() throws Exception {
        Async.run(() -> {
            Deferred<String> foreign = Deferred.create();
            foreign.cancel();
            assertThatThrownBy(() -> Async.scope(
                            scope -> scope.async(() -> foreign.promise().await())))
                    .isInstanceOf(CancellationException.class);
        });
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aPlainTaskStartedInsideBelongsToTheLoop() throws Exception {
        Async.run(() -> {
            Deferred<String> signal = Deferred.create();
            assertThatThrownBy(() -> Async.scope(scope -> {
                        Async.async(() -> events.add(signal.promise().await()));
                        return failNextTurn();
                    }))
                    .isSameAs(first);
            signal.resolve("outlived the scope");
        });
        assertThat(events).containsExactly("outlived the scope");
    }

    @Test
    void anotherThreadMayStartATaskInIt() throws Exception {
        Async.run(() -> {
            Async.scope(scope -> Async.blocking(() -> {
                        scope.async(() -> {
                            Async.sleep(MOMENT);
                            events.add("task");
                        });
                    })
                    .await());
            assertThat(events).containsExactly("task");
        });
    }

    @Test
    void aTaskThatAnotherThreadStartedBeforeTheBodyReturnedIsWaitedFor() throws Exception {
        Async.run(() -> {
            Async.scope(scope ->
                    onNewThread(() -> scope.async(() -> events.add("task"))).get());
            assertThat(events).containsExactly("task");
        });
    }

    private Object failNextTurn() throws IOException {
        nextTurn();
        throw first;
    }

    private String untilCancelled(String name) {
        try {
            return suspendForever();
        } finally {
            events.add(name);
        }
    }
}
