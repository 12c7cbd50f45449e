package dev.gyre.reactor;

import static dev.gyre.reactor.ReactorPromises.stream;
import static dev.gyre.reactor.ReactorPromises.toFlux;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.netty.NettyHost;
import dev.gyre.stream.AsyncStream;
import io.netty.channel.DefaultEventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import org.slf4j.MDC;
import reactor.core.Disposable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;

class StreamsTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final List<Object> log = new CopyOnWriteArrayList<>();

    private AsyncStream<Integer> counting() {
        return AsyncStream.generate(out -> {
            try {
                for (int i = 0; ; i++) {
                    log.add("made " + i);
                    out.emit(i);
                }
            } finally {
                log.add("stopped");
            }
        });
    }

    private static void settle() throws Exception {
        for (int turn = 0; turn < 5; turn++) {
            EventLoop.current().idle().await();
        }
    }

    @Test
    void theManualsFluxIsMappedByTasks() {
        Flux<Integer> ids = Flux.range(1, 3);

        Flux<String> names = ReactorPromises.toFlux(ReactorPromises.stream(ids)
                .map(8, id -> ReactorPromises.from(lookUp(id)).await()));

        assertThat(names.collectList().block()).containsExactly("name 1", "name 2", "name 3");
    }

    private static Mono<String> lookUp(int id) {
        return Mono.just("name " + id).delayElement(Duration.ofMillis(4 - id));
    }

    @Test
    void itemsCrossThreadsBothWaysInOrderForEachReader() {
        Flux<Integer> far = Flux.range(0, 2000).publishOn(Schedulers.parallel(), 3);
        Flux<Integer> back = toFlux(stream(far)).publishOn(Schedulers.single(), 5);

        for (int reader = 0; reader < 2; reader++) {
            assertThat(back.collectList().block())
                    .isEqualTo(IntStream.range(0, 2000).boxed().toList());
        }
    }

    @Test
    void aReaderAsksForAtMost16MoreThanItHasTaken() throws Exception {
        AtomicLong requested = new AtomicLong();

        Async.run(() -> stream(Flux.range(0, 100).doOnRequest(requested::addAndGet))
                .forEach(taken -> assertThat(requested.get() - taken).isBetween(1L, 16L)));
    }

    @Test
    void aReaderThatLeavesCancelsAndDiscardsWhatItHasNotTaken() {
        Flux<Integer> source = Flux.range(0, 100).doOnCancel(() -> log.add("cancelled"));

        Integer first = ReactorPromises.mono(() -> stream(source).first().orElseThrow())
                .doOnDiscard(Integer.class, log::add)
                .block();

        assertThat(first).isZero();
        assertThat(log).hasSize(16).startsWith("cancelled", 1).endsWith(15);
    }

    @Test
    void aCancelledReaderCancelsASilentPublisherWhichIsNoStall() {
        Flux<Object> silent = Flux.never().doOnCancel(() -> log.add("cancelled"));

        assertThatThrownBy(() -> EventLoop.builder()
                        .stallTimeout(Duration.ofMillis(5))
                        .run(() -> Async.timeout(Duration.ofMillis(20), stream(silent)::toList)))
                .isInstanceOf(TimeoutException.class);
        assertThat(log).containsExactly("cancelled");
    }

    @Test
    void aSlowPublisherIsNoStall() throws Exception {
        AsyncStream<Long> late = stream(Mono.delay(Duration.ofMillis(50)));

        assertThat(EventLoop.builder().stallTimeout(Duration.ofMillis(5)).run(late::toList))
                .containsExactly(0L);
    }

    @Test
    void aFailureCrossesAsItIsAfterTheItems() {
        IOException failure = new IOException("lost");
        Flux<Integer> source = Flux.just(1, 2).concatWith(Mono.error(failure));

        assertThatThrownBy(() -> Async.run(() -> stream(source).forEach(log::add)))
                .isSameAs(failure);
        toFlux(stream(source))
                .doOnError(log::add)
                .onErrorComplete()
                .doOnNext(log::add)
                .blockLast();

        assertThat(log).containsExactly(1, 2, 1, 2, failure);
    }

    @Test
    void aFailureThatTheReaderNeverReachesIsDropped() throws Exception {
        IOException failure = new IOException("lost");

        assertThat(Async.run(stream(Flux.just(1).concatWith(Mono.error(failure)))::first))
                .contains(1);
        assertThat(reports.dropped.take()).isSameAs(failure);
    }

    @Test
    void aPublisherThatIgnoresDemandFailsTheStream() {
        Publisher<Integer> flood = subscriber -> {
            subscriber.onSubscribe(Operators.emptySubscription());
            IntStream.range(0, 100).forEach(subscriber::onNext);
        };

        assertThatThrownBy(() -> Async.run(stream(flood)::toList)).hasMessageContaining("more items than were");
    }

    @Test
    void theProducerIsOneItemAheadOfDemandAndStopsAtACancel() throws Exception {
        List<Integer> received = new ArrayList<>();
        BaseSubscriber<Integer> subscriber = new BaseSubscriber<>() {
            @Override
            protected void hookOnSubscribe(Subscription subscription) {}

            @Override
            protected void hookOnNext(Integer item) {
                received.add(item);
            }
        };

        reports.loop().run(() -> {
            toFlux(counting()).doOnDiscard(Integer.class, log::add).subscribe(subscriber);
            settle();
            assertThat(log).containsExactly("made 0");
            subscriber.request(2);
            settle();
            subscriber.cancel();
            settle();
        });

        assertThat(received).containsExactly(0, 1);
        assertThat(log).containsExactly("made 0", "made 1", "made 2", 2, "stopped");
    }

    @Test
    void aCleanUpThatFailsAfterACancelIsReported() throws Exception {
        IOException failure = new IOException("cannot close");
        AsyncStream<Integer> source = AsyncStream.generate(out -> {
            try (AutoCloseable resource = () -> {
                throw failure;
            }) {
                Async.sleep(Duration.ofDays(1));
            }
        });

        reports.loop().run(() -> {
            Disposable subscription = toFlux(source).subscribe();
            settle();
            subscription.dispose();
            settle();
        });

        Throwable reported = reports.unhandled.take();
        assertThat(reported == failure || List.of(reported.getSuppressed()).contains(failure))
                .as("%s holds the failure", reported)
                .isTrue();
    }

    @Test
    void aSubscriberHearsThatTheLoopHasClosed() throws Exception {
        CompletableFuture<Throwable> heard = new CompletableFuture<>();
        try (EventLoop loop = reports.loop().start()) {
            loop.submit(() -> toFlux(stream(Flux.never())).subscribe(null, heard::complete))
                    .await();
        }

        assertThat(heard.get()).isInstanceOf(CancellationException.class);
    }

    @Test
    void theProducerAndItsPublishersHaveTheSubscribersContext() {
        Flux<String> user = Flux.deferContextual(context -> Flux.just(context.<String>get("user")));
        AsyncStream<String> seen = stream(user).buffer(1).map(name -> name + " " + MDC.get("order"));

        assertThat(toFlux(seen)
                        .contextWrite(Context.of("user", "Ann", "cp.slf4j", Map.of("order", "7")))
                        .blockLast())
                .isEqualTo("Ann 7");
    }

    @Test
    void theProducerRunsOnTheLoopOfTheNettyThreadThatSubscribes() {
        DefaultEventLoop netty = new DefaultEventLoop();
        try {
            Flux<EventLoop> loops = toFlux(AsyncStream.<EventLoop>generate(out -> out.emit(EventLoop.current())));

            assertThat(loops.subscribeOn(Schedulers.fromExecutor(netty)).blockLast())
                    .isSameAs(NettyHost.loopOf(netty));
        } finally {
            netty.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
        }
    }
}
