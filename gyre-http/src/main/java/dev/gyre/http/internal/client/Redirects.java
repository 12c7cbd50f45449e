package dev.gyre.http.internal.client;

import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.message.ResponseHead;
import dev.gyre.http.internal.url.LocationHeader;
import dev.gyre.http.internal.url.Urls;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.ProtocolException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a response is a redirect to follow, and with which request. */
final class Redirects {
    private static final Set<String> BOUND_TO_ORIGIN =
            Set.of("authorization", "cookie", "cookie2", "proxy-authorization", "host");

    private Redirects() {}

    /** Returns the request to send next, or null if this response is the user's. */
    static @Nullable HttpRequest next(HttpRequest request, ResponseHead head) throws IOException {
        int status = head.statusCode();
        if (status != 301 && status != 302 && status != 303 && status != 307 && status != 308) {
            return null;
        }
        String location = head.headers().firstValue("Location").orElse(null);
        URI target = location == null ? null : target(request, location);
        if (target == null || (Urls.isSecure(request.uri()) && !Urls.isSecure(target))) {
            return null;
        }
        String method = request.method();
        boolean becomesGet = status == 303 ? !method.equals("HEAD") : status < 303 && method.equals("POST");
        boolean leavesOrigin = !Urls.origin(target).equals(Urls.origin(request.uri()));
        HttpRequest.Builder next = Requests.copy(
                request,
                target,
                becomesGet ? "GET" : method,
                becomesGet ? null : request.bodyPublisher().orElse(null),
                header -> {
                    String name = header.toLowerCase(Locale.ROOT);
                    return !(leavesOrigin && BOUND_TO_ORIGIN.contains(name))
                            && !(becomesGet && name.startsWith("content-"));
                });
        if (becomesGet) {
            next.expectContinue(false);
        }
        request.timeout().ifPresent(next::timeout);
        return Requests.withoutUserInfo(next.build());
    }

    private static @Nullable URI target(HttpRequest request, String location) throws ProtocolException {
        try {
            return LocationHeader.resolve(request.uri(), location);
        } catch (MalformedURLException e) {
            ProtocolException failure = new ProtocolException(Requests.describe(request)
                    + " was redirected to a place that cannot be reached. " + e.getMessage());
            failure.initCause(e);
            throw failure;
        }
    }
}
