package dev.gyre.spring.internal.http;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.Authority;
import dev.gyre.http.internal.RedirectedAway;
import dev.gyre.http.internal.RequestView;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.SenderContext;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Makes each exchange an observation, from which Boot derives a timer, a span and the trace's headers. The name and the
 * tags are those of Spring's own clients: dashboards know them, and Prometheus wants one set of tags for one name.
 */
final class ObservedTransport implements Transport {
    static final int MOST_HOSTS = 100;

    private static final Set<String> METHODS =
            Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE");

    /** Lets a builder check the trace's headers. */
    private static final URI ANYWHERE = URI.create("http://host.invalid/");

    private final Transport transport;
    private final ObservationRegistry registry;

    // Any thread, holding its lock.
    private final Set<String> namedHosts = new HashSet<>();

    ObservedTransport(Transport transport, ObservationRegistry registry) {
        this.transport = transport;
        this.registry = registry;
    }

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) throws IOException {
        HttpRequest.Builder traced = HttpRequest.newBuilder(ANYWHERE);
        SenderContext<HttpRequest.Builder> context =
                new SenderContext<>((carrier, name, value) -> traced.setHeader(name, value));
        context.setCarrier(traced);
        URI uri = request.uri();
        String method = METHODS.contains(request.method()) ? request.method() : "OTHER";
        Observation observation = Observation.createNotStarted("http.client.requests", () -> context, registry)
                .contextualName("http " + method.toLowerCase(Locale.ROOT))
                .lowCardinalityKeyValue("method", method)
                .lowCardinalityKeyValue("client.name", hostTag(Authority.of(uri).host()))
                .lowCardinalityKeyValue("uri", "none")
                .highCardinalityKeyValue("http.url", withoutSecrets(uri));
        ObservedExchange exchange = ObservedExchange.start(observation, receiver);
        try {
            Runnable abort = transport.exchange(withHeadersOf(traced.build(), request), exchange);
            return () -> {
                try {
                    exchange.aborted();
                } finally {
                    abort.run();
                }
            };
        } catch (Throwable refusal) {
            exchange.fail(refusal);
            return () -> {};
        }
    }

    /** A copy by the JDK's builder would refuse a host with an underscore, and lose the mark of a redirect. */
    private static HttpRequest withHeadersOf(HttpRequest trace, HttpRequest request) {
        Map<String, List<String>> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        fields.putAll(request.headers().map());
        fields.putAll(trace.headers().map());
        HttpHeaders headers = HttpHeaders.of(fields, (name, value) -> true);
        HttpRequest both = new RequestView(request) {
            @Override
            public HttpHeaders headers() {
                return headers;
            }
        };
        return request instanceof RedirectedAway ? new RedirectedAway(both) : both;
    }

    /** A crawler, or a sender of web hooks, would otherwise make meters without end. */
    private String hostTag(String host) {
        synchronized (namedHosts) {
            if (namedHosts.size() < MOST_HOSTS) {
                namedHosts.add(host);
            }
            return namedHosts.contains(host) ? host : "other";
        }
    }

    private static String withoutSecrets(URI uri) {
        return uri.getScheme() + "://" + Authority.of(uri) + uri.getRawPath();
    }
}
