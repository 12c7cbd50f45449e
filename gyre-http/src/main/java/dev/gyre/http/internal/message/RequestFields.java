package dev.gyre.http.internal.message;

import dev.gyre.http.internal.RequestView;
import java.net.ProtocolException;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Settles the request headers that each client would send in a way of its own. */
public final class RequestFields {
    private static final String COOKIE = "Cookie";
    private static final String TRANSFER_ENCODING = "Transfer-Encoding";

    private RequestFields() {}

    /**
     * Returns the request with at most one {@code Cookie}, and no {@code Transfer-Encoding}. A client would send that
     * beside its own framing, and a server could then take the body for another request.
     */
    public static HttpRequest settled(HttpRequest request) throws ProtocolException {
        List<String> cookies = request.headers().allValues(COOKIE);
        List<String> codings = request.headers().allValues(TRANSFER_ENCODING);
        if (cookies.size() < 2 && codings.isEmpty()) {
            return request;
        }
        if (!ResponseHead.onlyFrames(codings)) {
            throw new ProtocolException(Requests.describe(request) + " was not sent: its Transfer-Encoding, " + codings
                    + ", is not supported. Name a body's compression in Content-Encoding.");
        }
        Map<String, List<String>> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        fields.putAll(request.headers().map());
        fields.remove(TRANSFER_ENCODING);
        fields.replace(COOKIE, List.of(String.join("; ", cookies)));
        HttpHeaders headers = HttpHeaders.of(fields, (name, value) -> true);
        return new RequestView(request) {
            @Override
            public HttpHeaders headers() {
                return headers;
            }
        };
    }
}
