package dev.gyre.internal.failure;

import static dev.gyre.Promise.State.REJECTED;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.failWith;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.onAnotherThread;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.CapturedLog;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Which failures count as never looked at. */
@SuppressWarnings("CheckReturnValue")
class UnseenFailureTest {
    private final IOException failure = new IOException("lost");

    private String fail() throws IOException {
        throw failure;
    }

    @Test
    void aFailureOfAnyKindOfProducerIsReportedOnce() throws Exception {
        List<CheckedRunnable> producers = List.of(
                () -> Promise.rejected(failure),
                () -> Deferred.create().reject(failure),
                () -> Promise.resolved(1).then(failWith(failure)),
                () -> Async.async(this::fail),
                () -> Async.blocking(this::fail),
                () -> Async.map(List.of(1), failWith(failure)),
                () -> EventLoop.current().submit(this::fail));
        for (CheckedRunnable producer : producers) {
            assertThat(reportsOf(producer)).containsExactly(failure);
        }
    }

    @Test
    void aFailureThatRunsDownAChainIsReportedOnce() throws Exception {
        assertThat(reportsOf(() -> Promise.all(Promise.create(Promise.rejected(failure)
                        .then(value -> value)
                        .otherwise(TimeoutException.class, timeout -> "")
                        .timeout(Duration.ofHours(1))
                        .always(() -> {})
                        .onSettled(outcome -> {})))))
                .containsExactly(failure);
    }

    @Test
    void aBranchThatDropsAFailureIsReportedThoughAnotherBranchHandlesIt() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<String> source = Promise.rejected(failure);
                    source.otherwise(reason -> "handled");
                    source.then(String::length);
                }))
                .containsExactly(failure);
    }

    @Test
    void readingTheStateOrListeningIsNotLooking() throws Exception {
        assertThat(reportsOf(() -> assertThat(Promise.rejected(failure)
                                .onProgress(update -> {})
                                .shared()
                                .state())
                        .isEqualTo(REJECTED)))
                .containsExactly(failure);
    }

    @Test
    void everyWayOfLookingIsInTimeEvenManyTurnsAndACollectionLater() throws Exception {
        List<Consumer<Promise<String>>> looks = List.of(
                promise -> reasonOf(promise),
                promise -> assertThat(catchThrowable(promise::join)).hasCause(failure),
                promise -> promise.otherwise(reason -> "seen"),
                promise -> promise.done(null, reason -> {}),
                promise -> Promise.allSettled(promise),
                promise -> assertThat(promise.toCompletableFuture()).isCompletedExceptionally(),
                Promise::ignore);
        assertThat(reportsOf(() -> {
                    List<Promise<String>> failed =
                            looks.stream().map(look -> Async.async(this::fail)).toList();
                    drain();
                    System.gc();
                    Async.sleep(Duration.ofMillis(5));
                    for (int i = 0; i < looks.size(); i++) {
                        looks.get(i).accept(failed.get(i));
                    }
                }))
                .isEmpty();
    }

    @Test
    void aTaskThatFailsEarlyAndIsAwaitedLaterIsSeenOnlyByTheCatch() throws Exception {
        try (CapturedLog log = CapturedLog.start()) {
            IOException caught = Async.run(() -> {
                Promise<String> early = Async.async(this::fail);
                Async.async(() -> Async.sleep(Duration.ofMillis(1))).await();
                try {
                    early.await();
                    return null;
                } catch (IOException e) {
                    return e;
                }
            });
            assertThat(caught).isSameAs(failure);
            assertThat(log.thrown()).isEmpty();
        }
    }

    @Test
    void ignoreMayComeBeforeTheFailureAndFromAnyThread() throws Exception {
        assertThat(reportsOf(() -> {
                    Async.async(this::fail).ignore();
                    Promise<String> task = Async.async(this::fail);
                    onAnotherThread(() -> {
                        task.ignore();
                        return null;
                    });
                }))
                .isEmpty();
    }

    @Test
    void ignoreDoesNotCoverWhatIsDerivedFromThePromise() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<String> task = Async.async(this::fail);
                    task.ignore();
                    task.then(String::length);
                }))
                .containsExactly(failure);
    }

    @Test
    void aCancellationIsNotReportedHoweverItIsPassedOn() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<Object> source = never();
                    source.then(value -> value);
                    source.always(() -> {});
                    source.timeout(Duration.ofHours(1));
                    source.otherwise(IOException.class, reason -> "");
                    source.otherwise(reason -> {
                        throw reason;
                    });
                    source.done();
                    Promise.create(source);
                    Promise.all(source);
                    Promise.race(source);
                    Promise.any(source);
                    source.cancel();
                }))
                .isEmpty();
    }

    @Test
    void aHandlerThatTurnsACancellationIntoSomethingElseHasFailed() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<Object> source = never();
                    source.otherwise(failWith(failure));
                    source.cancel();
                }))
                .containsExactly(failure);
    }

    @Test
    void aCancelledTaskIsNotReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<Object> suspended = Async.async(() -> never().await());
                    drain();
                    suspended.cancel();
                    Async.async(this::fail).cancel();
                }))
                .isEmpty();
    }

    @Test
    void aTaskThatDiesOfSomeoneElsesCancellationIsReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<Object> awaited = never();
                    Async.async(() -> awaited.await());
                    drain();
                    awaited.cancel();
                }))
                .singleElement()
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void aTaskThatThrowsSomethingElseWhileItUnwindsIsReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<Object> task = Async.async(() -> {
                        try {
                            return never().await();
                        } catch (CancellationException cancellation) {
                            return fail();
                        }
                    });
                    drain();
                    task.then(value -> value).cancel();
                }))
                .containsExactly(failure);
    }

    @Test
    void aTimeoutThatExpiresInATaskThatNoOneAwaitsIsReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Async.async(() -> Async.timeout(Duration.ofMillis(1), () -> never().await()));
                    Async.async(() -> never().timeout(Duration.ofMillis(1)).await());
                }))
                .hasSize(2)
                .hasOnlyElementsOfType(TimeoutException.class);
    }

    @Test
    void aFailureWhoseOnlyConsumerLeavesBeforeItsTurnIsReported() throws Exception {
        List<Function<Promise<Object>, Promise<?>>> consumers = List.of(
                source -> source.otherwise(reason -> "never runs"),
                source -> source.always(() -> {}),
                source -> Promise.allSettled(source),
                source -> Async.async(() -> source.await()));
        for (Function<Promise<Object>, Promise<?>> attach : consumers) {
            assertThat(reportsOf(() -> {
                        Deferred<Object> source = Deferred.create();
                        Promise<?> consumer = attach.apply(source.promise());
                        drain();
                        source.reject(failure);
                        consumer.cancel();
                    }))
                    .containsExactly(failure);
        }
    }

    @Test
    void aCleanUpThatThrowsAfterItsPromiseWasCancelledIsReported() throws Exception {
        assertThat(reportsOf(() -> never().always(this::fail).cancel())).containsExactly(failure);
    }

    @Test
    void aHandlerThatThrowsAfterCancellingItsOwnPromiseIsReported() throws Exception {
        AtomicReference<Promise<?>> stage = new AtomicReference<>();
        assertThat(reportsOf(() -> stage.set(Promise.resolved(1).then(n -> {
                    stage.get().cancel();
                    return fail();
                }))))
                .containsExactly(failure);
    }
}
