package dev.gyre.spring.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;

/** A server on loopback. A path that ends in "silent" gets no answer, in "missing" a 404, and in "broken" a hang-up. */
public final class BackEnd implements AutoCloseable {
    private final HttpServer server;

    public BackEnd() {
        try {
            server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", BackEnd::answer);
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private static void answer(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        if (path.endsWith("silent")) {
            return;
        }
        try (exchange) {
            if (!path.endsWith("broken")) {
                String text = path.equals("/trace")
                        ? "" + exchange.getRequestHeaders().get("traceparent")
                        : path;
                byte[] body = text.getBytes(UTF_8);
                exchange.sendResponseHeaders(path.endsWith("missing") ? 404 : 200, body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
