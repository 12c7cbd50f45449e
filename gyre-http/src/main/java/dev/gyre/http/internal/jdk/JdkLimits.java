package dev.gyre.http.internal.jdk;

import dev.gyre.http.internal.Authority;
import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.RequestView;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.url.Urls;
import java.net.ProtocolException;
import java.net.URI;
import java.net.http.HttpClient.Version;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.ResponseInfo;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Steers round what the JDK's client gets wrong in HTTP/1.1, and refuses what cannot be steered round. */
final class JdkLimits {
    private JdkLimits() {}

    /** The client gives a proxy the whole URI, and declares the length of any body that it is given. */
    static HttpRequest toSend(HttpRequest request) throws ProtocolException {
        requirePlainHost(request);
        if (!Urls.isSecure(request.uri()) || request.version().orElse(null) == Version.HTTP_1_1) {
            requireAscii(request, "was not sent");
        }
        URI target = HttpRules.target(request.uri());
        boolean dropsBody = request.bodyPublisher().isPresent() && !HttpRules.framesBody(request);
        if (!dropsBody && target.equals(request.uri())) {
            return request;
        }
        return new RequestView(request) {
            @Override
            public URI uri() {
                return target;
            }

            @Override
            public Optional<BodyPublisher> bodyPublisher() {
                return dropsBody ? Optional.empty() : request.bodyPublisher();
            }
        };
    }

    /** Throws if the client has sent other bytes than the request's, or is about to misread the body. */
    static void check(HttpRequest request, ResponseInfo head) throws ProtocolException {
        if (head.version() != Version.HTTP_1_1) {
            return;
        }
        requireAscii(request, "reached the server garbled"); // over TLS, the version was not known until now
        HttpHeaders headers = head.headers();
        if (HttpRules.lists(headers.allValues("Transfer-Encoding"), "chunked")
                && headers.firstValue("Content-Length").isPresent()
                && HttpRules.hasBody(request, head.statusCode())) {
            throw new ProtocolException(Requests.describe(request) + " failed: the response has both Transfer-Encoding"
                    + " and Content-Length, which HTTP forbids. Mend the server, or use OkHttpTransport.");
        }
    }

    private static void requirePlainHost(HttpRequest request) throws ProtocolException {
        if (request.uri().getHost() == null) {
            String fault = Authority.of(request.uri()).host().contains("_")
                    ? "an underscore"
                    : "punctuation, a hyphen at either end of a part, or a digit at the start of the last";
            String able = Urls.isSecure(request.uri()) ? "OkHttpTransport" : "OkHttpTransport or VertxTransport";
            throw new ProtocolException(
                    Requests.describe(request) + " was not sent: the JDK's client refuses a host" + " name with "
                            + fault + ". Use " + able + ", or reach the host by its IP address or another name.");
        }
    }

    private static void requireAscii(HttpRequest request, String outcome) throws ProtocolException {
        for (Map.Entry<String, List<String>> field : request.headers().map().entrySet()) {
            for (String value : field.getValue()) {
                if (!HttpRules.isAscii(value)) {
                    throw new ProtocolException(Requests.describe(request) + " " + outcome + ": its " + field.getKey()
                            + " header is not ASCII, and in HTTP/1.1 the JDK's client writes '?' for such characters."
                            + " Percent-encode the value, or use another transport.");
                }
            }
        }
    }
}
