package dev.gyre.internal.diagnosis;

import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.suspendForever;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StallTest {
    @Test
    void tasksThatAwaitEachOtherEndRunWithTheDumpAndUnwind() {
        List<String> unwound = new ArrayList<>();
        assertThatThrownBy(() -> Async.run(() -> {
                    Map<String, Promise<Object>> tasks = new HashMap<>();
                    Map.of("ping", "pong", "pong", "ping")
                            .forEach((name, other) -> tasks.put(name, Async.async(name, () -> {
                                try {
                                    return tasks.get(other).await();
                                } finally {
                                    unwound.add(name);
                                }
                            })));
                    tasks.get("ping").await();
                }))
                .isInstanceOf(StalledException.class)
                .hasMessageContainingAll(
                        "wait for each other", "awaits task \"ping\"", "awaits task \"pong\"", "StallTest.java");
        assertThat(unwound).containsExactlyInAnyOrder("ping", "pong");
    }

    static Stream<Named<Function<Callable<Object>, Promise<?>>>> waysToAwaitOneself() {
        return Stream.of(
                Named.of("a task", body -> Async.async(body)),
                Named.of("a stage", body -> Async.async(body).then(value -> value)),
                Named.of("a combinator", body -> Promise.all(List.of(Async.async(body), Async.async(body)))),
                Named.of("a scope", body -> Async.async(() -> Async.scope(scope -> scope.async(body)))),
                Named.of("map", body -> Async.map(List.of(1, 2), item -> body.call())),
                Named.of("map at its limit", body -> Async.map(List.of(1, 2), 1, item -> body.call())));
    }

    @ParameterizedTest
    @MethodSource("waysToAwaitOneself")
    void aCircleIsFoundWhateverItPassesThrough(Function<Callable<Object>, Promise<?>> start) {
        // The timeout only ends the test if the circle is missed, and its message differs.
        assertThatThrownBy(() -> EventLoop.builder()
                        .stallTimeout(Duration.ofSeconds(5))
                        .run(() -> {
                            AtomicReference<Promise<?>> whole = new AtomicReference<>();
                            whole.set(start.apply(() -> whole.get().await()));
                        }))
                .isInstanceOf(StalledException.class)
                .hasMessageContaining("nothing can ever settle");
    }

    @Test
    void awaitAndRunOfACreatedLoopThrowAndLeaveItUsable() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            AtomicReference<Promise<Object>> self = new AtomicReference<>();
            self.set(loop.async(() -> self.get().await()));

            assertThat(failureOf(self.get())).isInstanceOf(StalledException.class);
            assertThatThrownBy(loop::run).isInstanceOf(StalledException.class);
            assertThat(loop.async(() -> 1).await()).isEqualTo(1);
        }
    }

    @Test
    void aDeferredIsWaitedForSinceAnyThreadMaySettleIt() throws Exception {
        String result = Async.run(() -> {
            Deferred<String> reply = Deferred.create();
            CompletableFuture.delayedExecutor(100, MILLISECONDS).execute(() -> reply.resolve("late"));
            return Promise.race(List.of(reply.promise().then(value -> value))).await();
        });
        assertThat(result).isEqualTo("late");
    }

    @Test
    void stallTimeoutEndsTheWaitForADeferredThatNoOneSettles() {
        EventLoop.Builder impatient = EventLoop.builder().stallTimeout(Duration.ofMillis(30));
        assertThatThrownBy(() -> impatient.run(
                        () -> Async.async("listener", () -> suspendForever()).await()))
                .isInstanceOf(StalledException.class)
                .hasMessageContainingAll(
                        "stallTimeout, 30 ms", "no one resolves", "task \"listener\"", "awaits a deferred");
        try (EventLoop loop = impatient.create()) {
            assertThat(failureOf(loop.deferred().promise())).isInstanceOf(StalledException.class);
        }
    }

    @Test
    void stallTimeoutDoesNotCountWhileSomethingElseIsUnderWay() throws Exception {
        int steps = EventLoop.builder().stallTimeout(Duration.ofMillis(1)).run(() -> {
            Async.sleep(Duration.ofMillis(30));
            return Async.blocking(() -> {
                                Thread.sleep(30);
                                return 1;
                            })
                            .await()
                    + Promise.from(new CompletableFuture<Integer>().completeOnTimeout(1, 30, MILLISECONDS))
                            .await();
        });
        assertThat(steps).isEqualTo(2);
    }
}
