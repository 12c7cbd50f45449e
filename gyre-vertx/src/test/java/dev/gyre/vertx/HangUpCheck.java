package dev.gyre.vertx;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.http.Http;
import io.vertx.core.http.PoolOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Vert.x 5.0 can pause a connection again while that is being emptied at its close. It does so for a few bodies in a
 * hundred, so this reads many. {@code .ci/oldest} runs it.
 */
class HangUpCheck {
    private static final int AT_ONCE = 16;

    @Test
    void everyBodyArrivesWholeWhereverItsReaderIsWhenTheServerHangsUp() throws Exception {
        List<Integer> lengths =
                IntStream.range(0, 250).mapToObj(i -> 150_000 + i * 1_000).toList();
        ExecutorService threads = Executors.newCachedThreadPool();
        try (OneThreadVertx vertx = new OneThreadVertx();
                Http http = Http.using(
                        new VertxTransport(vertx.vertx.createHttpClient(new PoolOptions().setHttp1MaxSize(AT_ONCE))));
                ServerSocket server = new ServerSocket(0, 64, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
            for (int i = 0; i < AT_ONCE; i++) {
                threads.execute(() -> serve(server));
            }
            String url = "http://127.0.0.1:" + server.getLocalPort() + "/";

            List<Integer> read = Async.run(() -> Async.map(lengths, AT_ONCE, length -> read(http, url + length))
                    .await());

            assertThat(read).isEqualTo(lengths);
        } finally {
            threads.shutdown();
        }
    }

    private static int read(Http http, String url) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url)).build();
        try (InputStream body =
                http.send(request, BodyHandlers.ofInputStream()).await().body()) {
            return Async.offLoop(() -> {
                int length = 0;
                for (byte[] piece = body.readNBytes(8192); piece.length > 0; piece = body.readNBytes(8192)) {
                    length += piece.length;
                    Thread.sleep(1);
                }
                return length;
            });
        }
    }

    private static void serve(ServerSocket server) {
        while (!server.isClosed()) {
            try (Socket client = server.accept()) {
                BufferedReader request = new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII));
                int length = Integer.parseInt(request.readLine().split("[ /]", -1)[2]);
                while (!request.readLine().isEmpty()) {}
                String head = "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: " + length + "\r\n\r\n";
                client.getOutputStream().write(head.getBytes(US_ASCII));
                client.getOutputStream().write(new byte[length]);
            } catch (IOException over) {
                // Either the test has ended, or it will miss these bytes.
            }
        }
    }
}
