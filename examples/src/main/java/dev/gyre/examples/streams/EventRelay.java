package dev.gyre.examples.streams;

import dev.gyre.Async;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.stream.AsyncStream;
import dev.gyre.vertx.VertxPromises;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.streams.ReadStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/**
 * Relays the prices among another server's events. Each client has a request of its own to that server, which goes at
 * the client's pace and is aborted when it leaves.
 */
public final class EventRelay {
    private EventRelay() {}

    public static void main(String[] args) throws Exception {
        Vertx vertx = Vertx.vertx();
        try (Http http = Http.create()) {
            HttpRequest exchange = serve(vertx, ticker());
            HttpRequest relay = serve(vertx, prices(http, exchange));
            Async.run(() -> http.events(relay).take(3).forEach(System.out::println));
        } finally {
            vertx.close().await();
        }
    }

    static AsyncStream<ServerEvent> prices(Http http, HttpRequest exchange) {
        return http.events(exchange).filter(event -> event.type().equals("price"));
    }

    /** Starts a server that runs {@code events} anew for each client, and gives a request to it. */
    static HttpRequest serve(Vertx vertx, AsyncStream<ServerEvent> events) {
        AsyncStream<Buffer> text = events.map(event -> Buffer.buffer("event: %s\nid: %s\ndata: %s\n\n"
                .formatted(event.type(), event.id(), event.data().replace("\n", "\ndata: "))));
        int port = vertx.createHttpServer()
                .requestHandler(request -> answer(request.response(), text, vertx))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port)).build();
    }

    private static void answer(HttpServerResponse response, AsyncStream<Buffer> text, Vertx vertx) {
        ReadStream<Buffer> body = VertxPromises.toReadStream(text, vertx.getOrCreateContext());
        response.putHeader("Content-Type", "text/event-stream").setChunked(true);
        response.closeHandler(closed -> body.handler(null));
        body.pipe().endOnFailure(false).to(response).onFailure(failure -> {
            response.reset();
            if (!(failure instanceof CancellationException) && !response.closed()) {
                System.err.println("A stream failed: " + failure);
            }
        });
    }

    /** Plays the other server. */
    private static AsyncStream<ServerEvent> ticker() {
        return AsyncStream.generate(out -> {
            for (int id = 1; ; id++) {
                out.emit(new ServerEvent(id % 2 == 0 ? "volume" : "price", "HAT " + (40 + id), String.valueOf(id)));
                Async.sleep(Duration.ofMillis(20));
            }
        });
    }
}
