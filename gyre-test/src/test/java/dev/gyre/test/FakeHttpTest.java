package dev.gyre.test;

import static dev.gyre.test.SimulationTest.now;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.SubmissionPublisher;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class FakeHttpTest {
    private static final String URL = "https://shop.test/tea";

    private final FakeHttp server = FakeHttp.create();
    private final Http http = Http.using(server);

    private String text(String url) throws Exception {
        return http.get(url).await().body();
    }

    private Promise<HttpResponse<String>> send(String method, HttpRequest.BodyPublisher body) {
        return http.send(
                HttpRequest.newBuilder(URI.create(URL))
                        .method(method, body)
                        .header("X-Order", "7")
                        .build(),
                BodyHandlers.ofString());
    }

    @AsyncTest
    void aRouteGivesItsRepliesInTurnAndRepeatsTheLast() throws Exception {
        server.on("GET", URL, Reply.ok("one"), Reply.ok("två"));
        assertThat(List.of(text(URL), text(URL), text(URL))).containsExactly("one", "två", "två");
        assertThat(now()).isZero();
        assertThat(server.inFlight()).isZero();
    }

    @AsyncTest
    void aReplyHasItsStatusAndHeaders() throws Exception {
        server.on("GET", URL, Reply.of(418, "short").header("Via", "a").header("via", "b"));
        HttpResponse<String> response = http.get(URL).await();
        assertThat(response.statusCode()).isEqualTo(418);
        assertThat(response.headers().allValues("Via")).containsExactly("a", "b");
    }

    @AsyncTest
    void theLatestRouteThatMatchesIsUsedAndOnlyAStarIsSpecial() throws Exception {
        server.on("*", "*", Reply.ok("any"))
                .on("GET", "https://shop.test/*?page=*", Reply.ok("page"))
                .on("POST", URL, Reply.ok("posted"));
        assertThat(text(URL + "?page=2")).isEqualTo("page");
        assertThat(text("https://shopxtest/tea?page=2")).isEqualTo("any");
        assertThat(text(URL)).isEqualTo("any");
    }

    @AsyncTest
    void requestsAreRecordedWithTheirBodiesAndTimes() throws Exception {
        server.on("PUT", URL, request -> Reply.ok("got " + request.text()));
        Async.sleep(ofSeconds(3));
        assertThat(send("PUT", BodyPublishers.ofString("grön")).await().body()).isEqualTo("got grön");

        FakeHttp.Request request = server.requests().get(0);
        assertThat(request).hasToString("PUT " + URL);
        assertThat(request.headers().firstValue("X-Order")).hasValue("7");
        assertThat(request.bytes()).isEqualTo("grön".getBytes(UTF_8));
        assertThat(request.time()).isEqualTo(ofSeconds(3));
    }

    @AsyncTest
    void aBodyThatIsPublishedLaterIsAwaited() throws Exception {
        server.on("POST", URL, request -> Reply.ok(request.text()));
        Promise<HttpResponse<String>> echo;
        try (SubmissionPublisher<ByteBuffer> body = new SubmissionPublisher<>(Runnable::run, 8)) {
            echo = send("POST", BodyPublishers.fromPublisher(body));
            Async.sleep(ofSeconds(1));
            body.submit(UTF_8.encode("late"));
        }
        assertThat(echo.await().body()).isEqualTo("late");
    }

    @AsyncTest
    void aBodyThatCannotBeReadFailsTheRequest() {
        IllegalStateException broken = new IllegalStateException("no data");
        Promise<HttpResponse<String>> response = send("POST", BodyPublishers.ofInputStream(() -> {
            throw broken;
        }));
        assertThatThrownBy(response::await).isInstanceOf(IOException.class).hasRootCause(broken);
        assertThat(server.inFlight()).isZero();
    }

    @AsyncTest
    void aHeadRequestGetsNoBody() throws Exception {
        server.on("*", URL, Reply.ok("body"));
        assertThat(send("HEAD", BodyPublishers.noBody()).await().body()).isEmpty();
    }

    @AsyncTest
    void httpFollowsRedirectsAndDecodesOverIt() throws Exception {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
            out.write("oolong".getBytes(UTF_8));
        }
        Reply moved = Reply.of(302, "moved").header("Location", "/new");
        Reply gzip = Reply.of(200, zipped.toByteArray()).header("Content-Encoding", "gzip");
        server.on("GET", URL, moved).on("GET", "*/new", gzip.inPieces(3, Duration.ZERO));

        assertThat(text(URL)).isEqualTo("oolong");
        assertThat(server.requests()).extracting(each -> each.uri().getPath()).containsExactly("/tea", "/new");
    }

    @AsyncTest
    void failuresComeBeforeTheHeadOrWithinTheBody() {
        IOException refused = new ConnectException("refused");
        IOException reset = new IOException("reset");
        server.on("GET", URL, Reply.failure(refused), Reply.ok("half").thenFail(reset));
        assertThatThrownBy(() -> text(URL)).isSameAs(refused);
        assertThatThrownBy(() -> text(URL)).isSameAs(reset);
        assertThat(server.inFlight()).isZero();
    }

    @AsyncTest
    void delayLatencyAndGapsAddUp() throws Exception {
        server.on(
                "GET",
                URL,
                Reply.ok("abcde").delay(ofSeconds(10)).latency(ofSeconds(2)).inPieces(2, ofMillis(100)));
        assertThat(text(URL)).isEqualTo("abcde");
        assertThat(now()).isEqualTo(ofMillis(12_300));
    }

    @AsyncTest
    void cancellingARequestAbortsItsExchange() {
        server.on("GET", URL, Reply.ok("slow").delay(ofSeconds(5)));
        Promise<HttpResponse<String>> response = http.get(URL);
        Async.sleep(ofSeconds(1));
        assertThat(server.inFlight()).isOne();

        response.cancel();
        Async.sleep(ofSeconds(1));
        assertThat(server.inFlight()).isZero();
        assertThat(EventLoop.current().stats().timers()).isZero();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void closingTheLoopAbortsItsExchanges() throws Exception {
        server.on("GET", URL, Reply.stall(), Reply.ok("slow").latency(ofSeconds(9)));
        Simulation.run(() -> {
            http.get(URL);
            http.get(URL);
            Async.sleep(ofSeconds(1));
        });
        assertThat(server.requests()).hasSize(2);
        assertThat(server.inFlight()).isZero();
    }

    @Test
    void aSeedVariesWhenRequestsArriveAndWhenRepliesDo() {
        Set<List<String>> orders = new HashSet<>();
        Simulation.explore(100, () -> {
            List<String> order = new ArrayList<>();
            Http client = Http.using(FakeHttp.create().on("GET", "*", request -> {
                order.add("serve " + request.uri().getHost());
                return Reply.ok(request.uri().getHost());
            }));
            Async.map(
                            List.of("http://a/", "http://b/"),
                            url -> order.add("got " + client.get(url).await().body()))
                    .await();
            orders.add(order);
        });
        assertThat(orders).hasSize(6);
    }

    @Test
    void aReplyNeverLosesToATimeoutLongerThanItsLatency() {
        server.on("GET", URL, Reply.ok("in time").latency(ofMillis(100)));
        Simulation.explore(
                300,
                () -> assertThat(http.get(URL).timeout(ofMillis(131)).await().body())
                        .isEqualTo("in time"));
    }

    @Test
    void anUnexpectedRequestFailsTheSimulationEvenIfTheCodeFallsBack() {
        server.on("GET", URL, Reply.ok("")).on("POST", "https://shop.test/*", Reply.ok(""));
        assertThatThrownBy(() -> Simulation.run(() -> http.get(URL + "s")
                        .then(HttpResponse::body)
                        .otherwise(failure -> "fallback")
                        .await()))
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll(
                        "no route for GET " + URL + "s.", "\n  GET " + URL + "\n  POST https://shop.test/*");
    }

    @AsyncTest(realTime = true)
    void onARealLoopItAnswersAndAnUnexpectedRequestIsRejected() throws Exception {
        server.on("GET", URL, Reply.ok("real").latency(ofMillis(2)));
        assertThat(text(URL)).isEqualTo("real");
        assertThatThrownBy(() -> text(URL + "s"))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("Its routes are:\n  GET " + URL);
    }

    @Test
    void aTimeoutOverItIsNotBlamedOnRealIo() {
        server.on("GET", URL, Reply.ok("late").delay(ofSeconds(31)));
        assertThatThrownBy(() -> Simulation.run(() -> text(URL)))
                .isInstanceOf(HttpTimeoutException.class)
                .satisfies(timeout ->
                        assertThat(timeout.getSuppressed()).noneMatch(IllegalStateException.class::isInstance));
    }

    @Test
    void aFailedAssertionInARouteFailsTheSimulation() {
        AssertionError wrong = new AssertionError("wrong request");
        server.on("GET", URL, request -> {
            throw wrong;
        });
        assertThatThrownBy(() ->
                        Simulation.run(() -> Promise.allSettled(http.get(URL)).await()))
                .isSameAs(wrong);
    }

    @Test
    void aScriptThatCouldNeverWorkIsRefusedWithTheRemedy() {
        Reply ok = Reply.ok("");
        assertThatThrownBy(() -> server.on(URL, "GET", ok)).hasMessageContaining("not an HTTP method");
        assertThatThrownBy(() -> server.on("GET", "/tea", ok)).hasMessageContaining("whole URL");
        assertThatThrownBy(() -> Reply.of(100, "")).hasMessageContaining("200 to 999");
        assertThatThrownBy(() -> ok.inPieces(0, Duration.ZERO)).hasMessageContaining("1 or more");
        assertThatThrownBy(() -> ok.header(" ", "x")).hasMessageContaining("blank");
        assertThatThrownBy(() -> Reply.stall().header("A", "b")).hasMessageContaining("thenStall");
    }
}
