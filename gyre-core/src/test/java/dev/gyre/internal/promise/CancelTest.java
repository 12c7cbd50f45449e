package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.onAnotherThread;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@InTask
class CancelTest {
    private final List<String> events = new ArrayList<>();
    private Deferred<String> producer;

    @BeforeEach
    void createOnTheLoop() {
        producer = Deferred.create();
    }

    private Promise<String> consumer() {
        return producer.promise().then(value -> value);
    }

    @Test
    void cancelRejectsThePromiseAndAllThatOnlyItNeededBeforeItReturns() {
        Promise<String> middle = consumer();
        Promise<Integer> tail = middle.then(String::length);
        tail.cancel();
        assertCancelled(tail, middle, producer.promise());
    }

    @Test
    void cancellingASettledPromiseChangesNothing() throws Exception {
        producer.onCancel(() -> events.add("stopped"));
        producer.resolve("value");
        producer.promise().cancel();
        drain();
        assertThat(producer.promise().await()).isEqualTo("value");
        assertThat(events).isEmpty();
    }

    @Test
    void aProducerGoesOnUntilItsLastConsumerLeaves() {
        List<Promise<?>> consumers = List.of(
                consumer(),
                Promise.all(producer.promise()),
                Promise.create(producer.promise()),
                producer.promise().always(() -> {}),
                Async.async(() -> producer.promise().await()));
        drain();
        for (Promise<?> consumer : consumers) {
            assertThat(producer.promise().state()).isEqualTo(PENDING);
            consumer.cancel();
        }
        assertCancelled(producer.promise());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void theConsumersThatStayKeepTheirOrder(int leaver) {
        List<String> names = new ArrayList<>(List.of("a", "b", "c"));
        names.stream()
                .map(name -> producer.promise().then(value -> events.add(name)))
                .toList()
                .get(leaver)
                .cancel();
        producer.promise().done(value -> events.add("d"));
        producer.resolve("value");
        drain();
        names.remove(leaver);
        names.add("d");
        assertThat(events).isEqualTo(names);
    }

    @Test
    void aCancellationClimbsBothSidesOfADiamond() {
        Promise.all(consumer(), consumer()).cancel();
        assertCancelled(producer.promise());
    }

    @Test
    void aCancellationFlowsDownstreamLikeAnyRejection() throws Exception {
        Promise<String> recovered = consumer().otherwise(CancellationException.class, cancellation -> "fallback");
        producer.promise().cancel();
        assertThat(recovered.await()).isEqualTo("fallback");
    }

    @Test
    void theHandlersOfACancelledStageNeverRunEvenIfTheyWereReady() {
        Promise<Boolean> stage = producer.promise().then(events::add, reason -> events.add("rejected"));
        producer.resolve("value");
        stage.cancel();
        drain();
        assertThat(events).isEmpty();
    }

    @Test
    void aComposedStageWithdrawsFromWhatItAdopted() {
        Promise<String> composed = Promise.resolved(1).thenCompose(n -> producer.promise());
        drain();
        composed.cancel();
        assertCancelled(producer.promise());
    }

    @Test
    void aStageCancelledDuringItsOwnHandlerWithdrawsFromWhatThatReturns() {
        AtomicReference<Promise<String>> stage = new AtomicReference<>();
        stage.set(Promise.resolved(1).thenCompose(n -> {
            stage.get().cancel();
            return producer.promise();
        }));
        drain();
        assertCancelled(stage.get(), producer.promise());
    }

    @Test
    void aCancellationReachesAForeignThenable() {
        producer.adopt(foreign -> foreign.onCancel(() -> events.add("stopped")));
        producer.promise().cancel();
        drain();
        assertThat(events).containsExactly("stopped");
    }

    @Test
    void cancellingTheLastConsumerFreesTheTimer() {
        EventLoop loop = EventLoop.current();
        Promise<String> later = loop.delay(Duration.ofHours(1)).then(none -> "later");
        assertThat(loop.stats().timers()).isOne();
        later.cancel();
        assertThat(loop.stats().timers()).isZero();
    }

    @Test
    void cancellingTheLastConsumerInterruptsTheBlockingCall() throws Exception {
        Deferred<Void> started = Deferred.create();
        Deferred<String> ended = Deferred.create();
        Promise<Void> call = Async.blocking(() -> {
            started.resolve(null);
            try {
                new CountDownLatch(1).await();
            } catch (InterruptedException interrupt) {
                ended.resolve("interrupted");
            }
        });
        started.promise().await();
        call.thenAccept(none -> {}).cancel();
        assertThat(ended.promise().await()).isEqualTo("interrupted");
    }

    @Test
    void cleanUpsRunAfterTheCallFromTheProducerOutwards() {
        producer.onCancel(() -> events.add("first action"));
        producer.onCancel(() -> events.add("second action"));
        Promise<String> tail = producer.promise()
                .always(() -> events.add("inner"))
                .then(value -> value)
                .always(() -> events.add("outer"));
        tail.done(null, reason -> events.add("handler"));
        tail.cancel();
        events.add("returned");
        drain();
        assertThat(events).containsExactly("returned", "first action", "second action", "inner", "outer", "handler");
    }

    @Test
    void aCancelActionRunsOnceEvenIfGivenLate() {
        producer.cancel();
        producer.onCancel(() -> events.add("stopped"));
        producer.promise().cancel();
        drain();
        assertThat(events).containsExactly("stopped");
    }

    @Test
    void aCancelActionDoesNotRunOnAFailure() {
        producer.onCancel(() -> events.add("stopped"));
        producer.reject(new IOException());
        producer.promise().ignore();
        drain();
        assertThat(events).isEmpty();
    }

    @Test
    void aConnectionThatArrivesJustAfterTheCancelIsRefusedSoThatItsProducerCanCloseIt() throws Exception {
        consumer().cancel();
        assertThat(onAnotherThread(() -> producer.resolve("connection"))).isFalse();
        assertThat(producer.resolve("connection")).isFalse();
    }

    @Test
    void aDeferredsPromiseCancelledFromAnotherThreadRefusesTheVeryNextResolve() throws Exception {
        assertThat(onAnotherThread(() -> {
                    producer.promise().cancel();
                    return producer.resolve("connection");
                }))
                .isFalse();
    }

    @Test
    void ignoreIsNotAConsumer() {
        producer.promise().ignore();
        consumer().cancel();
        assertCancelled(producer.promise());
    }

    @Test
    void doneIsAConsumer() {
        producer.promise().done();
        consumer().cancel();
        assertThat(producer.resolve("wanted")).isTrue();
    }
}
