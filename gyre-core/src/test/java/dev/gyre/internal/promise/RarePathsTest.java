package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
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
import dev.gyre.Scope;
import dev.gyre.support.Eventually;
import dev.gyre.support.InTask;
import dev.gyre.support.Promises;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** Paths that ordinary use seldom takes, where mutation testing showed that a fault could hide. */
@InTask
class RarePathsTest {
    @Test
    void anAdopterWithNoConsumerDoesNotHoldUpTheHandlersBehindIt() {
        Deferred<Integer> source = Deferred.create();
        Deferred.<Integer>create().adopt(source.promise());
        Promise<Integer> behind = source.promise().then(value -> value + 1);

        source.resolve(1);
        drain();

        assertThat(behind.state()).isEqualTo(Promise.State.FULFILLED);
    }

    @Test
    void aDeferredThatSettlesByAdoptionLetsGoOfItsCancelAction() {
        Deferred<Integer> source = Deferred.create();
        Deferred<Integer> adopter = Deferred.create();
        WeakReference<?> captured = captureInCancelAction(adopter);
        adopter.adopt(source.promise());

        source.resolve(1);

        Eventually.collected(captured);
        assertThat(adopter.promise().join()).isEqualTo(1);
    }

    @Test
    void aTimeoutNamesWhatIsAtTheFarEndOfItsChain() {
        Promise<Integer> chain = Async.async("query", Promises.<Integer>never()::await);
        for (int i = 0; i < 5; i++) {
            chain = chain.then(value -> value);
        }

        assertThat(reasonOf(chain.timeout(Duration.ZERO))).hasMessageEndingWith("waiting for task \"query\"");
    }

    @Test
    void aTimeoutFiresOnAChainThatLeadsIntoACircle() {
        Deferred<Integer> head = Deferred.create();
        head.adopt(head.promise().then(value -> value).then(value -> value));
        Promise<Integer> tail = head.promise().then(value -> value).then(value -> value);

        assertThat(reasonOf(tail.timeout(Duration.ZERO))).isInstanceOf(TimeoutException.class);
    }

    @Test
    void aStageThatAClosedLoopLeftPendingKeepsOneReason() throws Exception {
        Promise<Object> stage = Async.run(() -> never().then(value -> value));

        Throwable first = onAnotherThread(() -> reasonOf(stage));

        assertThat(onAnotherThread(() -> reasonOf(stage))).isSameAs(first);
    }

    @Test
    void cancellingACombinatorReachesItsOwnConsumers() {
        Promise<List<Object>> all = Promise.all(never(), never());
        Promise<Object> consumer = all.then(values -> "fulfilled", reason -> "rejected");

        all.cancel();
        drain();

        assertThat(consumer.state()).isEqualTo(Promise.State.FULFILLED);
    }

    @Test
    void aCombinatorCancelledBeforeItsLoopHeardOfItWithdrawsFromItsInputs() throws Exception {
        Promise<Object> input = never();
        Promise<List<Object>> all = onAnotherThread(() -> Promise.all(input));

        all.cancel();
        drain();

        assertCancelled(all, input);
    }

