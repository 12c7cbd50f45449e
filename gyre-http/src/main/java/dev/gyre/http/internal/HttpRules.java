package dev.gyre.http.internal;

import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Set;

/** What HTTP says of methods, statuses and headers, for the transports whose client does not see to it. */
public final class HttpRules {
    private static final int MOST_RESENDS = 2;
    private static final String FOR_PROXY = "Proxy-";
    private static final Set<String> EXPECT_NO_BODY = Set.of("GET", "HEAD", "DELETE", "OPTIONS", "TRACE");

    private HttpRules() {}

    /** Whether a body follows the head of a final response. If not, its length is that of some other response. */
    public static boolean hasBody(HttpRequest request, int status) {
        return status != 204 && status != 304 && !request.method().equals("HEAD");
    }

    /** Whether a request that lost its connection unanswered, and has been sent again so often, may go once more. */
    public static boolean mayResend(HttpRequest request, int resends) {
        return resends < MOST_RESENDS
                && (request.method().equals("GET") || request.method().equals("HEAD"));
    }

    /** Whether a request says how long its body is. An empty one does only if its method expects a body. */
    public static boolean framesBody(HttpRequest request) {
        return !EXPECT_NO_BODY.contains(request.method())
                || request.bodyPublisher()
                        .filter(body -> body.contentLength() != 0)
                        .isPresent();
    }

    /** Whether a request header is meant for a proxy, and so must not reach the origin. */
    public static boolean isForProxy(String name) {
        return name.regionMatches(/* ignoreCase= */ true, 0, FOR_PROXY, 0, FOR_PROXY.length());
    }

    /** Whether a header that is a list, such as {@code Connection}, has this member. */
    public static boolean lists(List<String> values, String member) {
        for (String value : values) {
            for (String listed : value.split(",", -1)) {
                if (listed.strip().equalsIgnoreCase(member)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether every client reads and writes a header's value as the same bytes. */
    public static boolean isAscii(String value) {
        for (int i = 0; i < value.length(); i++) {
            if (value.charAt(i) > 0x7f) {
                return false;
            }
        }
        return true;
    }

    /** Returns the URI as a proxy is to be asked for it: with a path, and with neither user nor fragment. */
    public static URI target(URI uri) {
        String authority = uri.getRawAuthority();
        String path = uri.getRawPath();
        int endOfUser = authority.lastIndexOf('@');
        if (endOfUser < 0 && !path.isEmpty() && uri.getRawFragment() == null) {
            return uri;
        }
        return URI.create(uri.getScheme() + "://" + authority.substring(endOfUser + 1) + (path.isEmpty() ? "/" : path)
                + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery()));
    }
}
