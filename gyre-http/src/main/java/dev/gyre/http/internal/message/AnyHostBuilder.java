package dev.gyre.http.internal.message;

import dev.gyre.http.internal.RequestView;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.time.Duration;
import java.util.Objects;

/**
 * Builds a request to a host that the JDK's builder refuses, such as one with an underscore. That builder still checks
 * and holds all the rest. Not thread-safe.
 */
final class AnyHostBuilder implements HttpRequest.Builder {
    private static final URI STAND_IN = URI.create("http://host.invalid/");

    private final HttpRequest.Builder rest;
    private URI uri;

    AnyHostBuilder(URI uri) {
        this(uri, HttpRequest.newBuilder(STAND_IN));
    }

    private AnyHostBuilder(URI uri, HttpRequest.Builder rest) {
        this.uri = uri;
        this.rest = rest;
    }

    @Override
    public HttpRequest build() {
        URI target = uri;
        return new RequestView(rest.build()) {
            @Override
            public URI uri() {
                return target;
            }

            @Override
            public String toString() {
                return Requests.describe(this);
            }
        };
    }

    @Override
    public HttpRequest.Builder copy() {
        return new AnyHostBuilder(uri, rest.copy());
    }

    @Override
    public HttpRequest.Builder uri(URI given) {
        uri = Objects.requireNonNull(given, "uri");
        return this;
    }

    @Override
    public HttpRequest.Builder expectContinue(boolean enable) {
        rest.expectContinue(enable);
        return this;
    }

    @Override
    public HttpRequest.Builder version(HttpClient.Version version) {
        rest.version(version);
        return this;
    }

    @Override
    public HttpRequest.Builder header(String name, String value) {
        rest.header(name, value);
        return this;
    }

    @Override
    public HttpRequest.Builder headers(String... headers) {
        rest.headers(headers);
        return this;
    }

    @Override
    public HttpRequest.Builder setHeader(String name, String value) {
        rest.setHeader(name, value);
        return this;
    }

    @Override
    public HttpRequest.Builder timeout(Duration duration) {
        rest.timeout(duration);
        return this;
    }

    @Override
    public HttpRequest.Builder GET() {
        rest.GET();
        return this;
    }

    @Override
    public HttpRequest.Builder DELETE() {
        rest.DELETE();
        return this;
    }

    @Override
    public HttpRequest.Builder POST(BodyPublisher body) {
        rest.POST(body);
        return this;
    }

    @Override
    public HttpRequest.Builder PUT(BodyPublisher body) {
        rest.PUT(body);
        return this;
    }

    @Override
    public HttpRequest.Builder method(String method, BodyPublisher body) {
        rest.method(method, body);
        return this;
    }
}
