package dev.gyre.internal.failure;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.onAnotherThread;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A failure that is on its way to a consumer when that is cancelled goes with whatever did the cancelling. */
class OvertakenFailureTest {
    private final IOException first = new IOException("first");
    private final IOException second = new IOException("second");

    /** What lies between a failure and the consumer that it is on its way to. */
    enum Way {
        DIRECT(promise -> promise),
        TIMEOUT(promise -> promise.timeout(HOUR)),
        STAGES(promise -> promise.then(text -> text).always(() -> {}).then(text -> text)),
        COMBINATOR(promise -> Promise.race(promise.then(text -> text))),
        TASKS(promise -> Async.async(() -> Async.async(promise::await).await())),
        MAP(promise -> Async.map(List.of(promise), Promise::await).then(texts -> texts.get(0))),
        /** The inner group has heard of the failure, and is still waiting for a task that is slow to unwind. */
        UNWINDING_MAP(Way::unwindingMap),
        UNWINDING_SCOPE_IN_A_MAP(
                promise -> Async.map(List.of(promise), Way::unwindingScope).then(texts -> texts.get(0)));

        @SuppressWarnings("ImmutableEnumChecker")
        final UnaryOperator<Promise<String>> behind;

        Way(UnaryOperator<Promise<String>> behind) {
            this.behind = behind;
        }

        private static Promise<String> unwindingMap(Promise<String> promise) {
            return Async.map(List.of(true, false), fails -> fails ? promise.await() : unwindSlowly())
                    .then(texts -> texts.get(0));
        }

        private static String unwindingScope(Promise<String> promise) throws Exception {
            return Async.scope(scope -> {
                scope.async(Way::unwindSlowly);
                return promise.await();
            });
        }

        private static String unwindSlowly() throws Exception {
            try {
                return Deferred.<String>create().promise().await();
            } finally {
                Async.uncancellable(() -> drain());
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aMapThrowsTheFirstOfFailuresThatComeTogetherWithTheOtherSuppressed(Way way) throws Exception {
        for (int lead = 0; lead < 8; lead++) {
            IOException one = new IOException("one");
            IOException other = new IOException("other");
            int stages = lead;
            List<Throwable> reports = reportsOf(() -> {
                Deferred<String> a = Deferred.create();
                Deferred<String> b = Deferred.create();
                Promise<?> map = Async.map(List.of(after(stages, a), way.behind.apply(b.promise())), Promise::await);
                drain();
                a.reject(one);
                b.reject(other);
                Throwable thrown = reasonOf(map);
                assertThat(List.of(thrown, onlyFailureSuppressedOn(thrown))).containsExactlyInAnyOrder(one, other);
            });
            assertThat(reports)
                    .as("with %d stages before the other failure", lead)
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aCombinatorCountsAFailureOnItsWayThroughAnotherInputAsSeen(Way way) throws Exception {
        for (int lead = 0; lead < 8; lead++) {
            int stages = lead;
            List<Throwable> reports = reportsOf(() -> {
                Deferred<String> a = Deferred.create();
                Deferred<String> b = Deferred.create();
                Promise<?> all = Promise.all(after(stages, a), way.behind.apply(b.promise()));
                drain();
                a.reject(first);
                b.reject(second);
                assertThat(reasonOf(all)).isIn(first, second);
            });
            assertThat(reports)
                    .as("with %d stages before the other failure", lead)
                    .isEmpty();
        }
    }

    @Test
    void aScopeInheritsAFailureThatAnotherThreadHasYetToDeliver() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> remote = Deferred.create();
                    Throwable thrown = reasonOf(Async.async(() -> Async.scope(scope -> {
                        scope.async(() -> remote.promise().await());
                        drain();
                        onAnotherThread(() -> remote.reject(second));
                        throw first;
                    })));
                    assertThat(thrown).isSameAs(first);
                    assertThat(onlyFailureSuppressedOn(thrown)).isSameAs(second);
                }))
                .isEmpty();
    }

    @Test
    void aPromisesTimeoutInheritsAFailureThatArrivesAsItExpires() throws Exception {
        assertTimeoutInherits(late -> late.then(text -> text).timeout(Duration.ZERO));
    }

    @Test
    void aBlocksTimeoutInheritsAFailureThatArrivesAsItExpires() throws Exception {
        assertTimeoutInherits(late -> Async.async(() -> Async.timeout(Duration.ZERO, late::await)));
    }

