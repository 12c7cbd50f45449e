package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.Promise.State.REJECTED;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.failWith;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.onAnotherThread;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;

@InTask
class CompletableFutureTest {
    private final IOException failure = new IOException();
    private final CompletableFuture<String> future = new CompletableFuture<>();

    @Test
    void fromFollowsAFutureThatAnotherThreadCompletes() throws Exception {
        Promise<EventLoop> handledOn = Promise.from(future).then(value -> EventLoop.current());
        new Thread(() -> future.complete(null)).start();
        assertThat(handledOn.await()).isSameAs(EventLoop.current());
    }

    @Test
    void fromACompletedFutureIsSettledAtOnce() {
        assertThat(Promise.from(CompletableFuture.completedFuture(1)).state()).isEqualTo(FULFILLED);
    }

    @Test
    void fromUnwrapsCompletionExceptions() {
        Promise<Integer> dependent = Promise.from(future.thenApply(String::length));
        future.completeExceptionally(new CompletionException(new CompletionException(failure)));
        assertThat(reasonOf(dependent)).isSameAs(failure);
    }

    @Test
    void fromKeepsACompletionExceptionThatHasNoCause() {
        CompletionException bare = new CompletionException("bare", null);
        assertThat(reasonOf(Promise.from(CompletableFuture.failedFuture(bare)))).isSameAs(bare);
    }

    @Test
    void cancellingTheLastConsumerCancelsTheFutureWithAnInterrupt() {
        List<Boolean> interrupts = new ArrayList<>();
        CompletableFuture<String> exchange = new CompletableFuture<>() {
            @Override
            public boolean cancel(boolean mayInterrupt) {
                interrupts.add(mayInterrupt);
                return super.cancel(mayInterrupt);
            }
        };
        Promise.from(exchange).then(String::length).cancel();
        drain();
        assertThat(interrupts).containsExactly(true);
    }

    @Test
    void aStageThatCannotBeCancelledIsLeftToRun() {
        Promise<String> promise = Promise.from(future.minimalCompletionStage());
        promise.cancel();
        drain();
        assertCancelled(promise);
        assertThat(future).isNotDone();
    }

    @Test
    void aCancelledFutureGivesACancellationThatIsNotReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise<String> promise = Promise.from(future);
                    future.cancel(false);
                    assertThat(promise.state()).isEqualTo(REJECTED);
                }))
                .isEmpty();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aFailedFutureThatNoOneLooksAtIsReported() throws Exception {
        assertThat(reportsOf(() -> Promise.from(CompletableFuture.failedFuture(failure))))
                .containsExactly(failure);
    }

    @Test
    void closingTheLoopCancelsTheFuturesThatItFollows() throws Exception {
        Promise<String> promise = Async.run(() -> Promise.from(future));
        assertThat(future).isCancelled();
        assertCancelled(promise);
    }

    @Test
    void aFutureGetsTheValue() {
        Deferred<String> source = Deferred.create();
        CompletableFuture<String> exported = source.promise().toCompletableFuture();
        assertThat(exported).isNotDone();
        source.resolve("value");
        drain();
        assertThat(exported).isCompletedWithValue("value");
    }

    @Test
    void aFutureGetsTheVeryFailureWhichThenCountsAsSeen() {
        CompletableFuture<Object> exported =
                Promise.resolved(1).then(failWith(failure)).toCompletableFuture();
        drain();
        assertThat(exported.handle((value, thrown) -> thrown)).isCompletedWithValue(failure);
    }

    @Test
    void theFutureOfACancelledPromiseIsCancelled() {
        Promise<String> source = never();
        CompletableFuture<String> exported = source.toCompletableFuture();
        source.cancel();
        drain();
        assertThat(exported).isCancelled();
    }

    @Test
    void aFutureIsAConsumerUntilItIsCancelledOrCompleted() {
        Promise<String> source = never();
        CompletableFuture<String> first = source.toCompletableFuture();
        CompletableFuture<String> second = source.toCompletableFuture();
        first.cancel(false);
        assertThat(source.state()).isEqualTo(PENDING);
        second.complete("no longer needed");
        assertCancelled(source);
    }

    @Test
    void aFutureMadeAndCancelledOnAnotherThreadCancelsThePromise() throws Exception {
        Promise<String> source = never();
        onAnotherThread(() -> source.toCompletableFuture().cancel(true));
        drain();
        assertCancelled(source);
    }

    @Test
    void aFailureThatItsCancelledFutureNeverGotIsReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> source = Deferred.create();
                    CompletableFuture<String> exported = source.promise().toCompletableFuture();
                    source.reject(failure);
                    exported.cancel(false);
                }))
                .containsExactly(failure);
    }

    @Test
    void closingTheLoopReleasesItsFutures() throws Exception {
        CompletableFuture<Object> exported = Async.run(() -> never().toCompletableFuture());
        assertThat(exported).isCancelled();
    }
}
