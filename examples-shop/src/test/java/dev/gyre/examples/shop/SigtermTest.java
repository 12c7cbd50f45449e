package dev.gyre.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
@DisabledOnOs(OS.WINDOWS)
class SigtermTest {
    private static final int CUSTOMERS = 100;
    private static final int ENDED_BY_SIGTERM = 128 + 15;
    private static final List<String> REQUESTS = List.of("GET /products/1", "GET /orders", "POST /orders/2");

    private final Map<String, Customer.Reply> replies = new ConcurrentHashMap<>();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyRequestThatWasAcceptedIsAnswered(
            boolean virtualThreads, @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path directory) throws Exception {
        try (ShopProcess shop = new ShopProcess(
                directory,
                "--spring.threads.virtual.enabled=" + virtualThreads,
                "--spring.datasource.hikari.maximum-pool-size=40",
                "--shop.deadline=1m",
                "--shop.latency=300ms")) {
            int port = shop.awaitPort();
            FutureTask<List<Void>> load = new FutureTask<>(() ->
                    Customer.together(CUSTOMERS, number -> () -> shopUntilRefused(new Customer(port, number))));
            new Thread(load).start();
            shop.await(() -> replies.size() >= 3 * CUSTOMERS || load.isDone());

            shop.process.destroy();
            int answeredBefore = replies.size();
            load.get();

            assertThat(shop.process.waitFor()).isEqualTo(ENDED_BY_SIGTERM);
            assertThat(replies.keySet()).containsExactlyInAnyOrderElementsOf(shop.accepted());
            assertThat(replies.size()).as("requests were under way").isGreaterThan(answeredBefore);
            assertThat(replies.values()).allSatisfy(reply -> {
                assertThat(reply.status()).as(reply.body()).isIn(200, 201);
                assertThat(reply.json().isObject()).isTrue();
            });
            assertThat(shop.log()).contains("Graceful shutdown complete").doesNotContain(" ERROR ", "drain-grace");
        }
    }

    private Void shopUntilRefused(Customer customer) {
        for (int visit = 0; ; visit++) {
            String id = "visit-" + customer.number() + "-" + visit;
            try {
                replies.put(id, customer.ask(REQUESTS.get((customer.number() + visit) % REQUESTS.size()), id));
            } catch (IOException refused) {
                return null;
            }
        }
    }
}
