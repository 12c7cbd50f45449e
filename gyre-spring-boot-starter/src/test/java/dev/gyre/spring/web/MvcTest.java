package dev.gyre.spring.web;

import static dev.gyre.spring.support.Service.ADA;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.jdbc.CancellableDataSource;
import dev.gyre.spring.support.Service;
import dev.gyre.stream.AsyncStream;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.http.HttpServletRequest;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.apache.catalina.startup.Tomcat;
import org.apache.coyote.AbstractProtocol;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.context.request.async.AsyncWebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.DeferredResultProcessingInterceptor;
import org.springframework.web.context.request.async.WebAsyncUtils;

/** Spring MVC on Tomcat's platform threads. */
class MvcTest extends StreamContract {
    private static final String CONTEXT = "ada " + TRACE + " 7 red hat fr";

    boolean virtualThreads() {
        return false;
    }

    @Override
    Service start() {
        return new Service(
                WebApplicationType.SERVLET,
                MvcApplication.class,
                "spring.threads.virtual.enabled=" + virtualThreads(),
                "gyre.jdbc.cancellable=true",
                "spring.datasource.hikari.maximum-pool-size=3",
                "management.endpoint.health.show-details=always",
                "spring.lifecycle.timeout-per-shutdown-phase=1h",
                HEARTBEAT,
                SHUTDOWN_GRACE);
    }

    @Override
    OptionalInt requestsSetAside() throws Exception {
        Object server = service.webServer();
        Tomcat tomcat = (Tomcat) server.getClass().getMethod("getTomcat").invoke(server);
        var protocol = (AbstractProtocol<?>) tomcat.getConnector().getProtocolHandler();
        return OptionalInt.of(protocol.getWaitingProcessorCount());
    }

    @Override
    String user() {
        return SecurityContextHolder.getContext().getAuthentication().getName();
    }

    @Test
    void theServiceIsTheKindThatTheRunAsksFor() throws Exception {
        MvcApplication.TASK.set(() -> Thread.currentThread().toString());

        assertThat(service.get("/run").body().startsWith("VirtualThread")).isEqualTo(virtualThreads());
        assertThat(ClassUtils.isPresent("reactor.core.publisher.Mono", null))
                .isEqualTo(!Boolean.getBoolean("withoutReactor"));
        assertThat(SpringBootVersion.getVersion()).startsWith(System.getProperty("spring-boot.version", "4."));
    }

    @Test
    void theManualsPageAsksTheBackEndsAndTheDatabase() throws Exception {
        assertThat(service.get("/prices/hat").body()).isEqualTo("/prices/hat");
        assertThat(service.get("/products/hat").body())
                .isEqualTo("{\"name\":\"Top hat\",\"price\":\"/prices/hat\",\"stock\":\"/stocks/hat\"}");
    }

    @Test
    void theManualsOrderCommitsOrRollsBackAsAWhole() throws Exception {
        assertThat(service.post("/orders/hat").statusCode()).isEqualTo(200);
        assertThat(service.post("/orders/broken").statusCode()).isEqualTo(500);

        assertThat(service.bean(JdbcTemplate.class).queryForList("select price from orders", String.class))
                .containsExactly("/prices/hat");
    }

    @Test
    void theControllersOwnTaskIsInItsTransactionAndAChildIsNot() throws Exception {
        JdbcTemplate jdbc = service.bean(JdbcTemplate.class);
        jdbc.execute("create table drafts (id int)");
        MvcApplication.TASK.set(() -> {
            Async.offLoop(() -> jdbc.update("insert into drafts values (1)"));
            String child = Async.async(() -> Async.offLoop(() -> drafts(jdbc))).await();
            return List.of(Async.offLoop(() -> drafts(jdbc)), child);
        });

        assertThat(service.get("/transaction").body()).isEqualTo("[\"1 true\",\"0 false\"]");
        assertThat(drafts(jdbc)).isEqualTo("1 false");
    }

    private static String drafts(JdbcTemplate jdbc) {
        return jdbc.queryForObject("select count(*) from drafts", Integer.class) + " "
                + TransactionSynchronizationManager.isActualTransactionActive();
    }

    @Test
    void aDeadlineStopsTheTransactionsStatementAndRollsItBack() throws Exception {
        JdbcTemplate jdbc = service.bean(JdbcTemplate.class);
        jdbc.execute("create table attempts (id int)");
        MvcApplication.TASK.set(() -> {
            Async.offLoop(() -> jdbc.update("insert into attempts values (1)"));
            return Async.timeout(
                            Duration.ofMillis(100),
                            () -> Async.offLoop(() -> jdbc.queryForObject(
                                    "select sum(rand()) from system_range(1, 1000000000000)", Double.class)))
                    .toString();
        });

        assertThat(service.get("/transaction").statusCode()).isEqualTo(500);
        assertThat(jdbc.queryForObject("select count(*) from attempts", Integer.class))
                .isZero();
    }

