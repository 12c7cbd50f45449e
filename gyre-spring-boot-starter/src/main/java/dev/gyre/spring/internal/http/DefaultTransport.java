package dev.gyre.spring.internal.http;

import dev.gyre.http.Transport;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;

/** A transport over a JDK client that ends with the application context. */
final class DefaultTransport implements Transport, AutoCloseable {
    private final HttpClient client = HttpClient.newHttpClient();
    private final Transport transport = Transport.jdk(client);

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) throws IOException {
        return transport.exchange(request, receiver);
    }

    /** Before Java 21, a client ends when it is collected. */
    @Override
    public void close() throws ReflectiveOperationException {
        if (Runtime.version().feature() >= 21) {
            HttpClient.class.getMethod("shutdownNow").invoke(client);
        }
    }
}
