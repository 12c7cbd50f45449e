package dev.gyre.http.internal;

import java.net.http.HttpRequest;

/** What HTTP says of methods and statuses, for the transports whose client does not see to it. */
public final class HttpRules {
    private static final int MOST_RESENDS = 2;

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
}
