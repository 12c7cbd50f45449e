package dev.gyre.reactor;

import static dev.gyre.reactor.ReactorPromises.mono;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.netty.NettyHost;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.slf4j.MDC;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;
import reactor.util.context.Context;

class ReactorNettyTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final LoopResources threads = LoopResources.create("web", 2, true);
    private final Map<String, Function<String, Mono<String>>> routes = new ConcurrentHashMap<>();
    private final DisposableServer server = HttpServer.create()
            .runOn(threads)
            .host("127.0.0.1")
            .route(table -> table.get(
                    "/{route}/{id}",
                    (request, response) -> response.sendString(
                            routes.get(request.param("route")).apply(request.param("id")))))
            .bindNow();
    private final HttpClient client =
            HttpClient.newConnection().runOn(threads).baseUrl("http://127.0.0.1:" + server.port());

    @AfterEach
    void stopNetty() {
        server.disposeNow();
        threads.disposeLater(Duration.ZERO, Duration.ofSeconds(5)).block();
    }

    private Mono<String> get(String path) {
        return client.get().uri(path).responseContent().aggregate().asString();
    }

    Mono<String> page(String id) {
        return ReactorPromises.mono(() -> Async.timeout(Duration.ofSeconds(30), () -> {
            Promise<String> name = ReactorPromises.from(get("/names/" + id));
            Promise<String> price = ReactorPromises.from(get("/prices/" + id));
            return Promise.combine(name, price, (n, p) -> n + " costs " + p).await();
        }));
    }

    @Test
    void aTaskAsksBackEndsThatShareItsThreads() {
        routes.put("names", id -> Mono.just("item " + id));
        routes.put("prices", id -> mono(() -> "3"));
        routes.put("page", this::page);

        assertThat(get("/page/7").block()).isEqualTo("item 7 costs 3");
    }

    @Test
    void aTaskRunsOnTheLoopOfTheThreadThatSubscribedAndAnswersThere() {
        Set<EventLoop> loops = ConcurrentHashMap.newKeySet();
        routes.put("where", id -> {
            Thread subscriber = Thread.currentThread();
            return mono(() -> {
                        loops.add(EventLoop.current());
                        return EventLoop.current()
                                .submit(() -> Thread.currentThread())
                                .await();
                    })
                    .map(loopsThread -> (loopsThread == subscriber) + " " + (Thread.currentThread() == subscriber));
        });

        var answers =
                Flux.range(0, 8).flatMap(i -> get("/where/" + i)).collectList().block();

        assertThat(answers).hasSize(8).containsOnly("true true");
        assertThat(loops)
                .hasSizeBetween(1, 2)
                .allSatisfy(loop -> assertThat(threads.onServer(true))
                        .anyMatch(netty -> NettyHost.loopOf((io.netty.channel.EventLoop) netty) == loop));
    }

    @Test
    void concurrentRequestsEachKeepTheirOwnContextAndMdc() {
        Mono<String> user = Mono.deferContextual(context -> Mono.just(context.getOrDefault("user", "nobody")));
        Mono<String> who = mono(() -> Async.async(() -> {
                    Async.sleep(Duration.ofMillis(2));
                    return ReactorPromises.from(user).await() + " " + MDC.get("user");
                })
                .await());
        routes.put("user", id -> who.contextWrite(Context.of("user", id, "cp.slf4j", Map.of("user", id))));
        routes.put("guest", id -> who);

        var correct = Flux.range(0, 120)
                .flatMap(
                        i -> i % 3 == 0
                                ? get("/guest/" + i).map(answer -> answer.equals("nobody null"))
                                : get("/user/" + i).map(answer -> answer.equals(i + " " + i)),
                        20)
                .collectList()
                .block();

        assertThat(correct).hasSize(120).containsOnly(true);
    }

    @Test
    void aClientThatHangsUpCancelsTheTaskAndItsRequestsToBackEnds() throws Exception {
        CountDownLatch asked = new CountDownLatch(2);
        CountDownLatch abandoned = new CountDownLatch(2);
        Set<EventLoop> loops = ConcurrentHashMap.newKeySet();
        Function<String, Mono<String>> endless = id -> mono(() -> {
            loops.add(EventLoop.current());
            asked.countDown();
            try {
                return ReactorPromises.from(Mono.<String>never()).await();
            } finally {
                abandoned.countDown();
            }
        });
        routes.put("names", endless);
        routes.put("prices", endless);
        routes.put("page", id -> page(id).doFirst(() -> loops.add(loopOfThisThread())));

        try (Socket browser = new Socket(server.host(), server.port())) {
            browser.getOutputStream().write("GET /page/7 HTTP/1.1\r\nHost: shop\r\n\r\n".getBytes(US_ASCII));
            asked.await();
        }
        abandoned.await();

        for (EventLoop loop : loops) {
            while (loop.submit(() -> loop.stats().liveTasks()).await() > 0) {
                Thread.sleep(1);
            }
            assertThat(loop.stats().timers()).isZero();
            loop.close();
            assertThat(loop.unhandledFailures()).isZero();
        }
    }

    private EventLoop loopOfThisThread() {
        for (var netty : threads.onServer(true)) {
            if (netty.inEventLoop()) {
                return NettyHost.loopOf((io.netty.channel.EventLoop) netty);
            }
        }
        throw new AssertionError("Not on a thread of the server");
    }

    @Test
    void aTasksFailureReachesTheOperatorsAfterIt() {
        Mono<String> failing = mono(() -> {
            throw new IOException("disk full");
        });
        routes.put("page", id -> failing.onErrorResume(IOException.class, failure -> Mono.just(failure.getMessage())));

        assertThat(get("/page/7").block()).isEqualTo("disk full");
    }

    @Test
    void shuttingNettyDownEndsATaskAndTellsItsSubscriber() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        CompletableFuture<Throwable> ending = new CompletableFuture<>();
        Mono<Object> endless = mono(() -> {
            started.countDown();
            return ReactorPromises.from(Mono.never()).await();
        });
        threads.onServer(true).execute(() -> endless.subscribe(null, ending::complete));
        started.await();

        stopNetty();

        assertThat(ending.get()).isInstanceOf(CancellationException.class);
    }
}
