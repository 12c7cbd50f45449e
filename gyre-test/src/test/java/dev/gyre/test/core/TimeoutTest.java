package dev.gyre.test.core;

import static dev.gyre.test.core.VirtualTime.elapsed;
import static dev.gyre.test.core.VirtualTime.simulate;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("CheckReturnValue")
class TimeoutTest {
    private final List<String> events = new ArrayList<>();

    @Test
    void aPromisesTimeoutRejectsOnTimeAndWithdrawsFromItsSource() throws Exception {
        simulate(() -> {
            Promise<Void> slow = Async.async(this::sleepThenCleanUpForASecond);
            assertTimesOutAt(ofSeconds(2), () -> slow.timeout(ofSeconds(2)).await());

            assertThatThrownBy(slow::await).isInstanceOf(CancellationException.class);
            assertThat(elapsed()).isEqualTo(ofSeconds(3));
        });
    }

    @Test
    void itsMessageGivesTheLimitAndWhatWasLate() throws Exception {
        simulate(() -> assertThatThrownBy(
                        Async.async("report", () -> Async.sleep(ofDays(1))).timeout(ofMillis(1500))::await)
                .hasMessage("Timed out after 1.5 s waiting for task \"report\""));
    }

    @Test
    void bothKindsFreeTheirTimerWhenTheWorkEndsFirst() throws Exception {
        simulate(() -> {
            EventLoop loop = EventLoop.current();
            Callable<Object> failing = () -> {
                throw new IOException();
            };
            assertThat(loop.schedule(ofSeconds(1), () -> 1).timeout(ofHours(1)).await())
                    .isEqualTo(1);
            assertThat(Async.timeout(
                            ofHours(1),
                            () -> loop.schedule(ofSeconds(1), () -> 2).await()))
                    .isEqualTo(2);
            assertThatThrownBy(loop.schedule(ofSeconds(1), failing).timeout(ofHours(1))::await)
                    .isInstanceOf(IOException.class);
            assertThatThrownBy(() -> Async.timeout(ofHours(1), failing)).isInstanceOf(IOException.class);
            loop.deferred().promise().timeout(ofHours(1)).cancel();
            assertThat(loop.stats().timers()).isZero();
        });
    }

    @Test
    void aLimitOfZeroSparesWhatNeedsNoTime() throws Exception {
        simulate(() -> {
            assertThat(Promise.resolved(1).timeout(Duration.ZERO).await()).isEqualTo(1);
            assertThat(Async.timeout(Duration.ZERO, () -> 2)).isEqualTo(2);
            assertTimesOutAt(Duration.ZERO, () -> Async.timeout(ofSeconds(-1), () -> Async.sleep(ofNanos(1))));
        });
    }

    @Test
    void aTimeoutIsAFailureSoOneInATaskThatNoOneAwaitsIsReported() {
        List<CheckedRunnable> bodies = List.of(
                () -> Async.timeout(ofSeconds(1), () -> Async.sleep(ofDays(1))),
                () -> EventLoop.current().delay(ofDays(1)).timeout(ofSeconds(1)).await());
        assertThat(bodies)
                .allSatisfy(body -> assertThatThrownBy(() -> simulate(() -> Async.async(body)))
                        .hasCauseInstanceOf(TimeoutException.class));
    }

    @Test
    void aBlockThrowsOnceItsBodyHasUnwoundAndTheTaskGoesOn() throws Exception {
        simulate(() -> {
            assertTimesOutAt(ofSeconds(3), () -> Async.timeout(ofSeconds(2), this::sleepThenCleanUpForASecond));
            assertThat(events).containsExactly("cleaned up");
            Async.sleep(ofSeconds(1));
            assertThat(elapsed()).isEqualTo(ofSeconds(4));
        });
    }

    @Test
    void whatTheBodyReturnsOrThrowsAfterAllIsTheOutcome() throws Exception {
        IOException failure = new IOException();
        simulate(() -> {
            assertThat(Async.timeout(ofSeconds(1), () -> {
                        untilCancelled();
                        return "partial";
                    }))
                    .isEqualTo("partial");
            assertThatThrownBy(() -> Async.timeout(ofSeconds(1), () -> {
                        untilCancelled();
                        throw failure;
                    }))
                    .isSameAs(failure);
        });
    }

    @Test
    void itCancelsItsOwnBlockEvenInsideUncancellableInACancelledTask() throws Exception {
        simulate(() -> {
            Promise<Void> task = Async.async(() -> {
                untilCancelled();
                Async.uncancellable(() -> {
                    assertTimesOutAt(ofSeconds(3), () -> Async.timeout(ofSeconds(2), () -> Async.sleep(ofDays(1))));
                    Async.sleep(ofSeconds(1));
                });
            });
            EventLoop.current().schedule(ofSeconds(1), task::cancel);
            task.await();
            assertThat(elapsed()).isEqualTo(ofSeconds(4));
        });
    }

