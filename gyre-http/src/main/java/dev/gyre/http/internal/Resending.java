package dev.gyre.http.internal;

import java.net.http.HttpRequest;

/** The one rule for transports whose client does not send a request again after losing its connection. */
public final class Resending {
    private static final int MOST = 2;

    private Resending() {}

    /** Whether a request that got no response, and has been sent again so many times, may go out once more. */
    public static boolean isAllowed(HttpRequest request, int resends) {
        return resends < MOST
                && (request.method().equals("GET") || request.method().equals("HEAD"));
    }
}
