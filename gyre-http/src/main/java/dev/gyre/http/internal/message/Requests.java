package dev.gyre.http.internal.message;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.RequestView;
import dev.gyre.http.internal.url.Urls;
import dev.gyre.http.internal.url.UserInfo;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes the requests that a transport is given out of those that the user made. */
public final class Requests {
    private static final String ACCEPT_ENCODING = "Accept-Encoding";
    private static final String AUTHORIZATION = "Authorization";

    private Requests() {}

    /** Names a request in a message. */
    public static String describe(HttpRequest request) {
        return request.method() + " " + Urls.describe(request.uri());
    }

    /** Returns a builder for a URL as a person would write it, with its user info moved into a header. */
    public static HttpRequest.Builder to(String url) throws MalformedURLException {
        URI uri = Urls.parse(url);
        HttpRequest.Builder builder = newBuilder(UserInfo.removedFrom(uri));
        String basic = UserInfo.asBasic(uri);
        return basic == null ? builder : builder.header(AUTHORIZATION, basic);
    }

    /**
     * Returns the request with no user info in its URI, so that no transport, message or response can show it. It
     * becomes the {@code Authorization} header, unless there is one, and so stays behind when a redirect leaves.
     */
    public static HttpRequest withoutUserInfo(HttpRequest request) {
        if (!UserInfo.isIn(request.uri())) {
            return request;
        }
        return view(request, UserInfo.removedFrom(request.uri()), AUTHORIZATION, UserInfo.asBasic(request.uri()));
    }

    /** Adds a header unless the request has it. The JDK's builder cannot, since it refuses some hosts. */
    public static HttpRequest withDefault(HttpRequest request, String header, String value) {
        return view(request, request.uri(), header, value);
    }

    private static HttpRequest view(HttpRequest request, URI uri, String header, @Nullable String defaultValue) {
        Map<String, List<String>> fields = new HashMap<>(request.headers().map());
        if (defaultValue != null && request.headers().firstValue(header).isEmpty()) {
            fields.put(header, List.of(defaultValue));
        }
        HttpHeaders headers = HttpHeaders.of(fields, (name, value) -> true);
        return new RequestView(request) {
            @Override
            public URI uri() {
                return uri;
            }

            @Override
            public HttpHeaders headers() {
                return headers;
            }

            @Override
            public String toString() {
                return describe(this);
            }
        };
    }

    private static HttpRequest.Builder newBuilder(URI uri) {
        return uri.getHost() != null ? HttpRequest.newBuilder(uri) : new AnyHostBuilder(uri);
    }

    /** Returns a builder with the request's options and some of its headers, but no timeout. */
    public static HttpRequest.Builder copy(
            HttpRequest request, URI uri, String method, @Nullable BodyPublisher body, Predicate<String> keepsHeader) {
        HttpRequest.Builder copy = newBuilder(uri).expectContinue(request.expectContinue());
        request.version().ifPresent(copy::version);
        request.headers().map().forEach((name, values) -> {
            if (keepsHeader.test(name)) {
                values.forEach(value -> copy.header(name, value));
            }
        });
        if (body != null) {
            return copy.method(method, body);
        }
        return switch (method) {
            case "GET" -> copy.GET();
            case "DELETE" -> copy.DELETE();
            default -> copy.method(method, HttpRequest.BodyPublishers.noBody());
        };
    }

    /**
     * Returns the request as {@link Transport#exchange} promises it. {@code HttpRequest} can be subclassed, so only
     * going through the JDK's builder makes sure that no header holds a line break.
     */
    public static HttpRequest forTransport(HttpRequest request, @Nullable BodyPublisher body)
            throws MalformedURLException {
        URI uri = Urls.checked(request.uri());
        HttpRequest.Builder wire = copy(request, uri, request.method(), body, name -> true);
        HttpHeaders headers = request.headers();
        if (headers.firstValue(ACCEPT_ENCODING).isEmpty()) {
            wire.header(ACCEPT_ENCODING, headers.firstValue("Range").isPresent() ? "identity" : "gzip");
        }
        if (request.version().isEmpty() && !Urls.isSecure(uri)) {
            wire.version(HttpClient.Version.HTTP_1_1); // or the JDK asks to upgrade, which some servers choke on
        }
        return wire.build();
    }
}
