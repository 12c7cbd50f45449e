package dev.gyre.vertx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Promise;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** {@code .ci/oldest} runs this on Vert.x 4, and names its version in {@code OLD_VERSION}. */
class TooOldVertxCheck {
    private static final String VERSIONS =
            " needs Vert.x 5.0.0 or later, but found " + System.getenv("OLD_VERSION") + ".";

    private final Vertx vertx = Vertx.vertx();
    private final Context context = vertx.getOrCreateContext();

    @AfterEach
    void close() throws Exception {
        VertxPromises.from(vertx.close()).await();
    }

    @Test
    void theHostNamesTheVersionNeededAndTheOneFound() {
        assertThatThrownBy(() -> new VertxHost(context))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("VertxHost" + VERSIONS);
        assertThatThrownBy(() -> VertxHost.loopOf(context))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("VertxHost" + VERSIONS);
    }

    @Test
    void theTransportNamesTheVersionNeededAndTheOneFound() throws Exception {
        // Its return type is another in Vert.x 5, against which this is compiled.
        HttpClient client =
                (HttpClient) Vertx.class.getMethod("createHttpClient").invoke(vertx);

        assertThatThrownBy(() -> new VertxTransport(client))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("VertxTransport" + VERSIONS);
    }

    @Test
    void futuresAreStillConverted() throws Exception {
        io.vertx.core.Promise<String> pending = io.vertx.core.Promise.promise();

        String result = Async.run(() -> {
            Promise<String> there = VertxPromises.from(pending.future());
            Promise<String> andBack = VertxPromises.from(VertxPromises.toFuture(there, context));
            pending.tryComplete("done");
            return andBack.await();
        });

        assertThat(result).isEqualTo("done");
    }
}
