package dev.gyre.spring.web;

import static dev.gyre.spring.support.Service.ADA;
import static dev.gyre.spring.support.Service.eventually;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.spring.web.Streams.Tick;
import dev.gyre.stream.AsyncStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;
import org.springframework.http.codec.ServerSentEvent;

/** What holds of a returned stream on every web stack. */
abstract class StreamContract extends WebContract {
    static final String HEARTBEAT = "gyre.streams.heartbeat=30ms";
    static final String SHUTDOWN_GRACE = "gyre.streams.shutdown-grace=30ms";

    private static final String EVENTS = "text/event-stream";
    private static final String LINES = "application/x-ndjson";

    /** Gives the signed-in user, in a task. */
    abstract String user() throws Exception;

    /** Counts the requests that the server has set aside until their answers come, if it does such a thing. */
    OptionalInt requestsSetAside() throws Exception {
        return OptionalInt.empty();
    }

    /** If a write fails before Tomcat has set its request aside, it counts that as open for good and never shuts down. */
    private Socket askAndBeKeptWaiting(String path, String accept) throws Exception {
        eventually(() -> requestsSetAside().orElse(0) == 0);
        Socket client = ask(path, accept);
        eventually(() -> requestsSetAside().orElse(1) == 1);
        return client;
    }

    private void givenStream(AsyncStream<?> stream) {
        service.bean(Streams.class).given = stream;
    }

    private void givenItems(Object... items) {
        givenStream(AsyncStream.from(List.of(items)));
    }

    private void givenFailure(Exception failure, String... after) {
        givenStream(AsyncStream.<String>generate(out -> {
            List.of(after).forEach(out::emit);
            throw failure;
        }));
    }

    private static String withoutHeartbeats(HttpResponse<String> response) {
        return response.body().replaceAll("(?m)^:\n\n", "");
    }

    private Socket ask(String path, String accept) throws IOException {
        Socket client = new Socket(InetAddress.getLoopbackAddress(), service.port());
        String request = "GET /streams" + path + " HTTP/1.1\r\nHost: localhost\r\nAccept: " + accept + "\r\n\r\n";
        client.getOutputStream().write(request.getBytes(US_ASCII));
        return client;
    }

    private static String readUntil(Socket client, String text) throws IOException {
        StringBuilder read = new StringBuilder();
        while (read.indexOf(text) < 0) {
            int next = client.getInputStream().read();
            assertThat(next).as("more after %s", read).isNotNegative();
            read.append((char) next);
        }
        return read.toString();
    }

