package dev.gyre.examples.shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Three slow servers on loopback, in the place of the services that a real shop would call. */
@Component
final class BackEnds implements AutoCloseable {
    enum Kind {
        PRICE,
        STOCK,
        RATING
    }

    private static final int BACKLOG = 1024;

    private final Map<Kind, HttpServer> servers = new EnumMap<>(Kind.class);
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();

    BackEnds(@Value("${shop.latency}") Duration latency) throws IOException {
        for (Kind kind : Kind.values()) {
            HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), BACKLOG);
            server.createContext("/", exchange -> {
                var unused = clock.schedule(() -> answer(kind, exchange), latency.toNanos(), TimeUnit.NANOSECONDS);
            });
            server.start();
            servers.put(kind, server);
        }
    }

    /** Gives the address to which a product's number is added. */
    String url(Kind kind) {
        return "http://127.0.0.1:"
                + Objects.requireNonNull(servers.get(kind)).getAddress().getPort() + "/";
    }

    private static void answer(Kind kind, HttpExchange exchange) {
        try (exchange) {
            int product = Integer.parseInt(exchange.getRequestURI().getPath().substring(1));
            int value = switch (kind) {
                case PRICE -> 250 * product;
                case STOCK -> 7 * product;
                case RATING -> 5 - Math.floorMod(product, 3);
            };
            byte[] body = Integer.toString(value).getBytes(UTF_8);
            String trace = exchange.getRequestHeaders().getFirst("traceparent");
            exchange.getResponseHeaders().set("Trace-Seen", Objects.requireNonNullElse(trace, "none"));
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        } catch (IOException expected) {
            // The shop has aborted its request.
        }
    }

    @Override
    public void close() {
        servers.values().forEach(server -> server.stop(0));
        clock.shutdownNow();
    }
}
