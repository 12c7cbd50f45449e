package dev.gyre.test.core;

import static dev.gyre.test.core.VirtualTime.elapsed;
import static dev.gyre.test.core.VirtualTime.simulate;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.sync.Gate;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A scope or timeout whose cancellation reaches a {@code map} ends only after the tasks of that. */
class CancelledMapTest {
    private static final Duration LIMIT = ofMillis(20);
    private static final Duration CLEAN_UP = ofMillis(100);

    private final List<String> events = new ArrayList<>();
    private int inside;
    private int mostInside;

    enum Route {
        DIRECTLY,
        THROUGH_A_STAGE,
        THROUGH_A_COMBINATOR,
        THROUGH_A_TASK,
        THROUGH_A_TASK_WITH_A_TIMEOUT,
        THROUGH_A_TASK_OF_A_SCOPE,
        THROUGH_ANOTHER_MAP,
        AWAITED_ONLY_AFTER_THE_LIMIT
    }

    @Test
    void attemptsAroundForEachNeverOverrunItsLimit() throws Exception {
        simulate(() -> {
            assertThatThrownBy(() -> Async.retry(
                            Retry.attempts(3),
                            () -> Async.timeout(LIMIT, () -> slowToCleanUp().await())))
                    .isInstanceOf(TimeoutException.class);
            assertThat(mostInside).isEqualTo(2);
            assertThat(elapsed()).isEqualTo(ofMillis(360));
        });
    }

    @ParameterizedTest
    @EnumSource
    void aTimeoutWaitsHoweverItReachesTheMap(Route route) throws Exception {
        simulate(() -> {
            assertThatThrownBy(() -> Async.timeout(LIMIT, () -> awaitAMap(route)))
                    .isInstanceOf(TimeoutException.class);
            assertThat(mostInside).isPositive();
            assertThat(inside).isZero();
        });
    }

    @ParameterizedTest
    @EnumSource
    void aFailingScopeWaitsHoweverItReachesTheMap(Route route) throws Exception {
        IOException failure = new IOException();
        simulate(() -> {
            assertThatThrownBy(() -> Async.scope(scope -> {
                        scope.async(() -> {
                            Async.sleep(LIMIT);
                            throw failure;
                        });
                        awaitAMap(route);
                        return null;
                    }))
                    .isSameAs(failure);
            assertThat(mostInside).isPositive();
            assertThat(inside).isZero();
        });
    }

    @Test
    void aCancelledScopeClosesItsResourcesOnlyAfterTheMapsOfItsTasks() throws Exception {
        simulate(() -> Async.scope(scope -> {
            scope.own(() -> events.add("closed with " + inside + " of " + mostInside + " inside"));
            scope.async(() -> slowToCleanUp().await());
            Async.sleep(LIMIT);
            scope.cancel();
            return null;
        }));
        assertThat(events).containsExactly("closed with 0 of 2 inside");
    }

    @Test
    void aMapThatAnotherConsumerStillWantsIsNotWaitedFor() throws Exception {
        simulate(() -> {
            Promise<Void> shared = slowToCleanUp().shared();
            assertThatThrownBy(() -> Async.timeout(LIMIT, () -> shared.await())).isInstanceOf(TimeoutException.class);
            assertThat(elapsed()).isEqualTo(LIMIT);
            shared.cancel();
        });
    }

    @Test
    void theTimeoutOfAPromiseStillRejectsOnTime() throws Exception {
        simulate(() -> {
            assertThatThrownBy(() -> slowToCleanUp().timeout(LIMIT).await()).isInstanceOf(TimeoutException.class);
            assertThat(elapsed()).isEqualTo(LIMIT);
        });
    }

    @Test
    void aFailureOfTheCleanUpIsReportedAlthoughTheTimeoutHasWaitedForIt() {
        IOException failure = new IOException("rollback failed");
        CheckedRunnable rollBack = () -> {
            Async.sleep(CLEAN_UP);
            throw failure;
        };
        assertThatThrownBy(() -> simulate(() -> assertThatThrownBy(() -> Async.timeout(
                                LIMIT, () -> cleansUpWith(rollBack).await()))
                        .isInstanceOf(TimeoutException.class)))
                .isInstanceOf(UnhandledRejectionException.class)
                .cause()
                .isSameAs(failure);
    }

