package dev.gyre.http.internal.client;

import static dev.gyre.http.support.HandTransport.request;
import static dev.gyre.http.support.HandTransport.settle;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.http.support.HandSubscriber;
import dev.gyre.http.support.HandTransport;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

@SuppressWarnings("CheckReturnValue")
class HostLimitTest {
    private final HandTransport transport = new HandTransport();
    private final Http http =
            Http.builder().transport(transport).maxRequestsPerHost(1).build();

    @Test
    void sixtyFourRequestsToAHostRunAtOnceByDefault() throws Exception {
        Http usual = Http.using(transport);

        Async.run(() -> {
            for (int i = 0; i < 100; i++) {
                usual.get("http://a.test/" + i);
            }
            settle();
        });

        assertThat(transport.sent).hasSize(64);
    }

    @Test
    void waitersGoInOrderHoweverTheirForerunnersEnd() throws Exception {
        Async.run(() -> {
            List<Promise<?>> all = new ArrayList<>();
            for (int i = 0; i < 5; i++) {
                all.add(http.get("http://a.test/" + i));
            }
            all.get(1).ignore();
            transport.last().reply("fine");
            settle();
            transport.last().receiver.fail(new IOException("lost"));
            settle();
            all.get(3).cancel();
            all.get(2).cancel();
            settle();
        });

        assertThat(transport.urls())
                .containsExactly("http://a.test/0", "http://a.test/1", "http://a.test/2", "http://a.test/4");
    }

    @Test
    void theLimitIsForEachSchemeHostAndPort() throws Exception {
        Async.run(() -> {
            List.of("http://a.test", "HTTP://A.test:80/", "https://a.test", "http://a.test:81", "http://b.test")
                    .forEach(http::get);
        });

        assertThat(transport.urls())
                .containsExactly("http://a.test", "https://a.test", "http://a.test:81", "http://b.test");
    }

    @Test
    void cancellingABatchSendsNoneOfItsWaiters() throws Exception {
        Async.run(() -> {
            List<Promise<HttpResponse<String>>> batch = new ArrayList<>();
            for (int i = 0; i < 20_000; i++) {
                batch.add(http.get("http://a.test/" + i));
            }
            Promise.all(batch).cancel();
            settle();
        });

        assertThat(transport.sent)
                .singleElement()
                .satisfies(only -> assertThat(only.aborts).hasValue(1));
    }

    @Test
    void aLongLineOfRequestsThatEndAtOnceCostsNoStack() throws Exception {
        Transport firstByHand = (request, receiver) -> {
            Runnable abort = transport.sent.isEmpty() ? transport.exchange(request, receiver) : null;
            if (abort == null) {
                new HandTransport.Sent(request, receiver, null).reply("at once");
            }
            return () -> {};
        };
        Http one = Http.builder().transport(firstByHand).maxRequestsPerHost(1).build();

        List<HttpResponse<String>> responses = Async.run(() -> {
            List<Promise<HttpResponse<String>>> line = new ArrayList<>();
            for (int i = 0; i < 20_000; i++) {
                line.add(one.get("http://a.test/"));
            }
            transport.last().reply("at last");
            return Promise.all(line).await();
        });

        assertThat(responses.get(19_999).body()).isEqualTo("at once");
    }

    @Test
    void aWaiterStartsOnItsOwnLoop() throws Exception {
        try (EventLoop first = EventLoop.create();
                EventLoop second = EventLoop.create()) {
            first.await(first.submit(() -> List.of(http.get("http://a.test/1"))));
            second.await(second.submit(() -> List.of(http.get("http://a.test/2"))));

            transport.last().reply("done");
            second.tick();

            assertThat(transport.sent).extracting(sent -> sent.loop).containsExactly(first, second);
        }
    }

    @Test
    void closingALoopFreesThePermitAndThePlacesOfItsRequestsForAnother() throws Exception {
        try (EventLoop staying = EventLoop.create()) {
            try (EventLoop leaving = EventLoop.create()) {
                leaving.await(leaving.submit(() -> List.of(http.get("http://a.test/1"), http.get("http://a.test/2"))));
                staying.await(staying.submit(() -> List.of(http.get("http://a.test/3"))));
            }
            staying.tick();

            assertThat(transport.urls()).containsExactly("http://a.test/1", "http://a.test/3");
            assertThat(transport.sent).extracting(sent -> sent.aborts.get()).containsExactly(1, 0);
        }
    }

    @Test
    void aPermitGivenToALoopThatClosesBeforeUsingItIsPassedOn() throws Exception {
        Async.run(() -> {
            Promise<?> first = http.get("http://a.test/1");
            EventLoop idle = EventLoop.create();
            Async.blocking(() -> idle.await(idle.submit(() -> List.of(http.get("http://a.test/2")))))
                    .await();
            http.get("http://a.test/3");
            transport.last().reply("done");
            first.await();

            Async.blocking(idle::close).await();
            settle();

            assertThat(transport.urls()).endsWith("http://a.test/3");
        });
    }

    @Test
    void aStreamedBodyHoldsItsPermitUntilItEnds() throws Exception {
        Async.run(() -> {
            Promise<?> stream = http.send(request("http://a.test/1").build(), head -> HandSubscriber.streaming());
            http.get("http://a.test/2");
            transport.last().head(200);
            stream.await();
            settle();
            assertThat(transport.sent).hasSize(1);

            transport.last().end();
            settle();
            assertThat(transport.sent).hasSize(2);
        });
    }

    @Test
    void noPermitIsLostOrExceededWhenLoopsThreadsAndCancellationsRace() throws Exception {
        ExecutorService network = Executors.newFixedThreadPool(2);
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        Transport threaded = (request, receiver) -> {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            AtomicBoolean over = new AtomicBoolean();
            Runnable leave = () -> running.addAndGet(over.compareAndSet(false, true) ? -1 : 0);
            network.execute(() -> {
                HandTransport.Sent sent = new HandTransport.Sent(request, receiver, null)
                        .head(200)
                        .data("x");
                leave.run();
                sent.end();
            });
            return leave;
        };
        Http shared = Http.builder().transport(threaded).maxRequestsPerHost(3).build();
        List<CompletableFuture<Void>> users = new ArrayList<>();
        ExecutorService userThreads = Executors.newCachedThreadPool();
        try {
            for (int user = 0; user < 4; user++) {
                Random random = new Random(user);
                users.add(CompletableFuture.runAsync(() -> useRoughly(shared, random), userThreads));
            }
            users.forEach(CompletableFuture::join);
        } finally {
            userThreads.shutdown();
            network.shutdown();
        }

        assertThat(most.get()).isBetween(1, 3);
        assertThat(((DefaultHttp) shared).permits).extracting("lanes").isEqualTo(Map.of());
    }

    /** Awaits some requests, cancels some, and closes its loop on the rest. */
    private static void useRoughly(Http http, Random random) {
        for (int round = 0; round < 100; round++) {
            try (EventLoop loop = EventLoop.create()) {
                for (int i = 0; i < 10; i++) {
                    Promise<HttpResponse<String>> response = loop.submit(() -> List.of(http.get("http://a.test/")))
                            .join()
                            .get(0);
                    switch (random.nextInt(3)) {
                        case 0 -> assertThat(response.join().body()).isEqualTo("x");
                        case 1 -> response.cancel();
                        default -> response.ignore();
                    }
                }
            }
        }
    }
}
