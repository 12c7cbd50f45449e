package dev.gyre.http.internal.client;

import static dev.gyre.http.support.HandTransport.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.support.HandClock;
import dev.gyre.http.support.HandSubscriber;
import dev.gyre.http.support.HandTransport;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** All of this runs on one thread, by the loop's clock alone. */
class DeadlineTest {
    private static final String URL = "http://a.test/";

    private final HandClock clock = new HandClock();
    private final EventLoop loop = EventLoop.on(clock);
    private final HandTransport transport = new HandTransport();
    private final Http http =
            Http.builder().transport(transport).maxRequestsPerHost(1).build();

    @AfterEach
    void closeTheLoop() {
        loop.execute(loop::close);
        pass(0);
    }

    private Promise<HttpResponse<String>> start(Callable<Promise<HttpResponse<String>>> request) {
        Promise<List<Promise<HttpResponse<String>>>> started = loop.submit(() -> List.of(request.call()));
        pass(0);
        return started.join().get(0);
    }

    private Promise<HttpResponse<String>> send(HttpRequest.Builder request, BodySubscriber<String> body) {
        return start(() -> http.send(request.build(), head -> body));
    }

    private Promise<HttpResponse<String>> send(HttpRequest.Builder request) {
        return send(request, BodySubscribers.ofString(UTF_8));
    }

    private void pass(int seconds) {
        clock.pass(Duration.ofSeconds(seconds));
    }

    private void assertTimesOutIn(int seconds, Promise<?> response, String message) {
        clock.pass(Duration.ofSeconds(seconds).minusNanos(1));
        assertThat(response.state()).isEqualTo(Promise.State.PENDING);
        clock.pass(Duration.ofNanos(1));
        assertThat(response.state()).isEqualTo(Promise.State.REJECTED);
        assertThatThrownBy(response::await)
                .isInstanceOf(HttpTimeoutException.class)
                .hasMessageContaining(message);
    }