    @Test
    void theWaitIsGivenUpIfTheCleanUpNeedsAGateThatTheWaiterHolds() {
        Simulation.explore(20, () -> {
            events.clear();
            Gate gate = Gate.of(1);
            gate.run(() -> timeOutAMapThatNeeds(gate));
            Async.sleep(ofSeconds(1));
            assertThat(events).containsExactly("timed out", "cleaned up", "cleaned up");
        });
    }

    @Test
    void orOneThatIsHeldByATaskWhichAwaitsTheWaiter() throws Exception {
        Gate gate = Gate.of(1);
        simulate(() ->
                gate.run(() -> Async.async(() -> timeOutAMapThatNeeds(gate)).await()));
        assertThat(events).containsExactly("timed out", "cleaned up", "cleaned up");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void itGoesOnIfAnotherHolderOfThatGateWillLetGo() throws Exception {
        Gate gate = Gate.of(2);
        simulate(() -> {
            Async.async(() -> gate.run(() -> Async.sleep(ofSeconds(1))));
            gate.run(() -> timeOutAMapThatNeeds(gate));
        });
        assertThat(events).containsExactly("cleaned up", "cleaned up", "timed out");
    }

    @Test
    void aTimeoutOutsideTheGateWaitsAlthoughOneInsideItCouldNot() throws Exception {
        Gate gate = Gate.of(1);
        simulate(() -> {
            assertThatThrownBy(() -> Async.timeout(
                            LIMIT,
                            () -> gate.run(() ->
                                    Async.timeout(ofDays(1), () -> needing(gate).await()))))
                    .isInstanceOf(TimeoutException.class);
            assertThat(events).containsExactly("cleaned up", "cleaned up");
        });
    }

    @Test
    void aFailureAfterTheWaitWasGivenUpIsReported() {
        Gate gate = Gate.of(1);
        assertThatThrownBy(() -> simulate(() -> gate.run(() -> catchThrowable(() -> Async.timeout(
                        LIMIT,
                        () -> cleansUpWith(() -> gate.run(() -> {
                                    throw new IOException("rollback failed");
                                }))
                                .await())))))
                .isInstanceOf(UnhandledRejectionException.class)
                .hasStackTraceContaining("rollback failed");
    }

    private void awaitAMap(Route route) throws Exception {
        switch (route) {
            case DIRECTLY -> slowToCleanUp().await();
            case THROUGH_A_STAGE -> slowToCleanUp().then(none -> 1).await();
            case THROUGH_A_COMBINATOR ->
                Promise.all(slowToCleanUp(), slowToCleanUp()).await();
            case THROUGH_A_TASK -> Async.async(() -> slowToCleanUp().await()).await();
            case THROUGH_A_TASK_WITH_A_TIMEOUT ->
                Async.async(() -> Async.timeout(ofDays(1), () -> slowToCleanUp().await()))
                        .await();
            case THROUGH_A_TASK_OF_A_SCOPE ->
                Async.scope(scope -> scope.async(() -> slowToCleanUp().await()));
            case THROUGH_ANOTHER_MAP ->
                Async.map(List.of(1, 2), item -> slowToCleanUp().await()).await();
            case AWAITED_ONLY_AFTER_THE_LIMIT -> {
                Promise<Void> map = slowToCleanUp();
                Async.uncancellable(() -> Async.sleep(LIMIT.multipliedBy(2)));
                map.await();
            }
        }
    }

    private void timeOutAMapThatNeeds(Gate gate) {
        assertThatThrownBy(() -> Async.timeout(
                        ofSeconds(1).dividedBy(2), () -> needing(gate).await()))
                .isInstanceOf(TimeoutException.class);
        events.add("timed out");
    }

    private Promise<Void> needing(Gate gate) {
        return cleansUpWith(() -> gate.run(() -> events.add("cleaned up")));
    }

    private Promise<Void> slowToCleanUp() {
        return cleansUpWith(() -> Async.sleep(CLEAN_UP));
    }

    private Promise<Void> cleansUpWith(CheckedRunnable cleanUp) {
        return Async.forEach(List.of(1, 2, 3), 2, item -> {
            mostInside = Math.max(mostInside, ++inside);
            try {
                Async.sleep(ofDays(2));
            } finally {
                Async.uncancellable(cleanUp);
                inside--;
            }
        });
    }
}
