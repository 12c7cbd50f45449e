package dev.gyre.http;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests that code in {@code uncancellable} makes while its loop closes, to a real server. */
class CleanUpRequestTest {
    private final List<Throwable> reported = new CopyOnWriteArrayList<>();
    private final CompletableFuture<String> arrived = new CompletableFuture<>();
    private final CompletableFuture<String> closing = new CompletableFuture<>();
    private HttpServer server;

    @AutoClose
    private final Http http = Http.create();

    @AutoClose
    private final EventLoop loop = EventLoop.builder()
            .onUnhandled(reported::add)
            .closeTimeout(ofSeconds(30))
            .start();

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            arrived.complete("arrived");
            closing.join();
            exchange.getResponseHeaders().add("Location", "/lease");
            if (exchange.getRequestURI().getPath().equals("/stalls")) {
                exchange.sendResponseHeaders(307, 0);
                exchange.getResponseBody().write(0);
                exchange.getResponseBody().flush();
            } else {
                exchange.sendResponseHeaders(307, -1);
                exchange.close();
            }
        });
        server.createContext("/lease", exchange -> {
            exchange.sendResponseHeaders(202, -1);
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() {
        closing.complete("over");
        server.stop(0);
        assertThat(reported).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/moved", "/stalls"})
    void oneThatStartsDuringTheCloseFollowsItsRedirect(String path) throws Exception {
        Promise<Integer> status = loop.async(() -> {
            assertThatThrownBy(() -> Async.sleep(ofDays(1))).isInstanceOf(CancellationException.class);
            closing.complete("closing");
            return Async.uncancellable(() -> statusOf(path));
        });
        loop.async(() -> loop.idle().await()).await();

        loop.close();

        assertThat(status.await()).isEqualTo(202);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void oneThatIsUnderWayGoesOnWhileOthersAreCancelled() throws Exception {
        Promise<Integer> status = loop.async(() -> Async.uncancellable(() -> statusOf("/moved")));
        arrived.get();
        Promise<?> other =
                loop.submit(() -> List.of(http.get(urlOf("/moved")))).await().get(0);
        other.always(() -> closing.complete("closing"));

        loop.close();

        assertThat(status.await()).isEqualTo(202);
        assertThatThrownBy(other::await).isInstanceOf(CancellationException.class);
    }

    private int statusOf(String path) throws Exception {
        return http.get(urlOf(path)).await().statusCode();
    }

    private String urlOf(String path) {
        return "http://127.0.0.1:" + server.getAddress().getPort() + path;
    }
}
