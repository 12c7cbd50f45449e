package dev.gyre.reactor;

import static dev.gyre.reactor.ReactorPromises.mono;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;

@SuppressWarnings("CheckReturnValue")
class FromTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final List<String> events = new CopyOnWriteArrayList<>();
    private final IOException failure = new IOException("disk full");

    /** Signals when told to, cancelled or not, as a source on another thread may. */
    private static final class Deaf extends Mono<String> {
        CoreSubscriber<? super String> subscriber;

        @Override
        public void subscribe(CoreSubscriber<? super String> given) {
            subscriber = given;
            given.onSubscribe(Operators.emptySubscription());
        }
    }

    @Test
    void aValueArrivesAndEmptyIsNull() throws Exception {
        Async.run(() -> {
            assertThat(ReactorPromises.from(Mono.just("now")).await()).isEqualTo("now");
            assertThat(ReactorPromises.from(Mono.just("later").delayElement(Duration.ofMillis(1)))
                            .await())
                    .isEqualTo("later");
            assertThat(ReactorPromises.from(Mono.<String>empty()).await()).isNull();
        });
    }

    @Test
    void aCheckedExceptionArrivesUnwrapped() {
        Mono<String> wrapped = Mono.error(Exceptions.propagate(failure));

        assertThatThrownBy(() -> ReactorPromises.from(Mono.error(failure)).await())
                .isSameAs(failure);
        assertThatThrownBy(() -> ReactorPromises.from(wrapped).await()).isSameAs(failure);
    }

    @Test
    void anErrorThatReactorThrowsRatherThanSignalsRejectsThePromise() {
        LinkageError fatal = new LinkageError("expected by the test");
        Mono<String> broken = Mono.fromSupplier(() -> {
            throw fatal;
        });

        assertThatThrownBy(() -> Async.run(() -> ReactorPromises.from(broken).await()))
                .isSameAs(fatal);
    }

    @Test
    void itSubscribesOnceAndAtOnceAndDoesNotCancelWhatHasEnded() throws Exception {
        Async.run(() -> {
            Promise<String> promise = ReactorPromises.from(Mono.just("value")
                    .doOnSubscribe(s -> events.add("subscribed"))
                    .doOnCancel(() -> events.add("cancelled")));
            events.add("returned");
            promise.await();
            promise.await();
            promise.cancel();
        });

        assertThat(events).containsExactly("subscribed", "returned");
    }

    @Test
    void aTimeoutCancelsTheSubscriptionBeforeTheTaskGoesOn() throws Exception {
        Mono<String> slow = Mono.<String>never().doOnCancel(() -> events.add("cancelled"));

        Async.run(() -> {
            assertThatThrownBy(() -> Async.timeout(
                            Duration.ofMillis(1),
                            () -> ReactorPromises.from(slow).await()))
                    .isInstanceOf(TimeoutException.class);
            events.add("timed out");
        });

        assertThat(events).containsExactly("cancelled", "timed out");
    }

    @Test
    void aSubscriptionThatComesAfterTheCancelIsCancelled() throws Exception {
        var subscriber = new CompletableFuture<CoreSubscriber<? super String>>();
        Mono<String> late = new Mono<>() {
            @Override
            public void subscribe(CoreSubscriber<? super String> given) {
                subscriber.complete(given);
            }
        };
        Async.run(() -> ReactorPromises.from(late).cancel());

        Mono.<String>never().doOnCancel(() -> events.add("cancelled")).subscribe(subscriber.get());

        assertThat(events).containsExactly("cancelled");
    }

    @Test
    void aLoopWaitsForAMonoAndSeesNoStallButNotForACancelledOne() throws Exception {
        try (EventLoop loop =
                EventLoop.builder().stallTimeout(Duration.ofMillis(1)).create()) {
            loop.execute(() -> {
                ReactorPromises.from(Mono.delay(Duration.ofMillis(50))).thenAccept(tick -> events.add("arrived"));
                ReactorPromises.from(Mono.never()).cancel();
            });

            loop.run();

            assertThat(events).containsExactly("arrived");
        }
    }

    @Test
    void closingTheLoopCancelsASubscriptionThatNoOneAwaits() throws Exception {
        Promise<Object> left =
                Async.run(() -> ReactorPromises.from(Mono.never().doOnCancel(() -> events.add("cancelled"))));

        assertThat(events).containsExactly("cancelled");
        assertThatThrownBy(left::await)
                .isInstanceOf(CancellationException.class)
                .hasMessageContaining("closed");
    }

    @Test
    void aCleanUpMayAwaitAMonoWhileItsLoopCloses() throws Exception {
        Async.run(() -> {
            Async.async(() -> {
                try {
                    Async.sleep(Duration.ofDays(1));
                } finally {
                    Mono<String> rollback = Mono.just("rolled back").delayElement(Duration.ofMillis(10));
                    Async.uncancellable(
                            () -> events.add(ReactorPromises.from(rollback).await()));
                }
            });
            EventLoop.current().idle().await();
            EventLoop.current().close();
        });

        assertThat(events).containsExactly("rolled back");
    }

    @Test
    void aFailureThatNoOneAwaitsIsReportedButACancellationIsNot() throws Exception {
        CancellationException cancellation = new CancellationException("upstream");
        reports.loop().run(() -> {
            ReactorPromises.from(Mono.error(failure));
            ReactorPromises.from(Mono.error(cancellation));
            assertThatThrownBy(
                            () -> ReactorPromises.from(Mono.error(cancellation)).await())
                    .isSameAs(cancellation);
        });

        assertThat(reports.unhandled.poll()).isSameAs(failure);
    }

    @Test
    void aFailureThatComesAfterTheCancelGoesToReactorsHook() throws Exception {
        Deaf source = new Deaf();
        reports.loop().run(() -> {
            ReactorPromises.from(source).cancel();
            source.subscriber.onError(failure);
        });

        assertThat(reports.dropped.poll()).isSameAs(failure);
    }

    @Test
    void anInterruptionThatAnswersTheCancelIsNotReported() throws Exception {
        Deaf source = new Deaf();
        reports.loop().run(() -> ReactorPromises.from(source).cancel());

        source.subscriber.onError(new IllegalStateException(new InterruptedException()));

        assertThat(reports.dropped).isEmpty();
    }

    @Test
    void aValueThatComesAfterTheCancelIsDiscarded() {
        Deaf source = new Deaf();
        mono(() -> {
                    ReactorPromises.from(source).cancel();
                    source.subscriber.onNext("buffer");
                    return null;
                })
                .doOnDiscard(String.class, events::add)
                .block();

        assertThat(events).containsExactly("buffer");
    }

    @Test
    void aFailureThatRacesWithACancelIsTakenOrDroppedExactlyOnce() throws Exception {
        int races = 2000;
        AtomicInteger taken = new AtomicInteger();
        try (EventLoop loop = reports.loop().start()) {
            List<Promise<?>> ends = new ArrayList<>();
            for (int i = 0; i < races; i++) {
                Deaf source = new Deaf();
                Promise<String> promise =
                        loop.submit(() -> ReactorPromises.from(source)).await();
                ends.add(promise.otherwise(thrown -> thrown == failure ? "" + taken.incrementAndGet() : ""));
                loop.execute(promise::cancel);
                source.subscriber.onError(failure);
            }
            Promise.all(ends).await();
        }

        assertThat(taken.get() + reports.dropped.size()).isEqualTo(races);
        reports.dropped.clear();
    }
}
