package dev.gyre.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.gyre.Async;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.http.Transport;
import dev.gyre.okhttp.OkHttpTransport;
import dev.gyre.vertx.VertxTransport;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.dns.AddressResolverOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import okhttp3.OkHttpClient;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** URLs as people type them, over each real transport. The server answers with what it was asked. */
class TypedUrlsTest {
    private static HttpServer server;
    private static Vertx vertx;
    private static int port;

    @BeforeAll
    static void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            byte[] seen = (exchange.getRequestHeaders().getFirst("Host") + exchange.getRequestURI() + " "
                            + exchange.getRequestHeaders().getFirst("Authorization")
                            + new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                    .getBytes(UTF_8);
            boolean moved = exchange.getRequestURI().getPath().equals("/moved");
            exchange.getResponseHeaders()
                    .add("Location", exchange.getRequestURI().getQuery() + "");
            exchange.getResponseHeaders().add("Connection", "close");
            exchange.sendResponseHeaders(moved ? 302 : 200, seen.length);
            exchange.getResponseBody().write(seen);
            exchange.close();
        });
        server.start();
        port = server.getAddress().getPort();
        vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setAddressResolverOptions(
                        new AddressResolverOptions().setHostsValue(Buffer.buffer("127.0.0.1 log_store a-.1b"))));
    }

    @AfterAll
    static void stop() {
        server.stop(0);
        vertx.close().await();
    }

    private static Http over(String client) {
        return Http.using(
                switch (client) {
                    case "JDK" -> Transport.jdk(HttpClient.newHttpClient());
                    case "OkHttp" ->
                        new OkHttpTransport(new OkHttpClient.Builder()
                                .dns(name -> List.of(InetAddress.getLoopbackAddress()))
                                .build());
                    default -> new VertxTransport(vertx.createHttpClient());
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"JDK", "OkHttp", "Vert.x"})
    void aPastedUrlArrivesAsFromABrowser(String client) throws Exception {
        try (Http http = over(client)) {
            assertThat(http.get(" http://me:pw@127.1:" + port + "\\a/../Сад 100%?f=1|2#top\n")
                            .await()
                            .body())
                    .isEqualTo("127.0.0.1:" + port + "/%D0%A1%D0%B0%D0%B4%20100%25?f=1%7C2 Basic bWU6cHc=");
            assertThat(http.get("http://127.0.0.1:" + port + "/moved?\\a b|c")
                            .await()
                            .body())
                    .isEqualTo("127.0.0.1:" + port + "/a%20b%7Cc null");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"OkHttp", "Vert.x"})
    void aHostThatUriRefusesIsReached(String client) throws Exception {
        try (Http http = over(client)) {
            for (String host : List.of("log_store:" + port, "a-.1b:" + port)) {
                var post = Http.request("http://" + host + "/in").POST(BodyPublishers.ofString(" sent"));

                assertThat(http.send(post.build(), BodyHandlers.ofString())
                                .await()
                                .body())
                        .isEqualTo(host + "/in null sent");
                assertThat(http.get("http://me:pw@127.0.0.1:" + port + "/moved?//" + host)
                                .await()
                                .body())
                        .isEqualTo(host + "/ null");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"OkHttp", "Vert.x"})
    void suchAHostGivesLinesAndEventsToo(String client) throws Exception {
        try (Http http = over(client)) {
            var post = Http.request("http://log_store:" + port + "/in")
                    .POST(BodyPublishers.ofString("\ndata: a\n\n"))
                    .build();

            assertThat(Async.run(() -> http.lines(post).toList())).endsWith("data: a", "");
            assertThat(Async.run(() -> http.events(post).toList())).containsExactly(new ServerEvent("", "a", ""));
        }
    }

    @Test
    void theJdksClientNamesTheUnderscoreAndARemedy() {
        try (Http http = Http.create()) {
            assertThatThrownBy(http.get("http://me:secret@log_store:" + port)::await)
                    .isInstanceOf(IOException.class)
                    .hasMessageContainingAll("log_store", "underscore", "OkHttpTransport")
                    .hasMessageNotContaining("secret");
        }
    }
}