    @Test
    void aCancellableDataSourceKeepsItsSettingsMetricsAndHealth() throws Exception {
        DataSource source = service.bean(DataSource.class);
        MeterRegistry meters = service.bean(MeterRegistry.class);

        assertThat(source).isInstanceOf(CancellableDataSource.class);
        assertThat(source.unwrap(HikariDataSource.class).getMaximumPoolSize()).isEqualTo(3);
        try (Connection held = source.getConnection()) {
            assertThat(meters.get("jdbc.connections.active").gauge().value()).isEqualTo(1);
            assertThat(meters.get("hikaricp.connections.max").gauge().value()).isEqualTo(3);
        }
        assertThat(service.get("/actuator/health").body())
                .contains("\"database\":\"H2\"")
                .doesNotContain("DOWN");
    }

    @Test
    void tasksAndBlockingCallsOfAsyncRunHaveTheRequestsContext() throws Exception {
        MvcApplication.TASK.set(() -> {
            markRequest();
            try {
                return Async.async(MvcTest::context).await() + "|"
                        + Async.blocking(MvcTest::context).await();
            } finally {
                MDC.remove("order");
            }
        });

        assertThat(getAsAda("/run")).isEqualTo(CONTEXT + "|" + CONTEXT);
    }

    @Test
    void aReturnedTaskHasTheRequestsContextAfterTheControllerHasReturned() throws Exception {
        LoopGroup loops = service.bean(LoopGroup.class);
        given(() -> {
            markRequest();
            CompletableFuture<Void> returned = new CompletableFuture<>();
            attributes()
                    .registerDestructionCallback(
                            "returned", () -> returned.complete(null), RequestAttributes.SCOPE_REQUEST);
            try {
                return loops.next().async(() -> {
                    Promise.from(returned).await();
                    return Async.async(MvcTest::context).await();
                });
            } finally {
                MDC.remove("order");
            }
        });

        assertThat(getAsAda("/given")).isEqualTo(CONTEXT);
    }

    @Test
    void aStreamHasItsRequestWhichHasNoTimeout() throws Exception {
        service.bean(Streams.class).given = AsyncStream.<Long>generate(
                out -> out.emit(attributes().getRequest().getAsyncContext().getTimeout()));

        assertThat(service.get("/streams/given").body()).isEqualTo("-1\n");
    }

    private String getAsAda(String path) throws Exception {
        return service.send(service.request(path, "Authorization", ADA)
                        .headers("traceparent", TRACE_PARENT, "Colour", "red", "Accept-Language", "fr"))
                .get()
                .body();
    }

    private static void markRequest() {
        MDC.put("order", "7");
        attributes().setAttribute("item", "hat", RequestAttributes.SCOPE_REQUEST);
    }

    private static String context() {
        return String.join(
                " ",
                SecurityContextHolder.getContext().getAuthentication().getName(),
                MDC.get("traceId"),
                MDC.get("order"),
                attributes().getRequest().getHeader("Colour"),
                (String) attributes().getAttribute("item", RequestAttributes.SCOPE_REQUEST),
                LocaleContextHolder.getLocale().toString());
    }

    private static ServletRequestAttributes attributes() {
        return (ServletRequestAttributes) RequestContextHolder.currentRequestAttributes();
    }

    @Test
    void aRequestThatTimesOutCancelsItsTaskAndAnswers503() throws Exception {
        Endless endless = new Endless();
        EventLoop loop = EventLoop.start();
        try (loop) {
            given(() -> {
                shortenTheTimeout(attributes().getRequest());
                Promise<Void> task = loop.async(endless::run);
                endless.started.get();
                return task;
            });

            assertThat(service.get("/given").statusCode()).isEqualTo(503);
            assertThat(endless.ended.get()).isInstanceOf(CancellationException.class);
        }
        assertThat(loop.unhandledFailures()).isZero();
    }

    /** For this request alone, so that no other test races with a short timeout. */
    private static void shortenTheTimeout(HttpServletRequest request) {
        WebAsyncUtils.getAsyncManager(request)
                .registerDeferredResultInterceptors(new DeferredResultProcessingInterceptor() {
                    @Override
                    public <T> void beforeConcurrentHandling(NativeWebRequest web, DeferredResult<T> result) {
                        ((AsyncWebRequest) web).setTimeout(1L);
                    }
                });
    }

    @Test
    void aPromiseThatSomethingElseCancelsStillGetsAnAnswer() throws Exception {
        given(() -> {
            Promise<Void> cancelled = EventLoop.current().delay(Duration.ofDays(1));
            cancelled.cancel();
            return cancelled;
        });

        assertThat(service.get("/given").statusCode()).isEqualTo(500);
    }

    @Test
    void theEndpointShowsTheLoopOfARequest() throws Exception {
        CompletableFuture<Void> started = new CompletableFuture<>();
        CompletableFuture<String> release = new CompletableFuture<>();
        MvcApplication.TASK.set(() -> Async.async("checkout", () -> {
                    started.complete(null);
                    return Promise.from(release).await();
                })
                .await());
        CompletableFuture<HttpResponse<String>> response = service.send(service.request("/run"));
        started.get();

        assertThat(service.get("/actuator/gyre").body()).contains("checkout");
        release.complete("done");
        assertThat(response.get().body()).isEqualTo("done");
        assertThat(service.get("/actuator/gyre").body()).doesNotContain("checkout");
    }
}
