package dev.gyre.reactor;

import static dev.gyre.reactor.ReactorPromises.toMono;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

class ToMonoTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final EventLoop loop = reports.loop().create();
    private final Deferred<String> deferred = loop.deferred();
    private final Mono<String> mono = toMono(deferred.promise());
    private final IOException failure = new IOException("disk full");

    @AfterEach
    void closeTheLoop() {
        loop.close();
    }

    @Test
    void eachSubscriberGetsTheValue() {
        var early = mono.toFuture();
        deferred.resolve("value");
        loop.tick();

        assertThat(early).isCompletedWithValue("value");
        assertThat(mono.block()).isEqualTo("value");
    }

    @Test
    void nullIsEmpty() {
        deferred.resolve(null);

        assertThat(mono.hasElement().block()).isFalse();
    }

    @Test
    void aFailureArrivesAsItIsAndCountsAsSeen() {
        var signal = mono.materialize().toFuture();
        deferred.reject(failure);
        loop.tick();

        assertThat(signal.join().getThrowable()).isSameAs(failure);
    }

    @Test
    void aFailureWithNoSubscriberIsReported() {
        deferred.reject(failure);
        loop.close();

        assertThat(reports.unhandled.poll()).isSameAs(failure);
    }

    @Test
    void theLastSubscriberToCancelCancelsThePromise() {
        Disposable first = mono.subscribe();
        Disposable second = mono.subscribe();

        first.dispose();
        loop.tick();
        assertThat(deferred.promise().state()).isEqualTo(Promise.State.PENDING);
        second.dispose();
        loop.tick();

        assertThat(deferred.resolve("too late")).isFalse();
    }

    @Test
    void aSharedPromiseOutlivesItsSubscribers() {
        deferred.promise().shared();
        mono.subscribe().dispose();
        loop.tick();

        assertThat(deferred.resolve("in time")).isTrue();
    }

    @Test
    void aFailureThatACancelOvertakesIsReported() {
        Disposable subscription = mono.subscribe();
        loop.tick();

        deferred.reject(failure);
        subscription.dispose();
        loop.close();

        assertThat(reports.unhandled.poll()).isSameAs(failure);
    }

    @Test
    void aCancelledPromiseFailsItsSubscribers() {
        var signal = mono.materialize().toFuture();
        deferred.promise().cancel();
        loop.tick();

        assertThat(signal.join().getThrowable()).isInstanceOf(CancellationException.class);
    }

    @Test
    void closingTheLoopLeavesNoSubscriberWaiting() {
        var signal = mono.materialize().toFuture();
        loop.close();

        assertThat(signal.join().getThrowable()).isInstanceOf(CancellationException.class);
    }

    @Test
    void whatASubscriberThrowsIsNotLost() {
        LinkageError fatal = new LinkageError("expected by the test");
        mono.subscribe(value -> {
            throw fatal;
        });

        deferred.resolve("value");
        loop.tick();

        assertThat(reports.dropped.poll()).isSameAs(fatal);
    }
}
