package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Thenable;
import dev.gyre.support.Mdc;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

class ContextTest {
    private static final ContextKey<String> REQUEST = ContextKey.named("request");

    /** A real library that keeps a request's context in a thread local. */
    enum Library {
        SLF4J {
            @Override
            EventLoop.Builder builder() {
                return EventLoop.builder().context(Mdc::capture);
            }

            @Override
            AutoCloseable enter(String request) {
                return MDC.putCloseable("request", request);
            }

            @Override
            String request() {
                return MDC.get("request");
            }
        },
        OPEN_TELEMETRY {
            @Override
            EventLoop.Builder builder() {
                return traced();
            }

            @Override
            @SuppressWarnings("MustBeClosedChecker")
            AutoCloseable enter(String request) {
                return Context.current().with(REQUEST, request).makeCurrent();
            }

            @Override
            String request() {
                return Context.current().get(REQUEST);
            }
        };

        abstract EventLoop.Builder builder();

        abstract AutoCloseable enter(String request);

        abstract String request();
    }

    private record Witness(Library library, Map<String, String> seen) {
        String note(String work) {
            return seen.merge(work, String.valueOf(library.request()), (old, now) -> old.equals(now) ? now : "mixed");
        }

        Thenable<String> thenable(String work) {
            return deferred -> deferred.resolve(note(work));
        }
    }

    @ParameterizedTest
    @EnumSource
    void eachRequestsContextFollowsEveryKindOfWorkAndShowsInNoOthers(Library library) throws Exception {
        try (EventLoop loop = library.builder().start()) {
            Map<String, Promise<Map<String, String>>> requests = new HashMap<>();
            for (String request : List.of("a", "b", "c", "d")) {
                try (AutoCloseable entered = library.enter(request)) {
                    requests.put(request, loop.async(() -> contextsSeenByEveryKindOfWork(library)));
                }
            }
            requests.put("null", loop.async(() -> contextsSeenByEveryKindOfWork(library)));

            Promise.all(requests)
                    .await()
                    .forEach((request, seen) -> assertThat(seen)
                            .hasSize(21)
                            .allSatisfy((work, context) ->
                                    assertThat(context).as(work).isEqualTo(request)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aHandlerHasTheContextOfWhoeverAttachedItNotOfWhoeverSettled(Library library) throws Exception {
        library.builder().run(() -> {
            Deferred<Void> signal = Deferred.create();
            Promise<String> seen;
            try (AutoCloseable entered = library.enter("attacher")) {
                seen = signal.promise().then(none -> library.request());
            }
            try (AutoCloseable entered = library.enter("settler")) {
                signal.resolve(null);
                assertThat(seen.await()).isEqualTo("attacher");
                assertThat(library.request()).isEqualTo("settler");
            }
        });
    }

    @Test
    void logbackWritesEachLineWithItsOwnRequest() throws Exception {
        List<String> lines = new CopyOnWriteArrayList<>();
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                lines.add(event.getMDCPropertyMap() + " " + event.getFormattedMessage());
            }
        };
        appender.start();
        Logger logger = (Logger) LoggerFactory.getLogger(ContextTest.class);
        logger.setAdditive(false);
        logger.addAppender(appender);

        Library.SLF4J
                .builder()
                .run(() -> Async.forEach(List.of("a", "b"), 2, request -> {
                            MDC.put("request", request);
                            Async.blocking(() -> logger.info("query of {}", request))
                                    .thenAccept(none -> logger.info("reply to {}", request))
                                    .await();
                        })
                        .always(() -> logger.info("done"))
                        .await());

        assertThat(lines)
                .containsExactlyInAnyOrder(
                        "{request=a} query of a",
                        "{request=a} reply to a",
                        "{request=b} query of b",
                        "{request=b} reply to b",
                        "{} done");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void itIsAppliedOnceOnTheCreatingThreadBeforeTheCallReturns() {
        List<Thread> appliedOn = new CopyOnWriteArrayList<>();
        UnaryOperator<Runnable> context = work -> {
            appliedOn.add(Thread.currentThread());
            return work;
        };
        try (EventLoop loop = EventLoop.builder().context(context).create()) {
            loop.async(() -> 1).then(one -> one);
            loop.every(Duration.ZERO, 3, () -> 1);
            assertThat(appliedOn).hasSize(3).containsOnly(Thread.currentThread());
            loop.run();
            assertThat(appliedOn).hasSize(3);
        }
    }

    @Test
    void aCheckedExceptionPassesThroughTheWrapperUnchanged() {
        IOException failure = new IOException();
        assertThatThrownBy(() -> Library.OPEN_TELEMETRY
                        .builder()
                        .run(() -> Async.async(() -> Async.blocking(() -> {
                                            throw failure;
                                        })
                                        .await())
                                .await()))
                .isSameAs(failure);
    }

    @Test
    void aWrapperThatDoesNotRunTheWorkFailsItWithTheRemedy() {
        try (EventLoop loop = EventLoop.builder().context(work -> () -> {}).create()) {
            assertThat(failureOf(loop.async(() -> 1))).hasMessageContainingAll("did not run", "must run it once");
        }
        try (EventLoop loop = EventLoop.builder().context(work -> null).create()) {
            assertThatNullPointerException()
                    .isThrownBy(() -> loop.submit(() -> 1))
                    .withMessageContaining("context returned null");
        }
    }

    private static EventLoop.Builder traced() {
        EventLoop.Builder builder = EventLoop.builder();
        builder.context(work -> Context.current().wrap(work));
        return builder;
    }

    private static Map<String, String> contextsSeenByEveryKindOfWork(Library library) throws Exception {
        EventLoop loop = EventLoop.current();
        Map<String, String> seen = new ConcurrentHashMap<>();
        Witness witness = new Witness(library, seen);
        Deferred<String> cancelled = loop.deferred();
        cancelled.onCancel(() -> witness.note("onCancel"));
        cancelled.promise().onProgress(update -> witness.note("onProgress"));
        cancelled.progress(1);
        cancelled.cancel();
        cancelled.promise().otherwise(reason -> witness.note("otherwise")).await();
        loop.execute(() -> witness.note("execute"));
        loop.asScheduledExecutor().execute(() -> witness.note("executor"));
        loop.idle().done(none -> witness.note("done"));
        Promise.combine(
                        Async.async(() -> witness.note("task")),
                        Async.blocking(() -> witness.note("blocking")),
                        (a, b) -> witness.note("combine"))
                .then(value -> witness.note("then"))
                .thenCompose(value -> loop.submit(() -> witness.note("submit")))
                .always(() -> witness.note("always"))
                .onSettled(outcome -> witness.note("onSettled"))
                .await();
        loop.idle()
                .thenCompose(none -> witness.thenable("thenable of thenCompose"))
                .await();
        cancelled
                .promise()
                .otherwiseCompose(reason -> witness.thenable("thenable of otherwiseCompose"))
                .await();
        Deferred<String> adopter = loop.deferred();
        Async.blocking(() -> adopter.adopt(witness.thenable("thenable adopted from outside")))
                .await();
        adopter.promise().await();
        loop.schedule(MOMENT, () -> witness.note("schedule")).await();
        loop.every(Duration.ZERO, 3, () -> witness.note("every")).await();
        Async.map(List.of(1, 2), 1, item -> witness.note("map")).await();
        Async.scope(scope -> scope.async(() -> witness.note("scope")));
        witness.note("after the awaits");
        return seen;
    }
}
