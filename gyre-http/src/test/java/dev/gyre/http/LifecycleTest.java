package dev.gyre.http;

import static dev.gyre.http.support.HandTransport.request;
import static dev.gyre.http.support.HandTransport.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.support.HandSubscriber;
import dev.gyre.http.support.HandTransport;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LifecycleTest {
    private static final String URL = "http://a.test/";

    private final HandTransport transport = new HandTransport();
    private final Http http = Http.using(transport);

    @Test
    @SuppressWarnings("CheckReturnValue")
    void runWaitsForARequestInFlightAndNoLonger() throws Exception {
        List<String> bodies = new ArrayList<>();
        Transport later = (request, receiver) -> {
            CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS)
                    .execute(() -> new HandTransport.Sent(request, receiver, null).reply("late"));
            return () -> {};
        };
        Http patient =
                Http.builder().transport(later).timeout(Duration.ofDays(1)).build();

        try (EventLoop loop = EventLoop.create()) {
            loop.execute(() -> patient.get(URL).thenAccept(response -> bodies.add(response.body())));
            loop.run();

            assertThat(bodies).containsExactly("late");
        }
    }

    @Test
    void handlersRunOnTheLoopOfWhoeverAsked() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Promise<?> response =
                    loop.submit(() -> List.of(http.get(URL))).await().get(0);
            transport.last().reply("hello");

            assertThat(response.then(value -> EventLoop.current()).await()).isSameAs(loop);
        }
    }

    @Test
    void aRequestFromOutsideAnyLoopWorks() throws Exception {
        Promise<HttpResponse<String>> response = http.get(URL);
        transport.last().reply("hello");

        assertThat(response.await().body()).isEqualTo("hello");
    }

    @Test
    void cancellingTheTaskThatAwaitsAbortsTheExchangeOnce() throws Exception {
        Async.run(() -> {
            Promise<?> task = Async.async(() -> http.get(URL).await());
            settle();
            task.cancel();
            settle();
            transport.last().reply("too late");

            assertThat(transport.last().aborts).hasValue(1);
            assertThat(EventLoop.current().stats().timers()).isZero();
        });
    }

    @Test
    void anExchangeThatEndedIsNotAbortedAndLeavesNoTimer() throws Exception {
        Async.run(() -> {
            Promise<?> response = http.get(URL);
            transport.last().reply("hello");
            response.await();
            settle();

            assertThat(EventLoop.current().stats().timers()).isZero();
        });

        assertThat(transport.last().aborts).hasValue(0);
    }

    @Test
    void aRequestThatNoOneAwaitsIsCancelledWhenItsLoopCloses() throws Exception {
        Promise<?> response = Async.run(() -> List.of(http.get(URL))).get(0);

        assertThat(transport.last().aborts).hasValue(1);
        assertThatThrownBy(response::await).isInstanceOf(CancellationException.class);
    }

    @Test
    void aStreamThatOutlivesItsLoopFailsWithTheRemedy() throws Exception {
        HandSubscriber reader = HandSubscriber.streaming();

        Async.run(() -> {
            Promise<?> response = http.send(request(URL).build(), head -> reader);
            transport.last().head(200);
            response.await();
        });

        assertThat(transport.last().aborts).hasValue(1);
        assertThat(reader.endings).singleElement().asString().contains("IOException", "before its loop closes");
    }

    @Test
    void aRequestMadeWhileItsLoopClosesLeavesNothingRunning() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            loop.await(loop.submit(() -> loop.delay(Duration.ofDays(1))
                    .always(() -> http.get(URL).ignore())
                    .ignore()));
        }

        assertThat(transport.sent).allSatisfy(sent -> assertThat(sent.aborts).hasValue(1));
        assertThat(http).extracting("calls").isEqualTo(Collections.emptySet());
    }

    @Test
    void closingRejectsRequestsSentWaitingAndLater() throws Exception {
        Http one = Http.builder().transport(transport).maxRequestsPerHost(1).build();

        Async.run(() -> {
            Promise<?> sent = one.get(URL);
            Promise<?> waiting = one.get(URL);
            one.close();
            one.close();

            for (Promise<?> response : List.of(sent, waiting, one.get(URL))) {
                assertThatThrownBy(response::await)
                        .isInstanceOf(IOException.class)
                        .hasMessageContaining("closed");
            }
            settle();
        });

        assertThat(transport.sent)
                .singleElement()
                .satisfies(only -> assertThat(only.aborts).hasValue(1));
    }

    @Test
    void whatATransportThrowsOrReportsBecomesAnIoException() throws Exception {
        RuntimeException bug = new IllegalStateException("bug");
        IOException lost = new IOException("lost");
        Http throwing = Http.using((request, receiver) -> {
            throw bug;
        });

        Async.run(() -> {
            assertThatThrownBy(throwing.get(URL + "?key=secret")::await)
                    .isInstanceOf(IOException.class)
                    .hasCause(bug)
                    .hasMessageContaining("GET " + URL)
                    .hasMessageNotContaining("secret");

            Promise<?> response = http.get(URL);
            transport.last().receiver.fail(lost);
            assertThatThrownBy(response::await).isSameAs(lost);
        });
    }

    @Test
    void aTransportThatSkipsTheHeadFailsClearly() throws Exception {
        Async.run(() -> {
            Promise<?> response = http.get(URL);
            transport.last().data("headless").end();

            assertThatThrownBy(response::await).isInstanceOf(IOException.class).hasMessageContaining("Receiver.head");
        });
    }

    @ParameterizedTest
    @CsvSource({
        "'',                         http://",
        "a.test/page,                http://",
        "ftp://a.test/,              http://",
        "http:///path,               host",
        "http://under_score/,        host",
        "http://a.test:99999/,       port",
        "http://me:secret@a.test/ x, illegal character"
    })
    void aMalformedUrlRejectsAndSaysWhy(String url, String why) {
        Promise<?> response = http.get(url);

        assertThatThrownBy(response::await)
                .isInstanceOf(MalformedURLException.class)
                .hasMessageContaining(why)
                .hasMessageNotContaining("secret");
        assertThat(transport.sent).isEmpty();
    }

    @Test
    void theBuilderRefusesLimitsThatMakeNoSense() {
        Http.Builder builder = Http.builder();

        assertThatThrownBy(() -> builder.maxRequestsPerHost(0)).hasMessageContaining("at least 1");
        assertThatThrownBy(() -> builder.maxRedirects(-1)).hasMessageContaining("at least 0");
        assertThatThrownBy(() -> builder.maxBodyBytes(-1)).hasMessageContaining("at least 0");
        assertThatThrownBy(() -> builder.timeout(Duration.ZERO)).hasMessageContaining("positive");
        assertThatThrownBy(() -> builder.silenceTimeout(Duration.ofSeconds(-1))).hasMessageContaining("positive");
    }
}
