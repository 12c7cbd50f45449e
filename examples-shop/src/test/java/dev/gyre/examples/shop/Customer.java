package dev.gyre.examples.shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A user with a trace of its own, on plain sockets, so that no client library pools, retries or hides a hang-up. */
record Customer(int port, int number) {
    record Reply(int status, String body) {
        JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }
    }

    /** Runs each customer's visit on a thread of its own. */
    static <T> List<T> together(int customers, IntFunction<Callable<T>> visit) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            List<T> results = new ArrayList<>();
            for (Future<T> result : threads.invokeAll(
                    IntStream.range(0, customers).mapToObj(visit).toList())) {
                results.add(result.get());
            }
            return results;
        } finally {
            threads.shutdownNow();
        }
    }

    /** Spring Security hashes a dummy password for each request that arrives before the first has done so. */
    static int warmUp(int port) throws IOException {
        new Customer(port, 0).ask("GET /actuator/health");
        return port;
    }

    String name() {
        return "user" + number;
    }

    String trace() {
        return "a%031x".formatted(number + 1);
    }

    /** Sends a request, such as "GET /orders", and leaves the reply unread. */
    Socket send(String request, String id) throws IOException {
        String head = String.join(
                "\r\n",
                request + " HTTP/1.0",
                "Authorization: Basic " + Base64.getEncoder().encodeToString((name() + ":shop").getBytes(UTF_8)),
                "traceparent: 00-" + trace() + "-00000000000000a1-01",
                "Request-Id: " + id,
                "\r\n");
        Socket socket = new Socket("127.0.0.1", port);
        try {
            socket.getOutputStream().write(head.getBytes(UTF_8));
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    Reply ask(String request, String id) throws IOException {
        try (Socket socket = send(request, id)) {
            String[] parts = new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
            if (parts.length < 2) {
                throw new IOException("The shop hung up on " + id);
            }
            return new Reply(Integer.parseInt(parts[0].substring(9, 12)), parts[1]);
        }
    }

    Reply ask(String request) throws IOException {
        return ask(request, name());
    }
}
