package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.Scope;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each message must give the cause and the remedy. */
@SuppressWarnings("CheckReturnValue")
class MisuseTest {
    static Stream<Named<CheckedRunnable>> awaits() {
        return Stream.of(
                Named.of("await", () -> EventLoop.current().idle().await()),
                Named.of("await of a settled promise", () -> Promise.resolved(1).await()),
                Named.of("join", () -> Promise.resolved(1).join()),
                Named.of("awaitOrThrow", () -> Promise.resolved(1).awaitOrThrow(IOException.class)),
                Named.of("EventLoop.await", () -> EventLoop.current().await(Promise.resolved(1))));
    }

    @ParameterizedTest
    @MethodSource("awaits")
    void anAwaitInAHandlerIsRefused(CheckedRunnable await) throws Exception {
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            List<Promise<?>> handlers = List.of(
                    loop.submit(await),
                    loop.schedule(MOMENT, await),
                    loop.idle().always(await));
            assertThat(handlers)
                    .allSatisfy(handler -> assertThat(failureOf(handler))
                            .isInstanceOf(IllegalStateException.class)
                            .hasMessageContainingAll("in a handler", "Async.async"));
        });
    }

    static Stream<Named<CheckedRunnable>> constructsThatNeedATask() {
        return Stream.of(
                Named.of("sleep", () -> Async.sleep(MOMENT)),
                Named.of("scope", () -> Async.scope(scope -> 1)),
                Named.of("timeout", () -> Async.timeout(HOUR, () -> 1)),
                Named.of("retry", () -> Async.retry(Retry.attempts(1), () -> 1)),
                Named.of("uncancellable", () -> Async.uncancellable(() -> 1)));
    }

    @ParameterizedTest
    @MethodSource("constructsThatNeedATask")
    void whatMaySuspendNeedsATask(CheckedRunnable construct) throws Exception {
        assertThatIllegalStateException()
                .isThrownBy(construct::run)
                .withMessageContainingAll("needs a task", "outside any task", "Async.run");
        Async.run(() -> {
            assertThat(failureOf(EventLoop.current().submit(construct)))
                    .hasMessageContainingAll("needs a task", "in a handler", "Async.async");
            assertThat(failureOf(Async.blocking(construct))).hasMessageContaining("needs a task");
        });
    }

    static Stream<Named<CheckedRunnable>> forgottenAwaits() {
        Callable<Promise<Integer>> forgetful = () -> Promise.resolved(1);
        return Stream.of(
                Named.of("timeout", () -> Async.timeout(HOUR, forgetful)),
                Named.of("retry", () -> Async.retry(Retry.attempts(3), forgetful)),
                Named.of("uncancellable", () -> Async.uncancellable(forgetful)),
                Named.of(
                        "map",
                        () -> Async.map(List.of(1), item -> forgetful.call()).await()),
                Named.of(
                        "map with a limit",
                        () -> Async.map(List.of(1), 1, item -> forgetful.call()).await()));
    }

    @ParameterizedTest
    @MethodSource("forgottenAwaits")
    void aBodyThatReturnsAPromiseForgotToAwait(CheckedRunnable body) {
        assertThatIllegalStateException()
                .isThrownBy(() -> Async.run(body))
                .withMessageContainingAll("returned a Promise", "forgot to await", "await()");
    }

    @Test
    void aNullReasonIsRefusedAndLeavesTheDeferredOpen() {
        Deferred<Integer> deferred = Deferred.create();
        assertThatNullPointerException()
                .isThrownBy(() -> Promise.rejected(null))
                .withMessageContainingAll("reason", "Pass an exception");
        assertThatNullPointerException()
                .isThrownBy(() -> deferred.reject(null))
                .withMessageContainingAll("reason", "Pass an exception");
        assertThat(deferred.resolve(1)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -1})
    void aLimitOrCountBelowOneIsRefused(int number) {
        List<CheckedRunnable> calls = List.of(
                () -> Async.map(List.of(1), number, item -> item),
                () -> Async.forEach(List.of(1), number, item -> {}),
                () -> Retry.attempts(number),
                () -> EventLoop.current().every(HOUR, number, () -> 1));
        assertThat(calls)
                .allSatisfy(call -> assertThatIllegalArgumentException()
                        .isThrownBy(call::run)
                        .withMessageContainingAll("is " + number, "1 or more"));
    }

    @Test
    void aNullArgumentIsRefusedAtTheCallAndLeavesNothingBehind() throws Exception {
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            List<CheckedRunnable> calls = List.of(
                    () -> Async.async((Callable<?>) null),
                    () -> Async.async(null, () -> 1),
                    () -> Async.blocking((CheckedRunnable) null),
                    () -> Async.sleep(null),
                    () -> Async.timeout(null, () -> 1),
                    () -> Async.retry(null, () -> 1),
                    () -> Async.map(null, item -> item),
                    () -> Async.map(List.of(1), null),
                    () -> loop.execute(null),
                    () -> loop.every(null, () -> 1),
                    () -> loop.readable(null));
            assertThat(calls)
                    .allSatisfy(call -> assertThatNullPointerException().isThrownBy(call::run));
            assertThat(loop.stats().liveTasks()).isEqualTo(1);
            assertThat(loop.stats().timers()).isZero();
        });
    }

    @Test
    void aScopeThatHasEndedStartsNoTask() throws Exception {
        Async.run(() -> {
            Scope escaped = Async.scope(scope -> scope);
            assertThatIllegalStateException()
                    .isThrownBy(() -> escaped.async(() -> 1))
                    .withMessageContainingAll("scope has ended", "Async.async");
        });
    }

    @Test
    void aLoopThatRunsByItselfCannotBeRunByACaller() {
        try (EventLoop loop = EventLoop.start()) {
            assertThatIllegalStateException()
                    .isThrownBy(loop::run)
                    .withMessageContainingAll("runs by itself", "EventLoop.create()");
            assertThatIllegalStateException().isThrownBy(loop::tick).withMessageContaining("runs by itself");
        }
    }

    @Test
    void aRunningLoopCannotBeRunAgainFromInside() {
        try (EventLoop loop = EventLoop.create()) {
            assertThat(failureOf(loop.submit(loop::tick)))
                    .hasMessageContainingAll("running already", "await its promise");
            assertThat(failureOf(loop.async(loop::run))).hasMessageContaining("running already");
        }
    }

    @Test
    void aBlockedWarningOfZeroIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EventLoop.builder().blockedWarning(Duration.ZERO))
                .withMessageContaining("positive");
    }
}
