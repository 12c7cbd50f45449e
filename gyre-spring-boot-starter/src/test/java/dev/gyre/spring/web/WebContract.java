package dev.gyre.spring.web;

import static dev.gyre.spring.support.Service.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.spring.support.Service;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/** What holds on every web stack. One service serves all the tests, and the last shuts it down. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class WebContract {
    static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
    static final String TRACE_PARENT = "00-" + TRACE + "-b7ad6b7169203331-01";
    private static final String TOM = "{\"kind\":\"cat\",\"name\":\"Tom\"}";

    Service service;

    abstract Service start();

    @BeforeAll
    void startTheService() {
        service = start();
    }

    @AfterAll
    void stopTheService() {
        service.close();
    }

    final void given(Callable<Promise<?>> controller) {
        service.bean(Promises.class).given = controller;
    }

    /** A task that only a cancel ends. */
    static final class Endless {
        final CompletableFuture<Void> started = new CompletableFuture<>();
        final CompletableFuture<Throwable> ended = new CompletableFuture<>();

        void run() {
            try {
                started.complete(null);
                Async.sleep(Duration.ofDays(1));
            } catch (CancellationException cancelled) {
                ended.complete(cancelled);
                throw cancelled;
            }
        }
    }

    @Test
    void aPromiseThatWasStartedOutsideAnyLoopGivesItsValue() throws Exception {
        assertThat(service.get("/shared").body()).isEqualTo("hello");
    }

    @Test
    void aPromiseOfTheGroupGoesThroughTheConverters() throws Exception {
        HttpResponse<String> response = service.get("/group");

        assertThat(response.body()).isEqualTo(TOM);
        assertThat(response.headers().firstValue("Content-Type")).contains("application/json");
    }

    @Test
    void aPromiseThatHasSettledAlreadyGivesItsValue() throws Exception {
        given(() -> Promise.resolved("at once"));

        assertThat(service.get("/given").body()).isEqualTo("at once");
    }

    @Test
    void convertersSeeTheDeclaredGenericType() throws Exception {
        // Given only ArrayList, Jackson leaves out each pet's kind.
        assertThat(service.get("/pets").body()).isEqualTo("[" + TOM + "]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/entity", "/inside-entity"})
    void aResponseEntitySetsTheStatusAndHeadersOnEitherSideOfThePromise(String path) throws Exception {
        HttpResponse<String> response = service.get(path);

        assertThat(response.statusCode()).isEqualTo(201);
        assertThat(response.headers().allValues("Mood")).containsExactly("calm");
        assertThat(response.body()).isEqualTo("[" + TOM + "]");
    }

    @Test
    void aPromiseOfNothingGivesTheMethodsStatusAndNoBody() throws Exception {
        HttpResponse<String> response = service.get("/void");

        assertThat(response.statusCode()).isEqualTo(202);
        assertThat(response.body()).isEmpty();
    }

    @Test
    void aFailureReachesItsExceptionHandlerAndIsNotReportedAsUnhandled() throws Exception {
        EventLoop loop = EventLoop.start();
        try (loop) {
            given(() -> loop.async(() -> {
                throw new FileNotFoundException("hat");
            }));

            HttpResponse<String> response = service.get("/given");

            assertThat(response.statusCode()).isEqualTo(404);
            assertThat(response.body()).isEqualTo("no hat");
        }
        assertThat(loop.unhandledFailures()).isZero();
    }

    @Test
    void aFailureKeepsItsOwnStatus() throws Exception {
        given(() -> Promise.rejected(new ResponseStatusException(HttpStatus.GONE)));

        assertThat(service.get("/given").statusCode()).isEqualTo(410);
    }

    static Stream<Exception> lostConnections() {
        return Stream.of(
                new IOException("GET failed", new EOFException("EOF reached while reading")),
                new IOException("GET failed", new SocketException("Connection reset by peer")),
                new UncheckedIOException(new IOException("Broken pipe")));
    }

    @ParameterizedTest
    @MethodSource("lostConnections")
    void aBackEndThatHangsUpIsNotTakenForTheClientLeaving(Exception failure) throws Exception {
        given(() -> Promise.rejected(failure));

        assertThat(service.get("/given").statusCode()).isEqualTo(500);
    }

    @Test
    void anExceptionHandlerMayReturnAPromiseToo() throws Exception {
        given(() -> Promise.rejected(new ArithmeticException()));

        HttpResponse<String> response = service.get("/given");

        assertThat(response.statusCode()).isEqualTo(409);
        assertThat(response.body()).isEqualTo("[" + TOM + "]");
    }

    @Test
    void theHttpBeanContinuesTheRequestsTraceAndIsMeasured() throws Exception {
        String sent = service.get("/trace", "traceparent", TRACE_PARENT).body();

        assertThat(sent).matches("\\[00-" + TRACE + "-\\p{XDigit}{16}-01]").doesNotContain(TRACE_PARENT);
        assertThat(service.bean(MeterRegistry.class)
                        .get("http.client.requests")
                        .tags("status", "200", "client.name", "127.0.0.1")
                        .timer()
                        .count())
                .isPositive();
    }

    @Test
    void theEndpointAndTheMetersShowALiveTask() throws Exception {
        Endless endless = new Endless();
        Promise<Void> task = service.bean(LoopGroup.class).next().async("restock", endless::run);
        endless.started.get();

        assertThat(service.get("/actuator/gyre", "Accept", "application/json").body())
                .contains("\"mode\":", "\"loops\":[", "restock", "WebContract.java");
        assertThat(service.get("/actuator/gyre", "Accept", "text/plain").body())
                .contains("restock")
                .doesNotContain("{");
        assertThat(service.bean(MeterRegistry.class).get("gyre.tasks").gauge().value())
                .isPositive();
        task.cancel();
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aRequestThatWasAcceptedCanStillUseTheGroupDuringShutdown() throws Exception {
        LoopGroup loops = service.bean(LoopGroup.class);
        CompletableFuture<Void> accepted = new CompletableFuture<>();
        CompletableFuture<Void> shuttingDown = new CompletableFuture<>();
        given(() -> Async.async(() -> {
            accepted.complete(null);
            Promise.from(shuttingDown).await();
            return loops.next().async(() -> "served").await();
        }));
        CompletableFuture<HttpResponse<String>> response = service.send(service.request("/given"));
        accepted.get();

        Thread closing = new Thread(service::close);
        closing.start();
        eventually(this::refusesConnections);
        shuttingDown.complete(null);

        assertThat(response.get().body()).isEqualTo("served");
        closing.join();
        assertThat(loops.next().dump()).contains("closed");
    }

    private boolean refusesConnections() {
        try (Socket socket = new Socket("127.0.0.1", service.port())) {
            return false;
        } catch (IOException refused) {
            return true;
        }
    }
}
