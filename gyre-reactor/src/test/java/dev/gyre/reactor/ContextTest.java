package dev.gyre.reactor;

import static dev.gyre.reactor.ReactorPromises.mono;
import static org.assertj.core.api.Assertions.assertThat;

import brave.Tracing;
import brave.context.slf4j.MDCScopeDecorator;
import brave.propagation.ThreadLocalCurrentTraceContext;
import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor;
import io.micrometer.tracing.brave.bridge.BraveCurrentTraceContext;
import io.micrometer.tracing.brave.bridge.BraveTracer;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

class ContextTest {
    private static final Mono<String> USER =
            Mono.deferContextual(context -> Mono.just(context.getOrDefault("user", "nobody")));

    @RegisterExtension
    final Reports reports = new Reports();

    @AfterEach
    void tidyUp() {
        Hooks.disableAutomaticContextPropagation();
        MDC.clear();
    }

    private static void propagate(boolean automatically) {
        if (automatically) {
            Hooks.enableAutomaticContextPropagation();
        }
    }

    @Test
    void anAwaitedMonoSeesTheSubscribersContext() {
        Mono<String> user = Mono.deferContextual(context -> Mono.just(context.get("user")));
        Mono<String> greeting = ReactorPromises.mono(() -> {
            String name = ReactorPromises.from(user).await();
            return "Hello, " + name;
        });
        String text = greeting.contextWrite(Context.of("user", "Ann")).block();

        assertThat(text).isEqualTo("Hello, Ann");
    }

    @Test
    void soDoesOneInAnyWorkThatTheTaskStartsAndUsersDoNotMix() {
        Mono<List<String>> everywhere = mono(() -> List.of(
                Async.scope(scope ->
                        scope.async(() -> ReactorPromises.from(USER).await()).await()),
                Async.map(List.of(1), item -> ReactorPromises.from(USER).await())
                        .await()
                        .get(0),
                EventLoop.current()
                        .delay(Duration.ofMillis(1))
                        .thenCompose(none -> ReactorPromises.from(USER))
                        .await(),
                Async.blocking(() -> ReactorPromises.from(USER).await()).await(),
                Async.offLoop(() -> ReactorPromises.from(USER).await()),
                ReactorPromises.from(mono(() -> ReactorPromises.from(USER).await()))
                        .await()));

        var seen = Flux.range(0, 100)
                .flatMap(i -> {
                    String user = i % 4 == 0 ? "nobody" : "user-" + i;
                    return everywhere
                            .contextWrite(i % 4 == 0 ? Context.empty() : Context.of("user", user))
                            .map(sights -> Map.entry(user, sights));
                })
                .collectList()
                .block();

        assertThat(seen)
                .hasSize(100)
                .allSatisfy(each -> assertThat(each.getValue()).containsOnly(each.getKey()));
    }

    @Test
    void workFromOutsideHasNoContextThoughASubscribersTaskRunsItsLoop() {
        try (EventLoop loop = EventLoop.create()) {
            Promise<String> outsiders = loop.idle().thenCompose(none -> ReactorPromises.from(USER));

            Mono<List<String>> both = mono(() -> List.of(
                    Async.offLoop(() -> outsiders.await()),
                    ReactorPromises.from(USER).await()));

            assertThat(both.contextWrite(Context.of("user", "ann")).block()).containsExactly("nobody", "ann");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theMdcInTheContextIsThatOfTheTaskAndItsChildren(boolean automatically) {
        propagate(automatically);
        Mono<List<String>> logged = mono(() ->
                List.of(MDC.get("user"), Async.async(() -> MDC.get("user")).await()));

        assertThat(logged.contextWrite(Context.of("cp.slf4j", Map.of("user", "ann")))
                        .block())
                .containsOnly("ann");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTasksMdcIsCapturedForTheMonoThatItAwaits(boolean automatically) throws Exception {
        propagate(automatically);
        // handle() restores thread locals in either mode.
        Mono<String> logged = Mono.delay(Duration.ofMillis(1)).handle((tick, sink) -> sink.next("" + MDC.get("user")));
        Mono<String> task = mono(() -> {
            MDC.put("user", "bob");
            return ReactorPromises.from(logged).await();
        });

        assertThat(task.contextWrite(Context.of("cp.slf4j", Map.of("user", "ann")))
                        .block())
                .isEqualTo("bob");
    }

    @Test
    void theSubscribingThreadsLocalsReachTheTaskOnlyIfTheyAreCaptured() {
        Mono<String> logged = mono(
                () -> MDC.get("user") + " " + Async.async(() -> MDC.get("user")).await());
        MDC.put("user", "ann");

        assertThat(logged.block()).isEqualTo("null null");
        assertThat(logged.contextCapture().block()).isEqualTo("ann ann");
        assertThat(MDC.get("user")).isEqualTo("ann");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theTraceIdThatATracerPutsInTheMdcStaysThere(boolean automatically) {
        propagate(automatically);
        var spans = ThreadLocalCurrentTraceContext.newBuilder()
                .addScopeDecorator(MDCScopeDecorator.get())
                .build();
        try (Tracing brave = Tracing.newBuilder().currentTraceContext(spans).build()) {
            var tracer = new BraveTracer(brave.tracer(), new BraveCurrentTraceContext(spans));
            ObservationRegistry observations = ObservationRegistry.create();
            observations.observationConfig().observationHandler(new DefaultTracingObservationHandler(tracer));
            Observation request = Observation.start("request", observations);
            String id = request.scoped(() -> MDC.get("traceId"));
            Mono<String> operator =
                    Mono.delay(Duration.ofMillis(1)).handle((tick, sink) -> sink.next("" + MDC.get("traceId")));
            Mono<String> task = mono(() -> "" + MDC.get("traceId"));
            Mono<String> child =
                    mono(() -> "" + Async.blocking(() -> MDC.get("traceId")).await());

            Context withEntries = Context.of("cp.slf4j", Map.of("user", "ann"));

            var seen = Flux.concat(
                            operator, task, child, operator.contextWrite(withEntries), child.contextWrite(withEntries))
                    .contextWrite(Context.of(ObservationThreadLocalAccessor.KEY, request))
                    .collectList()
                    .block();
            String untraced = request.scoped(
                    () -> task.contextWrite(all -> Context.empty()).block());

            assertThat(id).isNotEmpty();
            assertThat(seen).containsExactly(id, id, id, id, id);
            assertThat(untraced).isEqualTo("null");
        }
    }
}
