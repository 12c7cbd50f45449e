package dev.gyre.http.internal.client;

import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.message.ResponseHead;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Optional;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** A response as the user sees it, whichever transport brought it. */
final class Response<T extends @Nullable Object> implements HttpResponse<T> {
    private final HttpRequest request;
    private final ResponseHead head;
    private final @Nullable T body;
    private final @Nullable Response<T> previous;

    // Any thread.
    private volatile boolean bodyTaken;

    /** As with the JDK's client, a redirect that was followed has a null body. */
    Response(HttpRequest request, ResponseHead head, @Nullable T body, @Nullable Response<T> previous) {
        this.request = request;
        this.head = head;
        this.body = body;
        this.previous = previous;
    }

    boolean hasUntakenBody() {
        return body != null && !bodyTaken;
    }

    @Override
    public int statusCode() {
        return head.statusCode();
    }

    @Override
    public HttpRequest request() {
        return request;
    }

    @Override
    public Optional<HttpResponse<T>> previousResponse() {
        return Optional.ofNullable(previous);
    }

    @Override
    public HttpHeaders headers() {
        return head.headers();
    }

    @Override
    public @Nullable T body() {
        bodyTaken = true;
        return body;
    }

    @Override
    public Optional<SSLSession> sslSession() {
        return Optional.empty();
    }

    @Override
    public URI uri() {
        return request.uri();
    }

    @Override
    public HttpClient.Version version() {
        return head.version();
    }

    @Override
    public String toString() {
        return "(" + Requests.describe(request) + ") " + statusCode();
    }
}
