package dev.gyre.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.gyre.Async;
import dev.gyre.Promise;
import io.smallrye.mutiny.Multi;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

class QueuesAndGatesDocTest {
    private final List<String> stored = new ArrayList<>();
    private String token;
    private int logins;

    @Test
    void aMutexMakesManyCallersLogInOnce() throws Exception {
        List<String> tokens =
                Async.run(() -> Async.map(List.of(1, 2, 3), caller -> token()).await());
        assertThat(tokens).containsExactly("token 1", "token 1", "token 1");
    }

    private final Gate refreshing = Gate.of(1);

    String token() throws Exception {
        return refreshing.run(() -> {
            if (token == null) {
                token = logIn().await();
            }
            return token;
        });
    }

    @Test
    void workersStoreWhatAProducerReads() throws Exception {
        List<String> source = List.of("a", "b", "c");
        Async.run(() -> {
            AsyncQueue<String> rows = AsyncQueue.bounded(100);
            Async.scope(scope -> {
                scope.async(() -> {
                    for (String row : source) {
                        rows.put(row);
                    }
                    rows.close();
                });
                return Async.forEach(rows, 8, row -> store(row).await()).await();
            });
        });
        assertThat(stored).containsExactlyInAnyOrderElementsOf(source);
    }

    @Test
    void aProducerPassesItsFailureOn() throws Exception {
        AsyncQueue<String> rows = AsyncQueue.bounded(1);
        try {
            readInto(rows);
            rows.close();
        } catch (Throwable failure) {
            rows.fail(failure);
        }
        assertThat(rows.take()).isEqualTo("a");
        assertThatThrownBy(rows::take).hasMessage("unreadable");
    }

    @Test
    void aTimeoutAroundTakeLeavesTheQueueWorking() throws Exception {
        AsyncQueue<String> rows = AsyncQueue.bounded(1);
        Async.run(() -> {
            assertThatThrownBy(() -> {
                        String row = Async.timeout(Duration.ofMillis(10), rows::take);
                        stored.add(row);
                    })
                    .isInstanceOf(TimeoutException.class);
            rows.put("late");
            assertThat(rows.take()).isEqualTo("late");
        });
    }

    @Test
    void reactorIsHeldBackAndCancelledByAQueue() throws Exception {
        AtomicLong requested = new AtomicLong();
        AtomicBoolean cancelled = new AtomicBoolean();
        Flux<String> flux = Flux.range(0, Integer.MAX_VALUE)
                .map(String::valueOf)
                .doOnRequest(requested::addAndGet)
                .doOnCancel(() -> cancelled.set(true));
        Async.run(() -> {
            try (var rows = AsyncQueue.from(JdkFlowAdapter.publisherToFlowPublisher(flux), 16)) {
                for (String row : rows) {
                    if (row.equals("100")) {
                        break;
                    }
                    store(row).await();
                }
            }
        });
        assertThat(stored).hasSize(100);
        assertThat(requested.get()).isBetween(101L, 117L);
        assertThat(cancelled).isTrue();
    }

    @Test
    void reactorAndMutinyStopAnEndlessWriter() throws Exception {
        Async.run(() -> {
            AsyncQueue<String> rows = AsyncQueue.bounded(4);
            Promise<Void> writer = writeForEver(rows);
            Flux<String> flux = JdkFlowAdapter.flowPublisherToFlux(rows.publisher());
            assertThat(Promise.from(flux.take(3).collectList().toFuture()).await())
                    .containsExactly("0", "1", "2");
            assertThatThrownBy(writer::await).isInstanceOf(CancellationException.class);
        });
        Async.run(() -> {
            AsyncQueue<String> rows = AsyncQueue.bounded(4);
            Promise<Void> writer = writeForEver(rows);
            Multi<String> multi = Multi.createFrom().publisher(rows.publisher());
            var firstThree = multi.select().first(3).collect().asList();
            assertThat(Promise.from(firstThree.subscribeAsCompletionStage()).await())
                    .containsExactly("0", "1", "2");
            assertThatThrownBy(writer::await).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void aFailureCrossesFromMutinyThroughAQueueToReactor() throws Exception {
        IOException failure = new IOException("cut off");
        Multi<String> multi = Multi.createFrom().items("a", "b").onCompletion().failWith(failure);
        Async.run(() -> {
            AsyncQueue<String> rows = AsyncQueue.from(multi, 16);
            Flux<String> flux = JdkFlowAdapter.flowPublisherToFlux(rows.publisher());
            assertThatThrownBy(Promise.from(flux.doOnNext(stored::add).then().toFuture())::await)
                    .isSameAs(failure);
        });
        assertThat(stored).containsExactly("a", "b");
    }

    @Test
    void theJdksHttpBodiesConnectBothWays() throws Exception {
        HttpServer echo = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        echo.createContext("/", exchange -> {
            try (exchange) {
                byte[] body = exchange.getRequestBody().readAllBytes();
                exchange.sendResponseHeaders(200, body.length);
                exchange.getResponseBody().write(body);
            }
        });
        echo.start();
        URI url = URI.create("http://localhost:" + echo.getAddress().getPort());
        HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        List<ByteBuffer> pieces =
                Stream.generate(() -> ByteBuffer.allocate(4096)).limit(256).toList();
        try {
            Async.run(() -> {
                AsyncQueue<ByteBuffer> upload = AsyncQueue.bounded(4);
                HttpRequest request = HttpRequest.newBuilder(url)
                        .POST(BodyPublishers.fromPublisher(upload.publisher()))
                        .build();
                var response = Async.scope(scope -> {
                    scope.async(() -> {
                        pieces.forEach(upload::put);
                        upload.close();
                    });
                    return send(client, request).await();
                });

                long received = 0;
                try (var download = AsyncQueue.from(response.body(), 4)) {
                    for (List<ByteBuffer> buffers : download) {
                        received += buffers.stream()
                                .mapToLong(ByteBuffer::remaining)
                                .sum();
                    }
                }
                assertThat(received).isEqualTo(256 * 4096);
            });
        } finally {
            echo.stop(0);
        }
    }

    private static Promise<HttpResponse<Flow.Publisher<List<ByteBuffer>>>> send(
            HttpClient client, HttpRequest request) {
        return Promise.from(client.sendAsync(request, BodyHandlers.ofPublisher()));
    }

    private static Promise<Void> writeForEver(AsyncQueue<String> rows) {
        return Async.async(() -> {
            for (long row = 0; row < Long.MAX_VALUE; row++) {
                rows.put(String.valueOf(row));
            }
        });
    }

    private static void readInto(AsyncQueue<String> rows) throws IOException {
        rows.put("a");
        throw new IOException("unreadable");
    }

    private Promise<String> logIn() {
        return Async.async(() -> "token " + ++logins);
    }

    private Promise<Boolean> store(String row) {
        return Async.async(() -> stored.add(row));
    }
}
