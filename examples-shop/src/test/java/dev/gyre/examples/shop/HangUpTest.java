package dev.gyre.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gyre.jdbc.testing.Postgres;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** The shop on PostgreSQL, where neither a query nor a back end would ever answer. So only a cancel frees anything. */
@Tag("slow")
class HangUpTest {
    private static final int CUSTOMERS = 40;
    private static final int VISITS = 4;
    private static final List<String> REQUESTS = List.of("GET /products/1", "GET /orders", "POST /orders/2");
    private static final String BUSY_SESSIONS =
            "select count(*) from pg_stat_activity where state <> 'idle'" + " and application_name = 'shop'";

    @Test
    void afterClientsHangUpAtRandomNoTaskConnectionOrQueryIsLeft(
            @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path directory) throws Exception {
        assumeTrue(Postgres.shared().isPresent(), "PostgreSQL is not installed");
        String url = Postgres.shared().orElseThrow().url();
        try (ShopProcess shop = new ShopProcess(
                        directory,
                        "--spring.datasource.url=" + url + "&ApplicationName=shop",
                        "--server.tomcat.mbeanregistry.enabled=true",
                        "--management.metrics.observations.include-active-long-task-timer=true",
                        "--shop.deadline=500ms",
                        "--shop.latency=1h",
                        "--gyre.http.timeout=1h");
                Connection observer = DriverManager.getConnection(url);
                Connection locker = DriverManager.getConnection(url);
                Statement lock = locker.createStatement()) {
            int port = shop.awaitPort();
            Customer admin = new Customer(port, CUSTOMERS);

            // An order that misses its deadline has inserted its row by then.
            assertThat(admin.ask("POST /orders/1").status()).isEqualTo(504);
            assertThat(count(observer, "select count(*) from orders")).isZero();

            locker.setAutoCommit(false);
            lock.execute("lock table products, orders");
            AtomicBoolean backEndsWereAsked = new AtomicBoolean(!OS.LINUX.isCurrentOs());
            List<Integer> mostBusy = Customer.together(CUSTOMERS, number -> () -> {
                Random random = new Random(number);
                int most = 0;
                for (int visit = 0; visit < VISITS; visit++) {
                    String request = REQUESTS.get(random.nextInt(REQUESTS.size()));
                    try (Socket socket = new Customer(port, number).send(request, "visit-" + number + "-" + visit)) {
                        socket.setSoLinger(random.nextBoolean(), 0); // a reset, or an orderly close
                        Thread.sleep(20 + random.nextInt(600));
                        most = Math.max(most, count(observer, BUSY_SESSIONS));
                        if (!backEndsWereAsked.get() && shop.connectionsToItself() > 0) {
                            backEndsWereAsked.set(true);
                        }
                    }
                }
                return most;
            });
            assertThat(mostBusy).as("queries were waiting").anyMatch(busy -> busy > 0);
            assertThat(backEndsWereAsked).isTrue();

            // Tomcat counts the connection that asks, and the one that it is ready to accept next.
            shop.await(() -> meter(admin, "tomcat.connections.current") <= 2 && liveTasks(admin) == 0);
            shop.await(() -> count(observer, BUSY_SESSIONS) == 0);
            assertThat(meter(admin, "hikaricp.connections.active")).isZero();
            assertThat(meter(admin, "hikaricp.connections.pending")).isZero();
            assertThat(meter(admin, "http.client.requests.active")).isZero();
            assertThat(meter(admin, "http.client.requests?tag=status:CANCELLED"))
                    .isPositive();
            if (OS.LINUX.isCurrentOs()) {
                shop.await(() -> shop.connectionsToItself() == 0);
            }
            assertThat(meter(admin, "gyre.unhandled")).isZero();
            assertThat(shop.log()).doesNotContain("marked as broken");

            locker.rollback();
            assertThat(admin.ask("GET /orders").json().get("orders")).hasToString("[]");
            assertThat(count(observer, "select count(*) from orders")).isZero();
        }
    }

    private static int liveTasks(Customer admin) throws IOException {
        return admin.ask("GET /actuator/gyre").json().get("liveTasks").asInt();
    }

    /** Gives a gauge's value, a timer's count, or the number of things in flight. */
    private static double meter(Customer admin, String name) throws IOException {
        for (JsonNode reading :
                admin.ask("GET /actuator/metrics/" + name).json().get("measurements")) {
            if (List.of("VALUE", "COUNT", "ACTIVE_TASKS")
                    .contains(reading.get("statistic").asString())) {
                return reading.get("value").asDouble();
            }
        }
        throw new AssertionError(name + " has no reading");
    }

    private static int count(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            rows.next();
            return rows.getInt(1);
        }
    }
}
