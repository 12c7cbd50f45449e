package dev.gyre.spring.internal.http;

import static dev.gyre.spring.support.Service.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.http.internal.RedirectedAway;
import dev.gyre.spring.support.BackEnd;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.http.client.observation.ClientRequestObservationContext;
import org.springframework.http.client.observation.DefaultClientRequestObservationConvention;
import org.springframework.mock.http.client.MockClientHttpRequest;

class ObservedTransportTest {
    private final MeterRegistry meters = new SimpleMeterRegistry();
    private final ObservationRegistry observations = ObservationRegistry.create();

    @AutoClose
    private final BackEnd backEnd = new BackEnd();

    @AutoClose
    private final DefaultTransport transport = new DefaultTransport();

    private final Http http = Http.using(new ObservedTransport(transport, observations));

    @SuppressWarnings("deprecation") // its successor is not in Boot 3.5's Micrometer
    ObservedTransportTest() {
        observations.observationConfig().observationHandler(new DefaultMeterObservationHandler(meters));
    }

    private Collection<Timer> timers() {
        return meters.find("http.client.requests").timers();
    }

    private int inFlight() {
        return meters.find("http.client.requests.active").longTaskTimers().stream()
                .mapToInt(LongTaskTimer::activeTasks)
                .sum();
    }

    private long count(String... tags) {
        return meters.get("http.client.requests").tags(tags).timer().count();
    }

    @Test
    void pathsMakeNoNewMetersAndStatusesDo() throws Exception {
        for (String path : List.of("/hats/1", "/hats/2?colour=red", "/missing")) {
            http.get(backEnd.url() + path).await();
        }

        assertThat(timers()).hasSize(2);
        assertThat(count("method", "GET", "status", "200", "outcome", "SUCCESS"))
                .isEqualTo(2);
        assertThat(count("status", "404", "outcome", "CLIENT_ERROR")).isEqualTo(1);
    }

    @Test
    void aRedirectKeepsItsMarkAndMayLeadToAHostWithAnUnderscore() throws Exception {
        List<HttpRequest> sent = new ArrayList<>();
        Transport redirecting = (request, receiver) -> {
            sent.add(request);
            HttpHeaders moved = HttpHeaders.of(Map.of("location", List.of("//log_store:3100/")), (name, value) -> true);
            receiver.head(sent.size() == 1 ? 302 : 200, moved, HttpClient.Version.HTTP_1_1);
            receiver.end();
            return () -> {};
        };

        Http.using(new ObservedTransport(redirecting, observations))
                .get("http://a.test/")
                .await();

        assertThat(sent).extracting(RedirectedAway.class::isInstance).containsExactly(false, true);
        assertThat(count("client.name", "log_store")).isEqualTo(1);
    }

    @Test
    void theTagsAreThoseOfSpringsOwnClients() throws Exception {
        List<String> springs = new ArrayList<>(List.of("error"));
        new DefaultClientRequestObservationConvention()
                .getLowCardinalityKeyValues(new ClientRequestObservationContext(new MockClientHttpRequest()))
                .forEach(tag -> springs.add(tag.getKey()));

        http.get(backEnd.url()).await();

        assertThat(meters.get("http.client.requests").timer().getId().getTags())
                .map(Tag::getKey)
                .containsExactlyInAnyOrderElementsOf(springs);
    }

    @Test
    void aFailureIsCountedWithItsException() {
        assertThatThrownBy(http.get(backEnd.url() + "/broken")::await).isInstanceOf(IOException.class);

        assertThat(count("status", "IO_ERROR", "exception", "IOException")).isEqualTo(1);
        assertThat(inFlight()).isZero();
    }

    @Test
    void aCancelEndsTheObservation() throws Exception {
        Promise<?> response = http.get(backEnd.url() + "/silent");
        assertThat(inFlight()).isEqualTo(1);

        response.cancel();

        eventually(() -> inFlight() == 0 && timers().stream().anyMatch(timer -> timer.count() > 0));
        assertThat(count("status", "CANCELLED")).isEqualTo(1);
    }

    @Test
    void hostsBeyondTheLimitShareOneTag() {
        try (Http refusing = Http.using(new ObservedTransport(
                (request, receiver) -> {
                    throw new IOException("refused");
                },
                observations))) {
            for (int i = 0; i < ObservedTransport.MOST_HOSTS + 5; i++) {
                assertThatThrownBy(refusing.get("http://host" + i + ".test/")::await)
                        .hasMessage("refused");
            }
        }

        assertThat(timers()).hasSize(ObservedTransport.MOST_HOSTS + 1);
        assertThat(count("client.name", "other")).isEqualTo(5);
    }

    @Test
    void aSpanHasTheUrlWithoutItsQuery() throws Exception {
        List<Observation.Context> seen = new ArrayList<>();
        observations.observationConfig().observationFilter(context -> {
            seen.add(context);
            return context;
        });

        http.get(backEnd.url() + "/hats?token=secret").await();

        assertThat(seen.get(0).getHighCardinalityKeyValue("http.url").getValue())
                .isEqualTo(backEnd.url() + "/hats");
    }
}
