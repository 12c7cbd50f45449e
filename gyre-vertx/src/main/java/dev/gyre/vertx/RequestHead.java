package dev.gyre.vertx;

import dev.gyre.http.internal.Authority;
import dev.gyre.http.internal.HttpRules;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.net.URI;
import java.net.http.HttpRequest;

/** Says a request's target and headers in the terms of Vert.x. */
final class RequestHead {
    private static final String USER_AGENT = "User-Agent";

    private RequestHead() {}

    static RequestOptions options(HttpRequest request) {
        URI uri = request.uri();
        Authority authority = Authority.of(uri);
        boolean secure = uri.getScheme().equalsIgnoreCase("https");
        String path = uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
        return new RequestOptions()
                .setMethod(HttpMethod.valueOf(request.method()))
                .setSsl(secure)
                .setHost(authority.host())
                .setPort(authority.portOrDefault(secure))
                .setURI(uri.getRawQuery() == null ? path : path + "?" + uri.getRawQuery())
                .setFollowRedirects(false);
    }

    static void copyHeaders(HttpRequest request, HttpClientRequest outgoing) {
        // Vert.x puts the whole URL in the place of the path exactly if a proxy reads the request.
        boolean readByProxy = !outgoing.getURI().startsWith("/");
        MultiMap headers = outgoing.headers();
        request.headers().map().forEach((name, values) -> {
            if (readByProxy || !HttpRules.isForProxy(name)) {
                headers.set(name, values);
            }
        });
        if (!headers.contains(USER_AGENT)) {
            headers.set(USER_AGENT, "Vert.x"); // the other clients name themselves, and some servers insist
        }
    }
}
