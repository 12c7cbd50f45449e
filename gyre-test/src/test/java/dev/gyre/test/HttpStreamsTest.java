package dev.gyre.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** {@code Http.lines} and {@code Http.events} over a fake, where time and cancels are the simulation's. */
class HttpStreamsTest {
    private static final String URL = "https://feed.test/news";
    private static final HttpRequest REQUEST =
            HttpRequest.newBuilder(URI.create(URL)).build();
    private static final Duration GAP = Duration.ofSeconds(20);

    private static Http serving(Reply reply) {
        return Http.using(FakeHttp.create().on("GET", URL, reply));
    }

    @Test
    void theManualsAnswerIsGatheredUpToItsLastEvent() throws Exception {
        Http http = serving(
                Reply.ok("data: Hel\n\ndata: lo\n\nevent: done\ndata:\n\n").thenStall());
        String url = URL;
        StringBuilder answer = new StringBuilder();

        Simulation.run(() -> {
            HttpRequest request = HttpRequest.newBuilder(URI.create(url)).build();
            http.events(request)
                    .takeWhile(event -> !event.type().equals("done"))
                    .forEach(event -> answer.append(event.data()));
        });

        assertThat(answer).hasToString("Hello");
    }

    @Test
    void commentsKeepAStreamOpenForAnyTime() throws Exception {
        Http http = serving(Reply.ok(":\n".repeat(200) + "data:late\n\n").inPieces(2, GAP));

        assertThat(Simulation.run(http.events(REQUEST).map(ServerEvent::data)::toList))
                .containsExactly("late");
    }

    @Test
    void aSilentServerTimesOutButASlowReaderDoesNot() throws Exception {
        Http silent = serving(Reply.ok("a\n").thenStall());
        Http quick = serving(Reply.ok("a\n".repeat(20)).inPieces(2, Duration.ofMillis(1)));
        List<String> lines = new ArrayList<>();

        assertThatThrownBy(() -> Simulation.run(silent.lines(REQUEST)::toList))
                .isInstanceOf(HttpTimeoutException.class)
                .hasMessageContaining("30 s of silence");
        Simulation.run(() -> quick.lines(REQUEST).forEach(line -> {
            Async.sleep(Duration.ofHours(1));
            lines.add(line);
        }));
        assertThat(lines).hasSize(20);
    }

    @Test
    void aRequestsOwnTimeoutCoversTheWholeStream() {
        Http http = serving(Reply.ok("a\n".repeat(20)).inPieces(2, GAP));
        HttpRequest limited = HttpRequest.newBuilder(URI.create(URL))
                .timeout(Duration.ofMinutes(1))
                .build();

        assertThatThrownBy(() -> Simulation.run(http.lines(limited)::toList))
                .isInstanceOf(HttpTimeoutException.class)
                .hasMessageContaining("after 60 s");
    }

    @Test
    void aStatusIsToldThoughItsBodyStalls() {
        Http http = serving(Reply.of(503, "later").thenStall());

        assertThatThrownBy(
                        () -> Simulation.run(() -> Async.timeout(Duration.ofSeconds(3), http.lines(REQUEST)::toList)))
                .hasMessageEndingWith("status 503: later");
    }

    @Test
    void wheneverTheReaderIsCancelledTheRequestIsAbortedAndItsPermitFree() {
        Simulation.explore(200, () -> {
            Reply endless = Reply.ok("data:a\n\ndata:b\n\n")
                    .latency(Duration.ofMillis(2))
                    .inPieces(5, Duration.ofMillis(1))
                    .thenStall();
            FakeHttp fake = FakeHttp.create().on("GET", URL, endless);
            Http http = Http.builder().transport(fake).maxRequestsPerHost(1).build();

            Duration patience = Duration.ofMillis(EventLoop.current().random().nextInt(1, 7));
            assertThatThrownBy(() -> Async.timeout(patience, http.events(REQUEST)::toList))
                    .isInstanceOf(TimeoutException.class);

            assertThat(Async.timeout(Duration.ofSeconds(1), http.events(REQUEST)::first))
                    .isPresent();
            assertThat(fake.inFlight()).isZero();
        });
    }
}
