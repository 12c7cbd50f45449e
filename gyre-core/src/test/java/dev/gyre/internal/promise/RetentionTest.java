package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.never;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedFunction;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A settled promise holds its outcome and nothing else. Each test keeps a promise and watches something else go. */
@InTask
class RetentionTest {
    private final List<WeakReference<Object>> watched = new ArrayList<>();

    private <T> T watch(T object) {
        watched.add(new WeakReference<>(object));
        return object;
    }

    /** Gives a handler that is an object of its own, as a lambda that captures nothing is not. */
    private <A> CheckedFunction<A, String> handler() {
        Object captured = watch(new Object());
        return argument -> captured.getClass().getName();
    }

    private void assertHoldsNothingWatched(Object kept) {
        drain();
        try {
            assertThat(watched).isNotEmpty().allSatisfy(Eventually::collected);
        } finally {
            Reference.reachabilityFence(kept);
        }
    }

    @Test
    void aSettledStageDropsItsSourceAndAllItsHandlers() {
        Promise<String> stage = watch(Promise.resolved(watch(new Object()))).then(handler(), handler(), handler());
        assertHoldsNothingWatched(stage);
    }

    @Test
    void aCancelledStageDropsItsSourceAndItsHandlers() {
        Promise<String> stage = watch(never()).then(handler(), handler());
        Promise<Object> cleanUp = watch(never()).always(watch(new ArrayList<>())::clear);
        stage.cancel();
        cleanUp.cancel();
        assertHoldsNothingWatched(List.of(stage, cleanUp));
    }

    @Test
    void aSettledDeferredDropsItsConsumersListenersProgressAndCancelActions() {
        Deferred<String> deferred = Deferred.create();
        watch(deferred.promise().then(handler()));
        deferred.promise().onProgress(handler()::apply);
        deferred.onCancel(watch(new ArrayList<>())::clear);
        deferred.progress(watch(new Object()));
        deferred.resolve("value");
        assertHoldsNothingWatched(deferred);
    }

    @Test
    void aSettledAdopterDropsWhatItAdopted() {
        assertHoldsNothingWatched(
                Promise.create(watch(Promise.create(watch(EventLoop.current().idle())))));
    }

    @Test
    void aSettledRaceDropsItsLosers() {
        assertHoldsNothingWatched(Promise.<Object>race(
                Promise.resolved("winner"), Promise.resolved(watch(new Object())), watch(never())));
    }

    @Test
    void aFailedAllDropsTheValuesThatItHadCollected() {
        Promise<?> all =
                Promise.<Object>all(Promise.resolved(watch(new Object())), Promise.rejected(new IOException()));
        all.ignore();
        assertHoldsNothingWatched(all);
    }

    @Test
    void aFulfilledAnyDropsTheFailuresThatItHadCollected() {
        assertHoldsNothingWatched(Promise.any(Promise.rejected(watch(new IOException())), Promise.resolved("value")));
    }

    @Test
    void aFinishedTaskDropsItsBody() throws Exception {
        Promise<String> task = Async.async(watch(new Object())::toString);
        task.await();
        assertHoldsNothingWatched(task);
    }

    @Test
    void aPromiseDropsTheFutureThatItFollowed() {
        Promise<Object> promise = Promise.from(watch(new CompletableFuture<>()));
        promise.cancel();
        assertHoldsNothingWatched(promise);
    }

    @Test
    void aPendingPromiseDropsAConsumerThatHasLeft() {
        Promise<Object> kept = never().shared();
        watch(kept.then(handler())).cancel();
        watch(kept.timeout(Duration.ofHours(1))).cancel();
        assertHoldsNothingWatched(kept);
    }

    @Test
    void theLoopKeepsNoPendingPromiseThatNothingCanSettle() {
        watch(watch(never()).then(handler()));
        assertHoldsNothingWatched(EventLoop.current());
    }
}
