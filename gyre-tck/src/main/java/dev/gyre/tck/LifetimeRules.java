package dev.gyre.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.http.Transport;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Timeouts, cancellation, back-pressure, and what is left behind. The fixture checks that the server sees each hang-up.
 */
abstract class LifetimeRules extends RedirectRules {
    private static void stallInTheBody(Wire wire) throws IOException {
        wire.head(200, "Content-Length: 100");
        wire.write("a start");
        wire.stall();
    }

    private String stalling(boolean inTheBody) {
        return server.on("/stall", inTheBody ? LifetimeRules::stallInTheBody : Wire::stall);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRequestsTimeoutEndsAStall(boolean inTheBody) {
        assertThatThrownBy(() -> send(request(stalling(inTheBody)).timeout(SHORT)))
                .isInstanceOf(HttpTimeoutException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void silenceEndsARequestThatHasNoTimeout(boolean inTheBody) {
        Http impatient =
                Http.builder().transport(transport).silenceTimeout(SHORT).build();
        HttpRequest request = request(stalling(inTheBody)).build();

        assertThatThrownBy(() -> Async.run(
                        () -> impatient.send(request, BodyHandlers.ofString()).await()))
                .isInstanceOf(HttpTimeoutException.class)
                .hasMessageContaining("silence");
    }

    @Test
    void aReaderOfEventsGetsEachAsItComesAndHangsUpByLeaving() throws Exception {
        String url = server.on("/events", wire -> {
            wire.head(200, "Content-Type: text/event-stream", "Transfer-Encoding: chunked");
            wire.chunk("data: first\r\r");
            wire.stall();
        });

        Async.run(() -> {
            // The second needs the permit of the first.
            for (int reader = 0; reader < 2; reader++) {
                assertThat(http.events(request(url).build()).first()).contains(new ServerEvent("message", "first", ""));
                awaitThat("the client hangs up", () -> server.connectionsBusy() == 0);
            }
        });
    }

    @Test
    void cancellingBeforeTheResponseClosesTheConnection() throws Exception {
        String url = stalling(false);

        Async.run(() -> {
            Promise<?> response = http.get(url);
            awaitThat("the server has the request", () -> server.connectionsBusy() == 1);
            response.cancel();
            awaitThat("the server sees the connection close", () -> server.connectionsOpen() == 0);
        });

        assertThat(server.requests()).hasSize(1);
    }

    @Test
    void cancellingInTheBodyClosesTheConnection() throws Exception {
        String url = stalling(true);
        AtomicLong received = new AtomicLong();

        Async.run(() -> {
            Promise<?> response =
                    http.send(request(url).build(), BodyHandlers.ofString()).onProgress(Long.class, received::set);
            awaitThat("the body has begun", () -> received.get() > 0);
            response.cancel();
            awaitThat("the server sees the connection close", () -> server.connectionsOpen() == 0);
        });
    }

    @Test
    void cancellingInAnUploadClosesTheConnectionAndCancelsThePublisher() throws Exception {
        String url = server.on("/", Wire::stall);

        try (SubmissionPublisher<ByteBuffer> source = new SubmissionPublisher<>()) {
            Async.run(() -> {
                Promise<?> response = http.send(
                        request(url).POST(BodyPublishers.fromPublisher(source)).build(), BodyHandlers.ofString());
                awaitThat("the transport subscribes", source::hasSubscribers);
                source.submit(ByteBuffer.allocate(10));
                awaitThat("the server has the request", () -> server.connectionsBusy() == 1);
                response.cancel();
                awaitThat("the server sees the connection close", () -> server.connectionsOpen() == 0);
                awaitThat("the transport unsubscribes", () -> !source.hasSubscribers());
            });
        }
    }

    @Test
    void closingAStreamedBodyClosesTheConnection() throws Exception {
        String url = stalling(true);

        Async.run(() -> {
            http.send(request(url).build(), BodyHandlers.ofInputStream())
                    .await()
                    .body()
                    .close();
            awaitThat("the server sees the connection close", () -> server.connectionsOpen() == 0);
        });
    }

    @Test
    void closingTheLoopAbortsItsRequestsSentOrNot() throws Exception {
        String url = stalling(false);

        try (EventLoop loop = EventLoop.start()) {
            loop.submit(() -> List.of(http.get(url), http.get(url), http.get(url)))
                    .await();
            eventually("the server has the first request", () -> server.connectionsBusy() == 1);
        }

        eventually("the server sees the connection close", () -> server.connectionsOpen() == 0);
        assertThat(server.requests()).hasSize(1);
    }

    @Test
    void requestsCancelledAtOnceLeaveNothingBehind() throws Exception {
        String url = stalling(false);
        Http wide = Http.using(transport);

        Async.run(() -> {
            for (int i = 0; i < 40; i++) {
                Promise<?> response = wide.get(url);
                Async.sleep(Duration.ofNanos(i % 8 * 200_000L));
                response.cancel();
            }
        });

        assertThat(get(server.url("/")).statusCode()).isEqualTo(404);
    }

    @Test
    void failuresAfterAWholeResponseDoNotPileUpConnections() throws Exception {
        String corrupt = server.on("/corrupt", wire -> wire.reply(200, noise(30_000), "Content-Encoding: gzip"));
        String sound = server.on("/sound", wire -> wire.reply(200, noise(30_000)));
        IllegalStateException refusal = new IllegalStateException("no thanks");

        for (int i = 0; i < 10; i++) {
            assertFails(corrupt);
            assertThatThrownBy(() -> Async.run(() -> http.send(request(sound).build(), head -> {
                                throw refusal;
                            })
                            .await()))
                    .isSameAs(refusal);
        }

        eventually("only pooled connections are left", () -> server.connectionsOpen() <= 2);
    }

    @Test
    void requestsRunSideBySideUpToTheLimit() throws Exception {
        CountDownLatch together = new CountDownLatch(4);
        AtomicLong running = new AtomicLong();
        AtomicLong most = new AtomicLong();
        String url = server.on("/", wire -> {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            together.countDown();
            together.await();
            running.decrementAndGet();
            wire.reply(200, "done");
        });
        Http four = Http.builder().transport(transport).maxRequestsPerHost(4).build();

        List<String> bodies = Async.run(() -> Async.map(
                        Collections.nCopies(200, url),
                        each -> four.get(each).await().body())
                .await());

        assertThat(bodies).hasSize(200).containsOnly("done");
        assertThat(most).hasValue(4);
    }

    @Test
    void aReaderThatWaitsHoldsTheServerBack() throws Exception {
        long tooMuch = 128 << 20; // well beyond the sockets' buffers
        AtomicLong sent = new AtomicLong();
        String url = server.on("/", wire -> {
            wire.head(200, "Content-Length: " + 2 * tooMuch);
            for (byte[] block = new byte[1 << 16]; sent.get() < tooMuch; sent.addAndGet(block.length)) {
                wire.write(block);
            }
            wire.stall();
        });

        HttpRequest request = request(url)
                .header("Accept-Encoding", "gzip")
                .version(HttpClient.Version.HTTP_1_1)
                .build();
        Idler idler = new Idler();

        Async.run(() -> {
            Runnable abort = transport.exchange(request, idler);
            try {
                awaitThat("the first piece has come", () -> idler.pieces.get() > 0);
                // Several quiet spells in a row, since one may be no more than a pause of this JVM.
                for (int quiet = 0; quiet < 10 && idler.pieces.get() == 1; ) {
                    long before = sent.get();
                    Async.sleep(Duration.ofMillis(100));
                    quiet = sent.get() == before ? quiet + 1 : 0;
                }
                assertThat(idler.pieces.get() - 1)
                        .as("pieces handed over unasked")
                        .isZero();
            } finally {
                abort.run();
            }
        });

        assertThat(sent.get()).as("bytes that the server got rid of").isLessThan(tooMuch);
    }

    @Test
    @Tag("gibibyte")
    void aGibibyteStreamsThroughASmallHeap(@TempDir Path directory) throws Exception {
        long length = 1L << 30;
        String url = server.on("/", wire -> {
            wire.head(200, "Content-Length: " + length);
            byte[] block = noise(1 << 16);
            for (long sent = 0; sent < length; sent += block.length) {
                wire.write(block);
            }
        });

        assertThat(ChildDownload.run(getClass(), url, directory)).contains("read " + length + " bytes");
    }

    @Test
    void noThreadKeepsTheJvmAliveOnceTheClientIsClosed(@TempDir Path directory) throws Exception {
        String url = server.on("/", wire -> wire.reply(200, "small"));

        assertThat(ChildDownload.run(getClass(), url, directory))
                .contains("read 5 bytes", "threads that keep the JVM alive: []");
    }

    /** Never asks for more. */
    private static final class Idler implements Transport.Receiver {
        final AtomicLong pieces = new AtomicLong();

        @Override
        public void head(int status, HttpHeaders headers, HttpClient.Version version) {}

        @Override
        public void data(List<ByteBuffer> bytes, Runnable more) {
            pieces.incrementAndGet();
        }

        @Override
        public void end() {}

        @Override
        public void fail(Throwable cause) {}
    }
}
