package dev.gyre.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** The code of docs/coming-from.md. */
class ComingFromDocTest {
    @Test
    void futuresConvertBothWays() throws Exception {
        CompletableFuture<Integer> future = CompletableFuture.completedFuture(41);

        Promise<Integer> promise = Promise.from(future).then(n -> n + 1);
        CompletableFuture<Integer> back = promise.toCompletableFuture();

        assertThat(back.get()).isEqualTo(42);
    }

    @Test
    void aLambdaStandsInForAnOverloadedMethodReference() throws Exception {
        Future<String> future = CompletableFuture.completedFuture("ready");
        Async.run(() -> {
            String value = Async.offLoop(() -> future.get());

            assertThat(value).isEqualTo("ready");
        });
    }

    @Test
    void anAsyncFunctionIsAMethodThatStartsATask() throws Exception {
        assertThat(Async.run(() -> greet(Promise.resolved("Ada")).await())).isEqualTo("Hello, Ada");
    }

    @Test
    void aSharedPromiseOutlivesATimeout() throws Exception {
        Async.run(() -> {
            CompletableFuture<String> download = new CompletableFuture<>();

            Promise<String> config = Promise.from(download).shared();
            String first = config.timeout(Duration.ofMillis(10))
                    .otherwise(TimeoutException.class, e -> "defaults")
                    .await();

            assertThat(first).isEqualTo("defaults");
            assertThat(download.complete("loaded")).isTrue();
            assertThat(config.await()).isEqualTo("loaded");
        });
    }

    Promise<String> greet(Promise<String> name) {
        return Async.async(() -> "Hello, " + name.await());
    }
}
