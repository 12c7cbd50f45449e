package dev.gyre.examples.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.examples.Printed;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.stream.AsyncStream;
import io.vertx.core.Vertx;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class EventRelayTest {
    @Test
    void theProgramPrintsThreePrices() throws Exception {
        assertThat(Printed.by(() -> EventRelay.main(new String[0])))
                .containsExactly(
                        "ServerEvent[type=price, data=HAT 41, id=1]",
                        "ServerEvent[type=price, data=HAT 43, id=3]",
                        "ServerEvent[type=price, data=HAT 45, id=5]");
    }

    @Test
    void aClientThatLeavesStopsTheSilentProducerTwoServersAway() throws Exception {
        ServerEvent price = new ServerEvent("price", " two\nlines", "7");
        CompletableFuture<Void> stopped = new CompletableFuture<>();
        AsyncStream<ServerEvent> thenSilent = AsyncStream.generate(out -> {
            try {
                out.emit(price);
                Async.sleep(Duration.ofDays(1));
            } finally {
                stopped.complete(null);
            }
        });
        Vertx vertx = Vertx.vertx();
        try (Http http = Http.builder().silenceTimeout(Duration.ofDays(1)).build()) {
            HttpRequest relay = EventRelay.serve(vertx, EventRelay.prices(http, EventRelay.serve(vertx, thenSilent)));

            assertThat(Async.run(http.events(relay)::first)).contains(price);

            stopped.get();
        } finally {
            vertx.close().await();
        }
    }
}
