package dev.gyre.http.internal.client;

import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.http.internal.body.TextBody;
import dev.gyre.http.internal.url.Urls;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the requests of one {@link Http} share. Each request is a {@link Call}. */
public final class DefaultHttp implements Http {
    final Transport transport;
    final Limits limits;
    final OriginPermits permits;
    private final Runnable closeTransport;

    // Any thread, holding the lock of `calls`. Ordered, so that closing is repeatable in a simulation.
    private final Set<Call<?>> calls = new LinkedHashSet<>();
    private volatile boolean closed;

    public DefaultHttp(Transport transport, Limits limits, Runnable closeTransport) {
        this.transport = transport;
        this.limits = limits;
        this.permits = new OriginPermits(limits.maxRequestsPerHost());
        this.closeTransport = closeTransport;
    }

    @Override
    public <T extends @Nullable Object> Promise<HttpResponse<T>> send(HttpRequest request, BodyHandler<T> body) {
        Objects.requireNonNull(request, "request");
        Objects.requireNonNull(body, "body");
        return new Call<>(this, request, body, request.timeout().orElse(null), /* isText= */ false).start();
    }

    @Override
    public Promise<HttpResponse<String>> get(String url) {
        HttpRequest request;
        try {
            request = HttpRequest.newBuilder(Urls.parse(Objects.requireNonNull(url, "url")))
                    .build();
        } catch (MalformedURLException e) {
            return Promise.rejected(e);
        }
        BodyHandler<String> text = head -> new TextBody(request, head, limits.maxBodyBytes());
        return new Call<>(this, request, text, limits.timeout(), /* isText= */ true).start();
    }

    @Override
    public void close() {
        List<Call<?>> unfinished;
        synchronized (calls) {
            if (closed) {
                return;
            }
            closed = true;
            unfinished = List.copyOf(calls);
        }
        for (Call<?> call : unfinished) {
            call.fail(new IOException(call + " was aborted because its Http was closed. Await it before closing."));
        }
        closeTransport.run();
    }

    boolean isClosed() {
        return closed;
    }

    /** Returns false if this client is closed. */
    boolean register(Call<?> call) {
        synchronized (calls) {
            return !closed && calls.add(call);
        }
    }

    void forget(Call<?> call) {
        synchronized (calls) {
            calls.remove(call);
        }
    }
}
