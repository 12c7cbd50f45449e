package dev.gyre.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.JsonNode;

/** The shop on its embedded database, in this JVM. */
class ShopTest {
    private static final int CUSTOMERS = 200;

    private static ConfigurableApplicationContext shop;
    private static int port;

    @BeforeAll
    static void open() throws Exception {
        shop = SpringApplication.run(
                Shop.class,
                "--server.port=0",
                "--server.tomcat.accept-count=" + CUSTOMERS,
                "--shop.deadline=1m",
                "--shop.latency=20ms",
                "--spring.main.banner-mode=off",
                "--logging.level.root=warn");
        port = Customer.warmUp(shop.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
    }

    @AfterAll
    static void close() {
        shop.close();
    }

    @Test
    void aPageHasTheAnswersOfTheDatabaseAndTheThreeBackEnds() throws Exception {
        JsonNode page = new Customer(port, 1000).ask("GET /products/2").json();

        assertThat(page.findValuesAsString("value")).containsExactly("Yo-yo", "500", "14", "3");
    }

    @Test
    void aChildTasksFailureReachesTheExceptionHandlers() throws Exception {
        assertThat(new Customer(port, 1001).ask("GET /products/9").status()).isEqualTo(404);
        assertThat(new Customer(port, 1001).ask("POST /orders/9").status()).isEqualTo(404);
    }

    @Test
    void anOrderShowsInTheHistoryWhichIsAPromiseAndNeedsNoReactor() throws Exception {
        Customer customer = new Customer(port, 1002);

        assertThat(customer.ask("POST /orders/3").status()).isEqualTo(201);

        assertThat(customer.ask("GET /orders").json().get("orders")).hasToString("[{\"product\":3,\"price\":750}]");
        assertThat(ClassUtils.isPresent("reactor.core.publisher.Mono", null)).isFalse();
    }

    @Test
    void concurrentCustomersNeverSeeAnothersUserMdcOrTrace() throws Exception {
        CyclicBarrier start = new CyclicBarrier(CUSTOMERS);

        List<Integer> checked = Customer.together(CUSTOMERS, number -> () -> {
            Customer customer = new Customer(port, number);
            start.await();
            JsonNode page = customer.ask("GET /products/1", "page" + number).json();
            JsonNode history = customer.ask("GET /orders", "history" + number).json();

            assertThat(page.findValuesAsString("traceSent").stream().filter(sent -> sent.startsWith("00-")))
                    .hasSize(3)
                    .allMatch(sent -> sent.startsWith("00-" + customer.trace()));
            return ownContexts(page, customer, "page" + number) + ownContexts(history, customer, "history" + number);
        });

        assertThat(checked).hasSize(CUSTOMERS).containsOnly(5);
    }

    private static int ownContexts(JsonNode answer, Customer customer, String request) {
        List<JsonNode> callers = answer.findValues("askedBy");
        for (JsonNode caller : callers) {
            assertThat(caller.valueStream().map(JsonNode::asString))
                    .containsExactly(customer.name(), request, customer.trace());
        }
        return callers.size();
    }
}
