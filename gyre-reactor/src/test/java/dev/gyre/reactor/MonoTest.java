package dev.gyre.reactor;

import static dev.gyre.reactor.ReactorPromises.mono;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;

class MonoTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final List<String> events = new CopyOnWriteArrayList<>();
    private final IOException failure = new IOException("disk full");

    /** Subscribes, cancels once the task waits, and returns when that has ended. */
    private void cancelMidway(Mono<?> mono) throws Exception {
        reports.loop().run(() -> {
            EventLoop loop = EventLoop.current();
            Disposable subscription = mono.subscribe(value -> events.add("value"), error -> events.add("error"));
            loop.idle().await();
            subscription.dispose();
            while (loop.stats().liveTasks() > 1) {
                loop.idle().await();
            }
            loop.idle().await();
            events.add("reported " + loop.unhandledFailures());
        });
    }

    private static Callable<String> onCancel(Callable<String> answer) {
        return () -> {
            try {
                return ReactorPromises.from(Mono.<String>never()).await();
            } catch (CancellationException cancelled) {
                return answer.call();
            }
        };
    }

    @Test
    void eachSubscriptionRunsTheBodyAnewAndNoneRunsBefore() {
        AtomicInteger runs = new AtomicInteger();
        Mono<Integer> counted = mono(() -> {
            Async.sleep(Duration.ofMillis(1));
            return runs.incrementAndGet();
        });

        assertThat(counted.repeat(2).collectList().block()).containsExactly(1, 2, 3);
    }

    @Test
    void nullIsEmpty() {
        assertThat(mono(() -> null).hasElement().block()).isFalse();
    }

    @Test
    void aCheckedExceptionArrivesAsItIs() {
        Mono<String> failing = mono(() -> {
            throw failure;
        });

        assertThat(failing.materialize().block().getThrowable()).isSameAs(failure);
    }

    @Test
    void theTaskRunsOnTheLoopThatIsCurrentAtSubscription() throws Exception {
        Mono<EventLoop> where = mono(() -> EventLoop.current());

        assertThat(where.block()).isSameAs(EventLoop.current());
        Async.run(() -> {
            assertThat(ReactorPromises.from(where).await()).isSameAs(EventLoop.current());
        });
    }

    @Test
    void aCancelUnwindsTheTaskAndReachesWhatItAwaitsAndIsNotReported() throws Exception {
        cancelMidway(mono(() -> {
            try {
                return ReactorPromises.from(Mono.never().doOnCancel(() -> events.add("inner cancelled")))
                        .await();
            } finally {
                events.add("finally");
            }
        }));

        assertThat(events).containsExactly("inner cancelled", "finally", "reported 0");
    }

    @Test
    void whatATaskThrowsAsItUnwindsIsReportedAtOnce() throws Exception {
        cancelMidway(mono(onCancel(() -> {
            throw failure;
        })));

        assertThat(events).containsExactly("reported 1");
        assertThat(reports.unhandled.poll()).isSameAs(failure);
    }

    @Test
    void whatATaskReturnsAfterTheCancelIsDiscarded() throws Exception {
        cancelMidway(mono(onCancel(() -> "buffer")).doOnDiscard(String.class, events::add));

        assertThat(events).containsExactly("buffer", "reported 0");
    }

    @Test
    void aSubscriberThatCancelsAtOnceStartsNoTask() throws Exception {
        Async.run(() -> {
            mono(() -> events.add("ran")).subscribe(new BaseSubscriber<>() {
                @Override
                protected void hookOnSubscribe(Subscription subscription) {
                    cancel();
                }
            });
            EventLoop.current().idle().await();
        });

        assertThat(events).isEmpty();
    }

    @Test
    void closingTheLoopFailsTheSubscriber() throws Exception {
        EventLoop loop = reports.loop().start();
        var signal = loop.submit(
                        () -> mono(() -> ReactorPromises.from(Mono.never()).await())
                                .materialize()
                                .toFuture())
                .await();

        loop.close();

        assertThat(signal.get().getThrowable()).isInstanceOf(CancellationException.class);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLoopThatHasClosedRefusesTheTask() throws Exception {
        EventLoop loop = reports.loop().start();
        var refusal = new CompletableFuture<Throwable>();
        var closed = new CompletableFuture<Void>();
        var started = new CountDownLatch(1);
        loop.execute(() -> Async.blocking(() -> {
            started.countDown();
            closed.join();
            mono(() -> "ran").subscribe(events::add, refusal::complete);
        }));
        started.await();

        loop.close();
        closed.complete(null);

        assertThat(refusal.get()).isInstanceOf(RejectedExecutionException.class);
    }
}
