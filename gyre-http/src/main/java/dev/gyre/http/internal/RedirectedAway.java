package dev.gyre.http.internal;

import java.net.http.HttpRequest;

/**
 * A request to another origin than the user asked. To a client each step of a redirect is a new request, so it takes
 * this mark for a transport to keep the client's own credentials back.
 */
public final class RedirectedAway extends RequestView {
    /** Marks the given request. */
    public RedirectedAway(HttpRequest request) {
        super(request);
    }
}
