package dev.gyre.http;

import static dev.gyre.http.support.HandTransport.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.gyre.Async;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The code of docs/http.md. */
class HttpDocTest {
    private HttpServer server;
    private String url;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            byte[] body = exchange.getRequestMethod().equals("POST")
                    ? exchange.getRequestBody().readAllBytes()
                    : "hello".getBytes(UTF_8);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.start();
        url = "http://127.0.0.1:" + server.getAddress().getPort() + "/";
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void aRequestTakesAUrlAsItIsTyped() throws Exception {
        HttpRequest request = Http.request(url + "town/Нови Сад?font=One|Two").build();

        try (Http http = Http.create()) {
            assertThat(http.send(request, BodyHandlers.ofString()).await().body())
                    .isEqualTo("hello");
        }
        assertThat(request.uri()).hasPath("/town/Нови Сад").hasQuery("font=One|Two");
    }

    @Test
    void getsMany() throws Exception {
        List<String> urls = List.of(url, url);
        List<String> pages;
        try (Http http = Http.create()) {
            pages = Async.run(() ->
                    Async.map(urls, 16, url -> http.get(url).await().body()).await());
        }

        assertThat(pages).containsExactly("hello", "hello");
    }

    @Test
    void sendsAndDownloads(@TempDir Path directory) throws Exception {
        Path file = directory.resolve("report");
        List<Long> received = new ArrayList<>();

        try (Http http = Http.create()) {
            Async.run(() -> {
                HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                        .header("Content-Type", "application/json")
                        .timeout(Duration.ofMinutes(5))
                        .POST(BodyPublishers.ofString("{\"year\": 2026}"))
                        .build();
                http.send(request, BodyHandlers.ofFile(file))
                        .onProgress(Long.class, bytes -> received.add(bytes))
                        .await();
            });
        }

        assertThat(file).hasContent("{\"year\": 2026}");
        assertThat(received).endsWith(14L);
    }

    @Test
    void readsAStream() throws Exception {
        HttpRequest request = request(url).build();
        ByteArrayOutputStream out = new ByteArrayOutputStream();

        try (Http http = Http.create()) {
            Async.run(() -> {
                try (InputStream body =
                        http.send(request, BodyHandlers.ofInputStream()).await().body()) {
                    Async.blocking(() -> body.transferTo(out)).await();
                }
            });
        }

        assertThat(out.toString(UTF_8)).isEqualTo("hello");
    }

    @Test
    void setsLimits() throws Exception {
        Http http = Http.builder()
                .transport(Transport.jdk(HttpClient.newHttpClient()))
                .maxRequestsPerHost(8)
                .timeout(Duration.ofMinutes(1))
                .build();

        assertThat(http.get(url).await().body()).isEqualTo("hello");
    }
}