    @Test
    void getHasThirtySecondsInAllHoweverLivelyTheServer() {
        Promise<?> response = start(() -> http.get(URL));
        transport.last().head(200);
        for (int i = 0; i < 29; i++) {
            pass(1);
            transport.last().data("x");
        }

        assertTimesOutIn(1, response, "GET http://a.test/ timed out after 30 s, reading the response body.");
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void aRequestsTimeoutCoversQueueingRedirectsAndTheBodyTogether() {
        send(request(URL));
        Promise<?> response = send(request(URL).timeout(Duration.ofSeconds(100)));
        pass(20);
        transport.last().reply("the one in front");
        pass(40);
        transport.last().head(302, "Location", "/next").end();
        pass(35);
        transport.last().head(200).data("some");

        assertTimesOutIn(5, response, "after 100 s");
        assertThat(transport.sent)
                .hasSize(3)
                .allMatch(sent -> sent.request.timeout().isEmpty());
    }

    @Test
    void aRequestThatTimesOutInTheQueueSaysSoAndIsNeverSent() {
        send(request(URL));

        assertTimesOutIn(2, send(request(URL).timeout(Duration.ofSeconds(2))), "maxRequestsPerHost");

        transport.last().reply("the one in front");
        pass(0);
        assertThat(transport.sent).hasSize(1);
    }

    @Test
    void sendGoesOnWhileBytesComeAndFailsAfterThirtySecondsOfSilence() {
        Promise<?> response = send(request(URL));
        pass(29);
        transport.last().head(200);
        for (int i = 0; i < 100; i++) {
            pass(29);
            transport.last().data("x");
        }

        assertTimesOutIn(30, response, "after 30 s of silence");
    }

    @Test
    void waitingForATurnIsNotSilence() {
        send(request(URL).timeout(Duration.ofDays(1)));
        Promise<?> response = send(request(URL));
        pass(1000);
        transport.last().reply("the one in front");

        assertTimesOutIn(30, response, "waiting for the response");
    }

    @Test
    void aHandlerThatHoldsBackIsNotSilence() {
        HandSubscriber slow = new HandSubscriber();
        Promise<?> response = send(request(URL), slow);
        transport.last().head(200).data("x");
        pass(1000);
        slow.subscription.request(1);

        assertTimesOutIn(30, response, "silence");
    }

    @Test
    void aStreamThatNoOneTakesIsAbortedAndFreesItsPermit() {
        HandSubscriber dropped = HandSubscriber.streaming();
        send(request(URL), dropped);
        transport.last().head(200).data("x");
        send(request(URL));

        pass(29);
        assertThat(transport.sent).hasSize(1);
        pass(1);

        assertThat(transport.sent).extracting(sent -> sent.aborts.get()).containsExactly(1, 0);
        assertThat(dropped.endings).singleElement().asString().contains("HttpTimeoutException", "body()");
    }

    @Test
    void aStreamThatWasTakenMayRestAsLongAsItsReaderLikes() {
        HandSubscriber reader = HandSubscriber.streaming();
        Promise<HttpResponse<String>> response = send(request(URL), reader);
        transport.last().head(200).data("x");
        pass(0);
        assertThat(response.join().body()).isEqualTo("a stream");

        pass(1000);

        assertThat(reader.endings).isEmpty();
        assertThat(transport.last().aborts).hasValue(0);
    }

    @Test
    void aHandlerThatCancelsAndGivesNoResultDoesNotHangTheRequest() {
        HandSubscriber quitter = new HandSubscriber();
        Promise<?> response = send(request(URL), quitter);
        transport.last().head(200).data("x").end();
        quitter.subscription.cancel();

        assertTimesOutIn(30, response, "silence");
    }

    @Test
    void anUploadThatMovesIsNotSilence() {
        SubmissionPublisher<ByteBuffer> source = new SubmissionPublisher<>(Runnable::run, 1);
        Promise<?> response = send(request(URL).POST(BodyPublishers.fromPublisher(source)));
        List<ByteBuffer> uploaded = new ArrayList<>();
        transport.last().request.bodyPublisher().orElseThrow().subscribe(new Flow.Subscriber<ByteBuffer>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
            }

            @Override
            public void onNext(ByteBuffer bytes) {
                uploaded.add(bytes);
            }

            @Override
            public void onError(Throwable cause) {}

            @Override
            public void onComplete() {}
        });
        for (int i = 0; i < 10; i++) {
            pass(29);
            source.submit(ByteBuffer.allocate(1));
        }

        assertThat(uploaded).hasSize(10);
        assertTimesOutIn(30, response, "silence");
    }

    @Test
    void theTimeoutReachesAStreamWhosePromiseHasFulfilled() {
        HandSubscriber reader = HandSubscriber.streaming();
        Promise<?> response = send(request(URL).timeout(Duration.ofSeconds(5)), reader);
        transport.last().head(200);

        pass(5);

        assertThat(response.state()).isEqualTo(Promise.State.FULFILLED);
        assertThat(reader.endings).singleElement().isInstanceOf(HttpTimeoutException.class);
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void aRedirectWhoseBodyStallsIsFollowedAfterASecond() {
        send(request(URL));
        transport.last().head(302, "Location", "/next");

        pass(1);

        assertThat(transport.sent).extracting(sent -> sent.aborts.get()).containsExactly(1, 0);
    }

    @Test
    void theLongestDurationMeansNoLimit() {
        Duration forever = ChronoUnit.FOREVER.getDuration();
        Http patient = Http.builder()
                .transport(transport)
                .timeout(forever)
                .silenceTimeout(forever)
                .build();
        Promise<?> got = start(() -> patient.get(URL));
        Promise<?> sent = start(() -> patient.send(request(URL).build(), BodyHandlers.ofString()));

        clock.pass(Duration.ofDays(3650));

        assertThat(List.of(got.state(), sent.state())).containsOnly(Promise.State.PENDING);
    }
}