    private static String readToTheEnd(Socket client) throws IOException {
        return new String(client.getInputStream().readAllBytes(), US_ASCII);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            */*                                        | application/x-ndjson | {"left":2}~{"left":1}~
            text/html,*/*;q=0.8                        | application/x-ndjson | {"left":2}~{"left":1}~
            application/jsonl                          | application/jsonl    | {"left":2}~{"left":1}~
            text/event-stream                          | text/event-stream    | data:{"left":2}~~data:{"left":1}~~
            application/json;q=0.5, text/*             | text/event-stream    | data:{"left":2}~~data:{"left":1}~~
            application/json, */*                      | application/json     | [{"left":2},{"left":1}]
            application/x-ndjson;q=0, application/*    | application/jsonl    | {"left":2}~{"left":1}~
            """)
    void theClientChoosesTheFormatOfAStream(String accept, String type, String body) throws Exception {
        HttpResponse<String> response = service.get("/streams/countdown/2", "Accept", accept);

        assertThat(response.headers().firstValue("Content-Type").orElseThrow()).startsWith(type);
        assertThat(withoutHeartbeats(response)).isEqualTo(body.replace('~', '\n'));
    }

    @Test
    void aClientThatAcceptsNoFormatIsRefused() throws Exception {
        assertThat(service.get("/streams/countdown/2", "Accept", "text/plain").body())
                .contains("406");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/streams/produces-events", "/streams/typed-entity"})
    void theControllerMayChooseTheFormat(String path) throws Exception {
        givenItems("one\r\ntwo", " three");

        assertThat(withoutHeartbeats(service.get(path))).isEqualTo("data:one\ndata:two\n\ndata:  three\n\n");
    }

    @Test
    void everyJsonLineIsOneValue() throws Exception {
        givenItems("é\n\"\\\t", 7, "{\n\"written\":true}".getBytes(US_ASCII));

        assertThat(service.get("/streams/given").body()).isEqualTo("\"é\\n\\\"\\\\\\u0009\"\n7\n{\"written\":true}\n");
    }

    @Test
    void anotherTypeTakesTextAndBytesAsTheyAre() throws Exception {
        givenItems("é,1\n", "b,2\n".getBytes(US_ASCII));
        assertThat(service.get("/streams/csv").body()).isEqualTo("é,1\nb,2\n");

        givenItems(new Tick(1));
        assertThat(service.get("/streams/csv").body()).contains("Map its items to String or byte[]");
    }

    @Test
    void anEmptyStreamHasItsHead() throws Exception {
        givenItems();

        HttpResponse<String> response = service.get("/streams/entity");
        assertThat(response.statusCode()).isEqualTo(201);
        assertThat(response.headers().firstValue("Content-Type")).contains(LINES);
        assertThat(response.body()).isEmpty();
        assertThat(service.get("/streams/given", "Accept", "application/json").body())
                .isEqualTo("[]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/streams/entity", "/streams/promised"})
    void anEntitySetsAStreamsStatusAndHeaders(String path) throws Exception {
        givenItems(1);

        HttpResponse<String> response = service.get(path);

        assertThat(response.statusCode()).isEqualTo(201);
        assertThat(response.headers().allValues("Mood")).containsExactly("calm");
        assertThat(response.headers().allValues("Cache-Control")).containsExactly("max-age=5");
        assertThat(response.body()).isEqualTo("1\n");
    }

    @Test
    void anEntityNeedNotHaveItsStream() throws Exception {
        givenStream(null);

        assertThat(service.get("/streams/entity").statusCode()).isEqualTo(201);
        assertThat(service.get("/streams/promised").statusCode()).isEqualTo(410);
    }

    @Test
    void aStreamHasItsMethodsStatusTypeAndView() throws Exception {
        givenItems(1);

        assertThat(service.get("/streams/accepted").statusCode()).isEqualTo(202);
        assertThat(service.get("/streams/pets").body()).isEqualTo("[{\"kind\":\"cat\",\"name\":\"Tom\"}]\n");
        assertThat(service.get("/streams/accounts").body()).isEqualTo("{\"name\":\"ada\"}\n");
    }

    @Test
    void eventsComeOutAsTheyWentIn() throws Exception {
        var request = service.request("/streams/events", "Accept", "*/*").build();

        List<ServerEvent> received = Async.run(service.bean(Http.class).events(request)::toList);

        assertThat(received).isEqualTo(Async.run(service.bean(Streams.class).events()::toList));
    }

    @Test
    void springsEventsKeepTheirFields() throws Exception {
        assertThat(withoutHeartbeats(service.get("/streams/spring-events")))
                .isEqualTo("id:7\nevent:tick\nretry:2000\n:soon\ndata:{\"left\":1}\n\n");
        assertThat(service.get("/streams/spring-events", "Accept", LINES).body())
                .isEqualTo("{\"type\":\"tick\",\"data\":{\"left\":1},\"id\":\"7\"}\n");
    }

    @Test
    void anEventsIdCannotSmuggleInAField() throws Exception {
        givenStream(AsyncStream.from(List.of("1\ndata:forged"))
                .map(id -> ServerSentEvent.builder("x").id(id).build()));

        HttpResponse<String> response = service.get("/streams/produces-events");

        assertThat(response.statusCode()).isEqualTo(418);
    }

    @Test
    void aHeadRequestDoesNotRunTheProducer() throws Exception {
        AtomicBoolean ran = new AtomicBoolean();
        givenStream(AsyncStream.generate(out -> ran.set(true)));

        var response = service.send(service.request("/streams/entity").method("HEAD", BodyPublishers.noBody()));

        assertThat(response.get().statusCode()).isEqualTo(201);
        assertThat(ran).isFalse();
    }

    @Test
    void theProducerHasTheUserAndTheTrace() throws Exception {
        givenStream(AsyncStream.<String>generate(out -> {
            Async.sleep(Duration.ofMillis(1));
            out.emit(user() + " " + MDC.get("traceId"));
        }));

        var response = service.get("/streams/produces-events", "Authorization", ADA, "traceparent", TRACE_PARENT);

        assertThat(withoutHeartbeats(response)).isEqualTo("data:ada " + TRACE + "\n\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/streams/given", "/streams/entity", "/streams/promised", "/streams/produces-events"})
    void aFailureBeforeTheFirstItemReachesItsHandler(String path) throws Exception {
        givenFailure(new FileNotFoundException("hat"));

        HttpResponse<String> response = service.get(path);

        assertThat(response.statusCode()).isEqualTo(404);
        assertThat(response.headers().allValues("Mood")).isEmpty();
        assertThat(response.body()).contains("no hat");
    }