    @Test
    void aFailureThatATimeoutOvertookIsReportedIfItsBlockReturnsAfterAll() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> late = Deferred.create();
                    Callable<String> stubborn = () -> {
                        try {
                            return late.promise().await();
                        } catch (CancellationException expired) {
                            return "default";
                        }
                    };
                    Promise<String> result = Async.async(() -> Async.timeout(Duration.ZERO, stubborn));
                    rejectFromOutsideBeforeTimers(late);
                    assertThat(result.await()).isEqualTo("default");
                }))
                .containsExactly(second);
    }

    @Test
    void aTimeoutThatLosesToItsScopeLeavesItWhatItOvertook() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> late = Deferred.create();
                    Promise<?> scoped = Async.async(() -> Async.scope(scope -> Async.timeout(Duration.ZERO, () -> {
                        try {
                            return late.promise().await();
                        } finally {
                            Async.uncancellable(() -> reasonOf(
                                    scope.async(() -> Promise.rejected(first).await())));
                        }
                    })));
                    rejectFromOutsideBeforeTimers(late);
                    assertThat(reasonOf(scoped)).isSameAs(first);
                    assertThat(onlyFailureSuppressedOn(first)).isSameAs(second);
                }))
                .isEmpty();
    }

    @Test
    void aScopeInheritsWhatItsCancelledTasksGoOnToAwait() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<?> scoped = Async.async(() -> Async.scope(scope -> {
                        scope.async(() -> {
                            reasonOf(never());
                            return Promise.rejected(second).await();
                        });
                        drain();
                        throw first;
                    }));
                    assertThat(reasonOf(scoped)).isSameAs(first);
                    assertThat(onlyFailureSuppressedOn(first)).isSameAs(second);
                }))
                .isEmpty();
    }

    @Test
    void aScopeThatHasFailedStillThrowsThatInATaskWhichThenLosesARace() throws Exception {
        List<Throwable> caught = new ArrayList<>();
        assertThat(reportsOf(() -> raceAgainstAFailingScope(Way::unwindSlowly, caught)))
                .isEmpty();
        assertThat(caught).containsExactly(first);
    }

    @Test
    void whatALoserFailsWithOnlyAfterTheRaceIsReported() throws Exception {
        Callable<String> failsLate = () -> {
            reasonOf(never());
            Async.uncancellable(() -> drain());
            throw second;
        };
        assertThat(reportsOf(() -> raceAgainstAFailingScope(failsLate, new ArrayList<>())))
                .containsExactly(first);
        assertThat(onlyFailureSuppressedOn(first)).isSameAs(second);
    }

    @Test
    void promisesOfAnotherLoopThatFailTogetherAreNotReportedThere() throws Exception {
        List<Throwable> reports = new ArrayList<>();
        try (EventLoop other = EventLoop.builder().onUnhandled(reports::add).create()) {
            List<Deferred<String>> remote = List.of(other.deferred(), other.deferred(), other.deferred());
            Async.run(() -> {
                Promise<?> all =
                        Promise.all(remote.stream().map(Deferred::promise).toList());
                remote.get(0).reject(first);
                other.tick();
                remote.get(1).reject(second);
                assertThat(reasonOf(all)).isSameAs(first);
                remote.get(2).reject(new IOException("before its loop has heard of the withdrawal"));
            });
        }
        assertThat(reports).isEmpty();
    }

    @Test
    void whatATaskOfAnotherLoopHadYetToThrowIsReportedThere() throws Exception {
        List<Throwable> reports = new ArrayList<>();
        try (EventLoop other = EventLoop.builder().onUnhandled(reports::add).create()) {
            Deferred<String> unwound = other.deferred();
            Promise<String> remote = other.async(() -> failOnceUnwound(first, unwound.promise()));
            other.tick();
            other.tick();
            Async.run(() -> assertThat(reasonOf(Promise.race(remote, Promise.rejected(second))))
                    .isSameAs(second));
            other.tick();
            unwound.resolve("at last");
            other.run();
        }
        assertThat(reports).containsExactly(first);
    }

    @Test
    void theFailuresOfNestedScopesThatLoseARaceWhileTheyUnwindCountAsSeen() throws Exception {
        assertThat(reportsOf(() -> loseARaceWithTwoFailedScopes().resolve("unwound")))
                .isEmpty();
        assertThat(onlyFailureSuppressedOn(first)).isSameAs(second);
    }

    @Test
    void aLateFailureIsReportedHoweverDeepInAnExpectedOneItIsSuppressed() throws Exception {
        assertThat(reportsOf(() -> loseARaceWithTwoFailedScopes().reject(new IOException("too late"))))
                .containsExactly(first);
        assertThat(first).hasStackTraceContaining("too late");
    }

    @Test
    void aTimeoutThatLosesToItsScopeLeavesItWhatATaskHadYetToThrow() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> unwound = Deferred.create();
                    Promise<String> failing = Async.async(() -> failOnceUnwound(second, unwound.promise()));
                    letTasksSettleIn();
                    Promise<?> scoped = Async.async(() -> Async.scope(scope -> Async.timeout(Duration.ZERO, () -> {
                        try {
                            return failing.await();
                        } finally {
                            Async.uncancellable(() -> reasonOf(
                                    scope.async(() -> Promise.rejected(first).await())));
                        }
                    })));
                    assertThat(reasonOf(scoped)).isSameAs(first);
                    assertThat(onlyFailureSuppressedOn(first)).isSameAs(second);
                    unwound.resolve("at last");
                }))
                .isEmpty();
    }

    @Test
    void aBlockingCallThatFailedBeforeItWasCancelledIsReported() throws Exception {
        assertThat(reportsOf(() -> failedButUntold().cancel())).containsExactly(second);
    }

    @Test
    void aScopeInheritsTheFailureOfABlockingCallThatItsLoopHadYetToHearOf() throws Exception {
        assertThat(reportsOf(() -> {
                    Throwable thrown = reasonOf(Async.async(() -> Async.scope(scope -> {
                        scope.async(() -> failedButUntold().await());
                        scope.async(() -> {
                            throw first;
                        });
                        return "started";
                    })));
                    assertThat(onlyFailureSuppressedOn(thrown)).isSameAs(second);
                }))
                .isEmpty();
    }

    @Test
    void aMapThatIsCancelledOutrightWhileItFailsStillReportsThat() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> source = Deferred.create();
                    Promise<String> map = Way.UNWINDING_MAP.behind.apply(source.promise());
                    drain();
                    source.reject(first);
                    EventLoop.current().execute(map::cancel);
                }))
                .containsExactly(first);
    }

    /** Gives the deferred that the inner scope's last task is still waiting for. */
    private Deferred<String> loseARaceWithTwoFailedScopes() throws Exception {
        Deferred<String> unwound = Deferred.create();
        Promise<String> loser = Async.async(() -> Async.scope(outer -> {
            outer.async(() -> failOnceUnwound(second, unwound.promise()));
            drain();
            throw first;
        }));
        letTasksSettleIn();
        Promise.race(loser, Promise.resolved("won")).await();
        return unwound;
    }

    private static void letTasksSettleIn() {
        for (int turn = 0; turn < 4; turn++) {
            drain();
        }
    }

    /** Runs a scope that fails at once, and whose other task then waits for {@code cleanUp}. */
    private static String failOnceUnwound(IOException failure, Promise<String> cleanUp) throws Exception {
        return Async.scope(scope -> {
            scope.async(() -> Async.uncancellable(cleanUp::await));
            scope.async(() -> {
                throw failure;
            });
            return "started";
        });
    }

    /** Holds the loop until the call's thread has finished with it and gone back to its pool. */
    private Promise<String> failedButUntold() throws Exception {
        CompletableFuture<Thread> runner = new CompletableFuture<>();
        Promise<String> call = Async.blocking(() -> {
            runner.complete(Thread.currentThread());
            throw second;
        });
        Thread thread = runner.get();
        Eventually.until("the call's thread to be idle", () -> thread.getState() == Thread.State.TIMED_WAITING);
        return call;
    }

    private void raceAgainstAFailingScope(Callable<String> sibling, List<Throwable> caught) throws Exception {
        Deferred<String> source = Deferred.create();
        Deferred<String> winner = Deferred.create();
        Promise<String> loser = Async.async(() -> {
            try {
                return Async.scope(scope -> {
                    scope.async(sibling);
                    return source.promise().await();
                });
            } catch (IOException failure) {
                caught.add(failure);
                throw failure;
            }
        });
        Promise<String> race = Promise.race(loser, winner.promise());
        drain();
        source.reject(first);
        winner.resolve("won");
        assertThat(race.await()).isEqualTo("won");
    }

    private void assertTimeoutInherits(UnaryOperator<Promise<String>> limited) throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> late = Deferred.create();
                    Promise<String> result = limited.apply(late.promise());
                    rejectFromOutsideBeforeTimers(late);
                    Throwable thrown = reasonOf(result);
                    assertThat(thrown).isInstanceOf(TimeoutException.class);
                    assertThat(onlyFailureSuppressedOn(thrown)).isSameAs(second);
                }))
                .isEmpty();
    }

    /** The loop hears from other threads only in its next turn, and this turn's timers come before that. */
    @SuppressWarnings("CheckReturnValue")
    private void rejectFromOutsideBeforeTimers(Deferred<String> deferred) {
        EventLoop.current().submit(() -> onAnotherThread(() -> deferred.reject(second)));
    }

    private static Promise<String> after(int stages, Deferred<String> source) {
        Promise<String> tail = source.promise();
        for (int i = 0; i < stages; i++) {
            tail = tail.then(text -> text);
        }
        return tail;
    }

    /** Leaves out the await trace. */
    private static Throwable onlyFailureSuppressedOn(Throwable thrown) {
        List<Throwable> failures = Arrays.stream(thrown.getSuppressed())
                .filter(IOException.class::isInstance)
                .toList();
        assertThat(failures).hasSize(1);
        return failures.get(0);
    }
}
