package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@InTask
class SharedTest {
    private Deferred<String> load;

    @BeforeEach
    void createOnTheLoop() {
        load = Deferred.create();
    }

    @Test
    void aPromiseThatLostItsConsumersSaysSoAndNamesShared() {
        Promise<Integer> consumer = load.promise().then(String::length);
        consumer.cancel();
        assertThat(reasonOf(load.promise()))
                .isInstanceOf(CancellationException.class)
                .hasMessageContainingAll("lost its last consumer", "shared()");
        assertThat(reasonOf(consumer)).hasMessage("cancel() was called.");
    }

    @Test
    void losingItsConsumersCancelsNeitherASharedPromiseNorWhatItWaitsFor() throws Exception {
        Promise<Integer> cached = load.promise().then(String::length);
        assertThat(cached.shared()).isSameAs(cached);
        cached.then(length -> length).cancel();
        load.resolve("value");
        assertThat(cached.await()).isEqualTo(5);
    }

    @Test
    void aSharedPromiseCanStillBeCancelledDirectly() {
        load.promise().then(String::length).shared().cancel();
        assertCancelled(load.promise());
    }

    @Test
    void whatIsDerivedFromASharedPromiseIsNotShared() {
        Promise<Integer> derived = load.promise().shared().then(String::length);
        derived.then(length -> length).cancel();
        assertCancelled(derived);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenOneCallersTimeoutExpiresASecondAndALaterThirdStillGetTheValue(boolean asBlock) throws Exception {
        Promise<String> cached = load.promise().shared();
        Function<Duration, Promise<String>> caller = limit -> Async.async(() -> asBlock
                ? Async.timeout(limit, cached::await)
                : cached.timeout(limit).await());
        Promise<String> first = caller.apply(Duration.ofMillis(1));
        Promise<String> second = caller.apply(Duration.ofHours(1));
        assertThat(reasonOf(first)).isInstanceOf(TimeoutException.class);
        Promise<String> third = caller.apply(Duration.ofHours(1));
        drain();
        load.resolve("value");
        assertThat(Promise.all(second, third).await()).containsExactly("value", "value");
    }

    @Test
    void aCallerThatComesAfterTheOnlyOneTimedOutGetsTheValue() throws Exception {
        Promise<String> cached = load.promise().shared();
        assertThat(reasonOf(cached.timeout(Duration.ZERO))).isInstanceOf(TimeoutException.class);
        load.resolve("value");
        assertThat(cached.timeout(Duration.ofHours(1)).await()).isEqualTo("value");
    }
}