    @Test
    void aCombinatorMadeOutsideAnyLoopJoinsThatOfItsFirstPendingInput() throws Exception {
        Deferred<Integer> pending = Deferred.create();
        Promise<List<Integer>> all = onAnotherThread(() -> Promise.all(Promise.resolved(1), pending.promise()));

        pending.resolve(2);

        assertThat(all.then(values -> EventLoop.current()).await()).isSameAs(EventLoop.current());
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void touchingAnAdopterAfterItsFailureWasHandledFurtherOnReportsNothing() throws Exception {
        List<Throwable> reports = reportsOf(() -> {
            Deferred<Integer> outer = Deferred.create();
            Deferred<Integer> middle = Deferred.create();
            Deferred<Integer> inner = Deferred.create();
            outer.promise().otherwise(handled -> 0);
            outer.adopt(middle.promise());
            middle.adopt(inner.promise());
            inner.reject(new IOException());
            drain();

            middle.promise().cancel();
        });

        assertThat(reports).isEmpty();
    }

    @Test
    void aValueFromAnotherThreadStandsAgainstACancelThatTheLoopMakesBeforeHearingOfIt() throws Exception {
        Deferred<Integer> deferred = Deferred.create();
        Promise<Integer> consumer = deferred.promise().then(value -> value);
        List<String> events = new ArrayList<>();
        deferred.onCancel(() -> events.add("cancelled"));
        onAnotherThread(() -> deferred.resolve(1));

        deferred.promise().cancel();

        assertThat(consumer.await()).isEqualTo(1);
        assertThat(events).isEmpty();
    }

    @Test
    void anotherThreadCanCancelADeferredThatHasAdopted() throws Exception {
        Deferred<Object> adopter = Deferred.create();
        Promise<Object> adopted = never();
        adopter.adopt(adopted);

        onAnotherThread(Executors.callable(adopter.promise()::cancel));
        drain();

        assertCancelled(adopter.promise(), adopted);
    }

    @Test
    void cancelActionsRunWhenADeferredOfAClosedLoopIsNextTouched() throws Exception {
        List<String> events = new ArrayList<>();
        Deferred<Object> deferred = Async.run(() -> {
            Deferred<Object> pending = Deferred.create();
            pending.onCancel(() -> events.add("given before"));
            return pending;
        });

        deferred.onCancel(() -> events.add("given after"));

        assertThat(events).containsExactly("given before", "given after");
    }

    @Test
    void aCancelledTaskThatAwaitsTheMiddleOfALineOfAdoptionsLeavesItToItsConsumer() throws Exception {
        Deferred<String> outer = Deferred.create();
        Deferred<String> middle = Deferred.create();
        Deferred<String> inner = Deferred.create();
        outer.adopt(middle.promise());
        middle.adopt(inner.promise());
        Promise<String> task = Async.async(() -> {
            reasonOf(never());
            return middle.promise().await();
        });
        drain();

        task.cancel();
        drain();
        inner.resolve("value");

        assertThat(middle.promise().await()).isEqualTo("value");
        assertThat(outer.promise().await()).isEqualTo("value");
    }

    @Test
    void aLineOfAdoptionsDoesNotKeepTheMembersThatOnlyForward() {
        Deferred<String> outer = Deferred.create();
        Deferred<String> inner = Deferred.create();
        List<WeakReference<Promise<String>>> middle = new ArrayList<>();
        outer.promise().done();
        outer.adopt(lineTo(inner.promise(), middle));

        middle.forEach(Eventually::collected);

        inner.resolve("value");
        assertThat(outer.promise().join()).isEqualTo("value");
    }

    private static Promise<String> lineTo(Promise<String> end, List<WeakReference<Promise<String>>> members) {
        Promise<String> line = end;
        for (int i = 0; i < 4; i++) {
            line = Promise.create(line);
            members.add(new WeakReference<>(line));
        }
        return line;
    }

    @Test
    void eachOfManyThenablesIsSubscribedToBeforeAdoptReturns() {
        for (int i = 0; i < 40; i++) {
            Deferred<String> adopter = Deferred.create();
            adopter.adopt((Deferred<String> inner) -> inner.resolve("at once"));
            assertThat(adopter.promise().state()).isEqualTo(Promise.State.FULFILLED);
        }
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aScopeThatItsClosedLoopLeftOpenRefusesNewTasks() throws Exception {
        CompletableFuture<Scope> open = new CompletableFuture<>();
        try (EventLoop loop = EventLoop.builder()
                .onUnhandled(givenUp -> {})
                .closeTimeout(Duration.ZERO)
                .start()) {
            loop.async(() ->
                    Async.uncancellable(() -> Async.scope(scope -> open.complete(scope) && never().await() == null)));
            open.get();
        }
        assertThat(reasonOf(open.get().async(() -> 1))).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void aDumpSaysHowManyInputsOrTasksAreStillAwaited() {
        Promise<?> combining = Async.async(
                () -> Promise.all(never(), Promise.resolved(1), never()).await());
        Promise<?> scoped = Async.async(() -> Async.scope(scope -> scope.async(() -> never().await())));
        drain();

        assertThat(EventLoop.current().dump())
                .contains("all of 3 promises, 2 pending", "the tasks of its scope (1 left)");
        combining.cancel();
        scoped.cancel();
    }

    @Test
    void aTaskStartedInACancelledScopeIsBornCancelled() throws Exception {
        Promise<Integer> late = Async.scope(scope -> {
            scope.cancel();
            return scope.async(() -> 1);
        });

        assertCancelled(late);
    }

    private static WeakReference<?> captureInCancelAction(Deferred<?> deferred) {
        List<String> work = new ArrayList<>();
        deferred.onCancel(work::clear);
        return new WeakReference<>(work);
    }
}
