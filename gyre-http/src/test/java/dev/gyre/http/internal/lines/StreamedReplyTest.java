package dev.gyre.http.internal.lines;

import static dev.gyre.http.internal.lines.Replies.REQUEST;
import static dev.gyre.http.support.HandTransport.deflate;
import static dev.gyre.http.support.HandTransport.request;
import static dev.gyre.http.support.HandTransport.settle;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.http.support.HandTransport;
import dev.gyre.stream.AsyncStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamedReplyTest {
    private final HandTransport transport = new HandTransport();
    private final Http http =
            Http.builder().transport(transport).maxRequestsPerHost(1).build();
    private final List<Object> received = new ArrayList<>();

    private Promise<Void> startReading(AsyncStream<?> stream) throws Exception {
        Promise<Void> reading = Async.async(() -> stream.forEach(received::add));
        settle();
        return reading;
    }

    @Test
    void eachReaderSendsTheRequestAndOneThatLeavesAbortsIt() throws Exception {
        AsyncStream<String> lines = http.lines(REQUEST);
        assertThat(transport.sent).isEmpty();

        Async.run(() -> {
            for (int reader = 1; reader <= 2; reader++) {
                Promise<Void> reading = startReading(lines.take(1));
                assertThat(transport.sent).hasSize(reader);
                transport.last().head(200).data("a\nb\n");
                reading.await();
                assertThat(transport.last().aborts).hasValue(1);
            }
        });
        assertThat(received).containsExactly("a", "a");
    }

    @Test
    void anItemIsDeliveredAsSoonAsItsBytesHaveCome() throws Exception {
        Async.run(() -> {
            Promise<Void> lines = startReading(http.lines(REQUEST));
            transport.last().head(200).data("\r");
            settle();
            assertThat(received).containsExactly("");
            transport.last().data("\n").end();
            lines.await();

            Promise<Void> events = startReading(http.events(REQUEST));
            transport.last().head(200).data("data:a\r\r");
            settle();
            assertThat(received).containsExactly("", new ServerEvent("message", "a", ""));
            events.cancel();
        });
    }

    @Test
    void aCancelBetweenTheHeadAndTheReadersTurnAbortsTheRequest() throws Exception {
        Async.run(() -> {
            Promise<Void> reading = startReading(http.lines(REQUEST));
            transport.last().head(200);
            reading.cancel();
            settle();
            assertThat(transport.last().aborts).hasValue(1);
        });
    }

    @Test
    void aSlowReaderHoldsUpTheServer() throws Exception {
        Async.run(() -> {
            Promise<Void> reading = startReading(
                    http.lines(REQUEST).map(line -> Deferred.create().promise().await()));
            transport.last().head(200);
            int sent = 0;
            for (; sent == transport.last().askedForMore.get() && sent < 100; sent++) {
                transport.last().data("line\n");
                settle();
            }
            assertThat(sent).isLessThan(10);
            reading.cancel();
        });
    }

    @Test
    void aCutBodyFailsAfterItsWholeLines() throws Exception {
        Async.run(() -> {
            Promise<Void> reading = startReading(http.lines(REQUEST));
            transport.last().head(200).data("a\nhal").receiver.fail(new IOException("reset"));

            assertThatThrownBy(reading::await).isInstanceOf(IOException.class);
            assertThat(received).containsExactly("a");
        });
    }

    @Test
    void eventsAreAskedForUnlessTheRequestSaysOtherwise() throws Exception {
        HttpRequest own = request("http://feed.test/").header("accept", "*/*").build();
        Async.run(() -> {
            for (HttpRequest request : List.of(REQUEST, own)) {
                startReading(http.events(request)).cancel();
                settle();
            }
        });

        assertThat(transport.sent)
                .map(sent -> sent.header("Accept"))
                .containsExactly(List.of("text/event-stream"), List.of("*/*"));
    }

    @Test
    void anotherStatusFailsWithTheStartOfTheBodyAsText() throws Exception {
        byte[] body = deflate("trop\r\n tôt".getBytes(ISO_8859_1), false);
        Http refusing = Replies.serving(
                429, List.of(body), "Content-Encoding", "deflate", "Content-Type", "text/plain; charset=latin1");

        assertThatThrownBy(() -> Async.run(refusing.events(REQUEST)::toList))
                .isInstanceOf(IOException.class)
                .hasMessage("GET http://feed.test/news failed with status 429: trop tôt");
    }

    @Test
    void anEndlessBodyOfAnotherStatusIsCutShort() throws Exception {
        Async.run(() -> {
            Promise<Void> reading = startReading(http.lines(REQUEST));
            transport.last().head(500).data("x".repeat(5000));

            assertThatThrownBy(reading::await).hasMessageEndingWith("500: " + "x".repeat(1024) + " ...");
            assertThat(transport.last().aborts).hasValue(1);
        });
    }

    @ParameterizedTest
    @CsvSource({"false,'',a line", "true,'',a line", "true,data:,an event"})
    void whatIsOverTheLimitIsRefusedBeforeItEnds(boolean events, String field, String what) throws Exception {
        byte[] piece = (field + "x".repeat(1 << 20) + (field.isEmpty() ? "" : "\n")).getBytes(UTF_8);
        Async.run(() -> {
            Promise<Void> reading = startReading(events ? http.events(REQUEST) : http.lines(REQUEST));
            transport.last().head(200);
            for (int i = 0; i < 9; i++) {
                transport.last().data(piece);
            }

            assertThatThrownBy(reading::await)
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining(what + " over the limit of 8388608");
            assertThat(transport.last().aborts).hasValue(1);
        });
    }

    @Test
    void aLineOfJustTheLimitPasses() throws Exception {
        List<byte[]> body = List.of(new byte[LineSplitter.LIMIT], "\nnext".getBytes(UTF_8));

        assertThat(Async.run(() -> Replies.lines(body))).map(String::length).containsExactly(8_388_608, 4);
    }

    @Test
    void anHttpOfTheUsersOwnGetsBothMethods() throws Exception {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().write("data:a\n\n".getBytes(UTF_8));
            }
        });
        server.start();
        try (Http own = new OverTheJdk(HttpClient.newHttpClient())) {
            HttpRequest request =
                    request("http://127.0.0.1:" + server.getAddress().getPort()).build();

            assertThat(Async.run(own.lines(request)::toList)).containsExactly("data:a", "");
            assertThat(Async.run(own.events(request)::first)).contains(new ServerEvent("message", "a", ""));
        } finally {
            server.stop(0);
        }
    }

    private record OverTheJdk(HttpClient client) implements Http {
        @Override
        public <T> Promise<HttpResponse<T>> send(HttpRequest request, BodyHandler<T> body) {
            return Promise.from(client.sendAsync(request, body));
        }

        @Override
        public Promise<HttpResponse<String>> get(String url) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void close() {}
    }
}
