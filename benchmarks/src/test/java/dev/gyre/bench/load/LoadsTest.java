package dev.gyre.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoadsTest {
    private final Vertx vertx = Vertx.vertx();
    private final AtomicInteger requests = new AtomicInteger();

    @AfterEach
    void close() {
        vertx.close().await();
    }

    @Test
    void aRequestThatWaitsForItsConnectionIsLateFromWhenItWasDue() throws Exception {
        URI url = serve(response -> response.end("right"));

        // All are due within a nanosecond, so each waits for all before it.
        assertThat(FixedRate.run(url, "right", 1, Integer.MAX_VALUE, 50))
                .hasSize(50)
                .isSorted();
    }

    @Test
    void aReplyMayComeInParts() throws Exception {
        URI url = serve(response -> {
            response.putHeader("Content-Length", "5").write("ri");
            vertx.setTimer(1, timer -> response.end("ght"));
        });

        assertThat(FixedRate.run(url, "right", 4, 1_000, 8)).hasSize(8);
    }

    @Test
    void oneWrongReplyFailsEitherLoad(@TempDir Path folder) {
        URI url = serve(response -> response.end(requests.incrementAndGet() == 3 ? "wrong" : "right"));

        assertThatThrownBy(() -> FixedRate.run(url, "right", 1, 1_000, 8)).hasMessageEndingWith("wrong");
        requests.set(2);
        assertThatThrownBy(() -> new Wrk(folder).run(url, "right", 1, 1)).hasMessageContaining("wrong 1 200 wrong");
    }

    @Test
    void soDoesAnErrorOrAClosedConnection() {
        URI failing = serve(response -> response.setStatusCode(500).end("right"));
        URI closing = serve(HttpServerResponse::reset);

        assertThatThrownBy(() -> FixedRate.run(failing, "right", 1, 1_000, 8)).hasMessageContaining("HTTP/1.1 500");
        assertThatThrownBy(() -> FixedRate.run(closing, "right", 1, 1_000, 8)).hasMessageContaining("was closed");
    }

    @Test
    void p99IsExceededByOneInAHundred() {
        assertThat(FixedRate.p99(LongStream.range(0, 1_000).map(i -> 1_000 - i).toArray()))
                .isEqualTo(990);
        assertThat(FixedRate.p99(new long[] {2, 1})).isEqualTo(2);
    }

    private URI serve(Handler<HttpServerResponse> answer) {
        int port = vertx.createHttpServer()
                .requestHandler(request -> answer.handle(request.response()))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        return URI.create("http://127.0.0.1:" + port + "/");
    }
}
