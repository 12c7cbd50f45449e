package dev.gyre.spring.web;

import static dev.gyre.spring.support.Service.ADA;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.reactor.ReactorPromises;
import dev.gyre.spring.support.BackEnd;
import dev.gyre.spring.support.Service;
import dev.gyre.stream.AsyncStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportSelector;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.util.ClassUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

/** WebFlux on Reactor Netty. */
class WebFluxTest extends StreamContract {
    @EnableAutoConfiguration
    @Import({BackEnd.class, Promises.class, Streams.class, Monos.class, OnNetty.class, Departures.class})
    static class Application {
        @Bean
        SecurityWebFilterChain openToAll(ServerHttpSecurity security) {
            return security.httpBasic(Customizer.withDefaults())
                    .csrf(csrf -> csrf.disable())
                    .build();
        }
    }

    /** Boot would take Tomcat, which the other tests put on the path. */
    static class OnNetty implements ImportSelector {
        @Override
        public String[] selectImports(AnnotationMetadata importer) {
            String inBoot4 = "org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory";
            String inBoot3 = "org.springframework.boot.web.embedded.netty.NettyReactiveWebServerFactory";
            return new String[] {ClassUtils.isPresent(inBoot4, null) ? inBoot4 : inBoot3};
        }
    }

    @RestController
    static class Monos {
        private final Http http;
        private final String prices;

        Monos(Http http, BackEnd backEnd) {
            this.http = http;
            this.prices = backEnd.url() + "/prices/";
        }

        @GetMapping("/prices/{id}")
        Mono<String> price(@PathVariable String id) {
            return ReactorPromises.mono(() -> http.get(prices + id).await().body());
        }

        @GetMapping("/context")
        Mono<String> contextInAMono() {
            return ReactorPromises.mono(() -> Async.async(WebFluxTest::context).await());
        }

        @PostMapping("/length")
        Promise<Integer> length(@RequestBody Promise<String> body) {
            return body.then(String::length);
        }
    }

    @Override
    Service start() {
        return new Service(
                WebApplicationType.REACTIVE,
                Application.class,
                "spring.lifecycle.timeout-per-shutdown-phase=1h",
                HEARTBEAT,
                SHUTDOWN_GRACE);
    }

    @Override
    String user() throws Exception {
        return context().split(" ", 2)[0];
    }

    @AfterAll
    void leaveReactorAsItWas() {
        Hooks.disableAutomaticContextPropagation();
    }

    private static String context() throws Exception {
        String user = ReactorPromises.from(ReactiveSecurityContextHolder.getContext())
                .await()
                .getAuthentication()
                .getName();
        return user + " " + MDC.get("traceId");
    }

    private String getAsAda(String path) throws Exception {
        return service.send(service.request(path, "Authorization", ADA).header("traceparent", TRACE_PARENT))
                .get()
                .body();
    }

    @Test
    void theManualsMonoGivesItsValue() throws Exception {
        assertThat(service.get("/prices/hat").body()).isEqualTo("/prices/hat");
    }

    @Test
    void aReturnedTaskHasTheUserAndTheTrace() throws Exception {
        given(() -> service.bean(LoopGroup.class).next().async(WebFluxTest::context));

        assertThat(getAsAda("/given")).isEqualTo("ada " + TRACE);
    }

    @Test
    void aTaskInAMonoHasTheUserAndTheTrace() throws Exception {
        assertThat(getAsAda("/context")).isEqualTo("ada " + TRACE);
    }

    @RepeatedTest(20)
    void theControllerAndItsTaskKeepTheTraceInTheMdc() throws Exception {
        given(() -> {
            String inController = MDC.get("traceId");
            return Async.async(() -> inController + " " + MDC.get("traceId"));
        });

        assertThat(service.get("/given", "traceparent", TRACE_PARENT).body()).isEqualTo(TRACE + " " + TRACE);
    }

    @Test
    void aRequestsBodyMayBeAPromise() throws Exception {
        var request = service.request("/length").POST(HttpRequest.BodyPublishers.ofString("four"));

        assertThat(service.send(request).get().body()).isEqualTo("4");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/given", "/given-inside-entity"})
    void aClientThatLeavesCancelsTheTask(String path) throws Exception {
        Endless endless = new Endless();
        EventLoop loop = EventLoop.start();
        try (loop) {
            given(() -> loop.async(endless::run));
            try (Socket client = connectAndAsk(path)) {
                endless.started.get();
            }

            assertThat(endless.ended).succeedsWithin(Duration.ofSeconds(10));
        }
        assertThat(loop.unhandledFailures()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/given", "/given-inside-entity", "/given/1/2", "/given-inside-entity/1/2"})
    void aClientThatLeavesBeforeTheControllerReturnsCancelsTheTaskToo(String path) throws Exception {
        Endless endless = new Endless();
        CompletableFuture<Void> left = new CompletableFuture<>();
        service.bean(Departures.class).next = left;
        given(() -> {
            Promise<Void> task = Async.async(endless::run);
            left.get(); // Spring Security has moved the request off Netty's thread
            return task;
        });
        try (Socket client = connectAndAsk(path)) {
            endless.started.get();
        }

        assertThat(endless.ended).succeedsWithin(Duration.ofSeconds(10));
    }

    @Test
    void aClientThatLeavesStopsAStreamThatHasSentNothing() throws Exception {
        Endless endless = new Endless();
        service.bean(Streams.class).given = AsyncStream.generate(out -> endless.run());
        try (Socket client = connectAndAsk("/streams/given")) {
            endless.started.get();
        }

        assertThat(endless.ended).succeedsWithin(Duration.ofSeconds(10));
    }

    private Socket connectAndAsk(String path) throws IOException {
        Socket client = new Socket(InetAddress.getLoopbackAddress(), service.port());
        client.getOutputStream().write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n").getBytes(US_ASCII));
        return client;
    }

    /** Tells when a request's cancel has gone all the way up. */
    @Order(Ordered.HIGHEST_PRECEDENCE)
    static class Departures implements WebFilter {
        volatile CompletableFuture<Void> next = new CompletableFuture<>();

        @Override
        public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
            CompletableFuture<Void> left = next;
            return chain.filter(exchange).doFinally(signal -> left.complete(null));
        }
    }
}
