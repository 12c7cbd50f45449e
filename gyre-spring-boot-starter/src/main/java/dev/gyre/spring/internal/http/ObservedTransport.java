package dev.gyre.spring.internal.http;

import dev.gyre.http.Transport;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.SenderContext;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/**
 * Makes each exchange an observation, from which Boot derives a timer, a span and the trace's headers. The name and the
 * tags are those of Spring's own clients: dashboards know them, and Prometheus wants one set of tags for one name.
 */
final class ObservedTransport implements Transport {
    static final int MOST_HOSTS = 100;

    private static final Set<String> METHODS =
            Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE");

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
        HttpRequest.Builder traced = HttpRequest.newBuilder(request, (name, value) -> true);
        SenderContext<HttpRequest.Builder> context =
                new SenderContext<>((carrier, name, value) -> traced.setHeader(name, value));
        context.setCarrier(traced);
        URI uri = request.uri();
        String method = METHODS.contains(request.method()) ? request.method() : "OTHER";
        Observation observation = Observation.createNotStarted("http.client.requests", () -> context, registry)
                .contextualName("http " + method.toLowerCase(Locale.ROOT))
                .lowCardinalityKeyValue("method", method)
                .lowCardinalityKeyValue("client.name", hostTag(uri.getHost()))
                .lowCardinalityKeyValue("uri", "none")
                .highCardinalityKeyValue("http.url", withoutSecrets(uri));
        ObservedExchange exchange = ObservedExchange.start(observation, receiver);
        try {
            Runnable abort = transport.exchange(traced.build(), exchange);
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
        return uri.getScheme() + "://" + uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort())
                + uri.getRawPath();
    }
}
