package dev.gyre.test.hardened;

import static dev.gyre.test.Simulation.always;
import static dev.gyre.test.Simulation.explore;
import static dev.gyre.test.hardened.Backend.completes;
import static dev.gyre.test.hardened.Backend.together;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Retry;
import dev.gyre.http.Http;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** The real client over an unreliable fake, with every caller open to a cancel. */
@SuppressWarnings("CheckReturnValue")
class HttpUnderFaultsTest {
    private static final int SCHEDULES = 150;

    private static void assertNothingIsLeft(FakeHttp server) throws Exception {
        EventLoop.current().idle().await();
        assertThat(server.inFlight()).as("exchanges").isZero();
        assertThat(EventLoop.current().stats().timers()).as("timers").isZero();
    }

    @Test
    void eachCallerGetsItsOwnWholeReplyOrFailsAndNoTurnAtAHostIsLost() {
        explore(SCHEDULES, () -> {
            FakeHttp server = FakeHttp.create()
                    .on(
                            "GET",
                            "https://shop.test/*",
                            request ->
                                    Reply.ok("page " + request.uri().getPath()).inPieces(4, ofMillis(1)))
                    .unreliable();
            Http http = Http.builder().transport(server).maxRequestsPerHost(1).build();
            always("one request at a time", () -> server.inFlight() <= 1);

            together(
                    3,
                    id -> completes(() -> assertThat(
                                    http.get("https://shop.test/" + id).await().body())
                            .isEqualTo("page /" + id)));

            assertNothingIsLeft(server);
            http.get("https://shop.test/last").ignore();
            assertThat(server.inFlight())
                    .as("the next request has its turn at once")
                    .isOne();
        });
    }

    @Test
    void aRedirectToACompressedPageGivesAllOfItOrFails() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write("the whole page".getBytes(UTF_8));
        }
        explore(SCHEDULES, () -> {
            FakeHttp server = FakeHttp.create()
                    .on("GET", "https://a.test/", Reply.of(302, "moved").header("Location", "https://b.test/"))
                    .on(
                            "GET",
                            "https://b.test/",
                            Reply.of(200, packed.toByteArray())
                                    .header("Content-Encoding", "gzip")
                                    .inPieces(16, ofMillis(1)))
                    .unreliable();
            Http http = Http.builder().transport(server).maxRequestsPerHost(1).build();

            together(
                    2,
                    id -> completes(
                            () -> assertThat(http.get("https://a.test/").await().body())
                                    .isEqualTo("the whole page")));

            assertNothingIsLeft(server);
        });
    }

    @Test
    void aPostIsSentOnlyAsOftenAsItsCallerRetries() {
        explore(SCHEDULES, () -> {
            FakeHttp server = FakeHttp.create()
                    .on("POST", "https://bank.test/", Reply.ok("paid"))
                    .unreliable();
            Http http = Http.using(server);
            HttpRequest post = HttpRequest.newBuilder(URI.create("https://bank.test/"))
                    .POST(BodyPublishers.ofString("40"))
                    .build();
            int[] attempts = {0};
            always("no request but the caller's", () -> server.requests().size() <= attempts[0]);

            completes(() -> Async.retry(Retry.attempts(3).backoff(ofMillis(10), ofMillis(40)), () -> {
                attempts[0]++;
                assertThat(http.send(post, BodyHandlers.ofString()).await().body())
                        .isEqualTo("paid");
            }));

            assertNothingIsLeft(server);
        });
    }

    @Test
    void closingTheClientEndsEveryRequest() {
        explore(SCHEDULES, () -> {
            FakeHttp server = FakeHttp.create()
                    .on("GET", "*", Reply.ok("tea").latency(ofMillis(8)))
                    .unreliable();
            Http http = Http.builder().transport(server).maxRequestsPerHost(1).build();
            Async.async(() -> {
                Backend.pause();
                http.close();
            });

            together(
                    2,
                    id -> completes(() -> assertThat(
                                    http.get("https://shop.test/").await().body())
                            .isEqualTo("tea")));

            assertThat(EventLoop.current().nanoTime()).isLessThan(ofSeconds(1).toNanos());
            assertNothingIsLeft(server);
        });
    }
}