    @Test
    void itWaitsForAnUncancellablePartOfItsBodyAndStrikesAtTheNextAwait() throws Exception {
        simulate(() -> assertTimesOutAt(
                ofSeconds(5),
                () -> Async.timeout(ofSeconds(1), () -> {
                    Async.uncancellable(() -> Async.sleep(ofSeconds(5)));
                    Async.sleep(ofDays(1));
                })));
    }

    @Test
    void oneSecondTimeoutsInAnEndlessLoopInsideAFiveSecondOneEndAtFiveSeconds() throws Exception {
        simulate(() -> assertTimesOutAt(
                ofSeconds(5),
                () -> Async.timeout(ofSeconds(5), () -> {
                    while (true) {
                        try {
                            Async.timeout(ofSeconds(1), () -> Async.sleep(ofDays(1)));
                        } catch (TimeoutException inner) {
                            events.add("inner");
                        }
                    }
                })));
        assertThat(events).hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(ints = {1000, 2000, 2500})
    void aCancellationFromOutsideWinsWhetherItComesBeforeWithOrAfterTheLimit(int cancelAtMillis) throws Exception {
        simulate(() -> {
            Promise<Void> task = Async.async(() -> Async.timeout(ofSeconds(2), this::sleepThenCleanUpForASecond));
            EventLoop.current().schedule(ofMillis(cancelAtMillis), task::cancel);
            assertThatThrownBy(task::await).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void anOuterLimitThatPassesWhileTheInnerBlockUnwindsIsTheOneThrown() throws Exception {
        simulate(() -> assertThatThrownBy(() -> Async.timeout(
                        ofMillis(2500), () -> Async.timeout(ofSeconds(2), this::sleepThenCleanUpForASecond)))
                .isInstanceOf(TimeoutException.class)
                .hasMessageContaining("2.5 s"));
    }

    @Test
    void someoneElsesCancellationIsNotTakenForATimeout() throws Exception {
        simulate(() -> {
            Deferred<Void> other = Deferred.create();
            EventLoop.current().schedule(ofSeconds(1), other::cancel);
            assertThatThrownBy(() ->
                            Async.timeout(ofSeconds(2), () -> other.promise().await()))
                    .isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void aBlockWaitsForTheTasksOfAScopeInsideItToUnwind() throws Exception {
        simulate(() -> assertTimesOutAt(
                ofSeconds(3),
                () -> Async.timeout(
                        ofSeconds(2),
                        () -> Async.scope(scope -> {
                            scope.async(this::sleepThenCleanUpForASecond);
                            return "the body returned in time";
                        }))));
    }

    @Test
    void aBlockWaitsForTheTasksOfAMapInsideIt() throws Exception {
        simulate(() -> {
            assertTimesOutAt(
                    ofSeconds(3),
                    () -> Async.timeout(
                            ofSeconds(2),
                            () -> Async.forEach(List.of(1, 2, 3), 2, item -> sleepThenCleanUpForASecond())
                                    .await()));
            assertThat(events).containsExactly("cleaned up", "cleaned up");
        });
    }

    @Test
    void aTimeoutInATaskOfAScopeFailsTheScope() throws Exception {
        simulate(() -> assertTimesOutAt(
                ofSeconds(1),
                () -> Async.scope(scope -> {
                    scope.async(() -> Async.sleep(ofDays(1)));
                    return scope.async(() -> Async.timeout(ofSeconds(1), () -> Async.sleep(ofDays(1))));
                })));
    }

    @Test
    void aFailureOfAnEnclosingScopeWinsOverTheLimit() throws Exception {
        IOException failure = new IOException();
        simulate(() -> assertThatThrownBy(() -> Async.scope(scope -> {
                    scope.async(() -> {
                        Async.sleep(ofMillis(2500));
                        throw failure;
                    });
                    Async.timeout(ofSeconds(2), this::sleepThenCleanUpForASecond);
                    return null;
                }))
                .isSameAs(failure));
        assertThat(failure.getSuppressed()).noneMatch(TimeoutException.class::isInstance);
    }

    private void sleepThenCleanUpForASecond() throws Exception {
        try {
            Async.sleep(ofDays(1));
        } finally {
            Async.uncancellable(() -> Async.sleep(ofSeconds(1)));
            events.add("cleaned up");
        }
    }

    private static void untilCancelled() {
        assertThatThrownBy(() -> Async.sleep(ofDays(1))).isInstanceOf(CancellationException.class);
    }

    private static void assertTimesOutAt(Duration time, CheckedRunnable body) {
        assertThatThrownBy(body::run).isInstanceOf(TimeoutException.class);
        assertThat(elapsed()).isEqualTo(time);
    }
}
