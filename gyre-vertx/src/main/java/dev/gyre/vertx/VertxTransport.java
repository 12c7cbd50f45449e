package dev.gyre.vertx;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.Network;
import io.vertx.core.http.HttpClient;
import java.net.http.HttpRequest;
import java.util.Objects;

/**
 * Carries the requests of a {@link dev.gyre.http.Http} over the Vert.x client:
 * {@code Http.using(new VertxTransport(client))}.
 *
 * <p>The client keeps its own pool size and protocols. One made from a default {@code HttpClientConfig} uses HTTP/2
 * over TLS where it can, and has five HTTP/1.1 connections to a host unless its {@code PoolOptions} say more.
 *
 * <p>It works from any thread and on any host. Body handlers run on a Vert.x context, the caller's if it has one, so
 * they should not block.
 */
public final class VertxTransport implements Transport {
    private final Connector connector;

    /**
     * Makes a transport over the given client, which stays the caller's to close.
     *
     * @throws IllegalStateException if Vert.x is older than 5.0
     */
    public VertxTransport(HttpClient client) {
        VertxVersion.require("VertxTransport");
        this.connector = new Connector(Objects.requireNonNull(client, "client"));
    }

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) {
        Network.check(request);
        VertxExchange exchange = new VertxExchange(connector, request, receiver);
        exchange.start();
        return exchange::abort;
    }
}