    @Test
    void anExceptionHandlerMayReturnAStream() throws Exception {
        givenFailure(new ArithmeticException());

        HttpResponse<String> response = service.get("/streams/given");

        assertThat(response.statusCode()).isEqualTo(409);
        assertThat(response.body()).isEqualTo("{\"left\":1}\n");
    }

    @ParameterizedTest
    @MethodSource("lostConnections")
    void aLaterFailureDropsTheConnectionAndAddsNothing(Exception failure) throws Exception {
        for (String accept : List.of(LINES, EVENTS, "application/json")) {
            givenFailure(failure, "first");

            try (Socket client = ask("/given", accept)) {
                // A whole response would end in a chunk of length 0.
                assertThat(readToTheEnd(client)).startsWith("HTTP/1.1 200").matches("(?s).*first\"?\n*\r\n");
            }
        }
        assertThatThrownBy(() -> service.get("/streams/given")).hasCauseInstanceOf(IOException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {LINES, EVENTS, "application/json"})
    void anItemIsSentAtOnceAndAClientThatLeavesStopsTheProducer(String accept) throws Exception {
        CompletableFuture<Void> received = new CompletableFuture<>();
        CompletableFuture<Void> stopped = new CompletableFuture<>();
        givenStream(AsyncStream.<String>generate(out -> {
            try {
                out.emit("first");
                Promise.from(received).await();
                while (true) {
                    out.emit("more");
                    Async.sleep(Duration.ofMillis(1));
                }
            } finally {
                stopped.complete(null);
            }
        }));

        try (Socket client = askAndBeKeptWaiting("/given", accept)) {
            readUntil(client, "first");
            received.complete(null);
        }

        stopped.get();
    }

    @Test
    void aSilentStreamOfEventsHasHeartbeatsAndStopsWhenItsClientLeaves() throws Exception {
        Endless endless = new Endless();
        givenStream(AsyncStream.generate(out -> endless.run()));

        try (Socket client = askAndBeKeptWaiting("/given", EVENTS)) {
            assertThat(readUntil(client, ":\n\n")).startsWith("HTTP/1.1 200");
        }

        assertThat(endless.ended.get()).isInstanceOf(CancellationException.class);
    }

    @Test
    void aClientThatDoesNotReadHoldsUpTheProducerAndNotItsLoop() throws Exception {
        byte[] piece = new byte[64 << 10];
        AtomicInteger emitted = new AtomicInteger();
        CompletableFuture<EventLoop> loop = new CompletableFuture<>();
        CompletableFuture<Void> stopped = new CompletableFuture<>();
        givenStream(AsyncStream.<byte[]>generate(out -> {
            try {
                loop.complete(EventLoop.current());
                while (emitted.incrementAndGet() < 4096) {
                    out.emit(piece);
                }
            } finally {
                stopped.complete(null);
            }
        }));

        try (Socket client = askAndBeKeptWaiting("/csv", "*/*")) {
            eventually(() -> {
                int before = emitted.get();
                loop.get().delay(Duration.ofMillis(50)).await();
                return before > 0 && emitted.get() == before;
            });
            int held = emitted.get();
            assertThat(held).isLessThan(1024);

            client.getInputStream().skipNBytes((long) held * piece.length);
            eventually(() -> emitted.get() > held);
        }
        stopped.get();
    }

    /** One shutdown serves this and the rule that it overrides. */
    @Test
    @Order(Integer.MAX_VALUE)
    @Override
    @SuppressWarnings("JUnitMethodInvoked") // The application can shut down only once.
    void aRequestThatWasAcceptedCanStillUseTheGroupDuringShutdown() throws Exception {
        Endless endless = new Endless();
        givenStream(AsyncStream.<String>generate(out -> {
            out.emit("first");
            endless.run();
        }));
        try (Socket client = ask("/given", LINES)) {
            readUntil(client, "first");

            super.aRequestThatWasAcceptedCanStillUseTheGroupDuringShutdown();

            assertThat(endless.ended.get()).isInstanceOf(CancellationException.class);
            assertThat(readToTheEnd(client)).as("a stream that is cut").isEqualTo("\"\n\r\n");
        }
    }
}
