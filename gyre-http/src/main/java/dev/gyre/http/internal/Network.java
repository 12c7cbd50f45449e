package dev.gyre.http.internal;

import java.net.http.HttpRequest;
import java.util.function.Consumer;

/**
 * Lets the simulator keep real transports off the network. It cannot notice them by itself: its clock reaches a
 * request's deadline before any of the client's threads has called back.
 */
public final class Network {
    // Any thread.
    private static volatile Consumer<HttpRequest> guard = request -> {};

    private Network() {}

    /**
     * Sets what is asked before each real exchange, with the request's loop as the current one. It throws to refuse.
     */
    public static void guardWith(Consumer<HttpRequest> given) {
        guard = given;
    }

    /** Throws if the current loop must not send this request over a real socket. */
    public static void check(HttpRequest request) {
        guard.accept(request);
    }
}
