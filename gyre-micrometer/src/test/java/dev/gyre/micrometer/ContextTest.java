package dev.gyre.micrometer;

import static dev.gyre.micrometer.Visitor.NOBODY;
import static dev.gyre.micrometer.Visitor.all;
import static dev.gyre.micrometer.Visitor.seen;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.netty.NettyHost;
import dev.gyre.test.Simulation;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.observation.Observation;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;

class ContextTest {
    private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

    /** Gives what each kind of work sees. To be called in a task. */
    private static List<List<String>> seenByEachKindOfWork() throws Exception {
        EventLoop loop = EventLoop.current();
        List<List<String>> sights = new ArrayList<>();
        sights.add(seen());
        sights.add(Async.async(() -> seen()).await());
        sights.add(Async.scope(scope -> scope.async(() -> seen()).await()));
        sights.addAll(Async.map(List.of(1, 2), item -> seen()).await());
        sights.add(loop.submit(() -> seen()).await());
        sights.add(loop.schedule(Duration.ofMillis(1), () -> seen()).await());
        sights.add(loop.every(Duration.ofMillis(1), 2, () -> seen()).await());
        sights.add(loop.idle().then(none -> seen()).await());
        sights.add(Async.blocking(() -> seen()).await());
        sights.add(Async.offLoop(() -> seen()));
        sights.add(seen());
        return sights;
    }

    private static void assertFollows(EventLoop loop) throws Exception {
        var anns = Visitor.as("ann", () -> loop.async(() -> seenByEachKindOfWork()));
        var nobodys = loop.async(() -> seenByEachKindOfWork());

        assertThat(anns.await()).containsOnly(all("ann"));
        assertThat(nobodys.await()).containsOnly(NOBODY);
    }

    @Test
    void contextFollowsWorkInAsyncRun() throws Exception {
        assertThat(Visitor.as("ann", () -> Async.run(() -> seenByEachKindOfWork())))
                .containsOnly(all("ann"));
    }

    @Test
    void contextFollowsWorkOnTheSharedLoop() throws Exception {
        assertFollows(EventLoop.current());
    }

    @Test
    void contextFollowsWorkOnAStartedLoop() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            assertFollows(loop);
        }
    }

    @Test
    void theThreadThatRunsALoopLendsItNothingAndGetsItsOwnBack() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            assertFollows(loop);
            var anns = Visitor.as("ann", () -> loop.submit(() -> seen()));
            var nobodys = loop.submit(() -> seen());
            var nobodysTask = loop.async(() -> seen());

            var seenByBob =
                    Visitor.as("bob", () -> List.of(anns.await(), nobodys.await(), nobodysTask.await(), seen()));

            assertThat(seenByBob).containsExactly(all("ann"), NOBODY, NOBODY, all("bob"));
        }
    }

    @Test
    void contextFollowsWorkOnAHostAndLeavesItsThreadClean() throws Exception {
        var netty = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        try (EventLoop loop = EventLoop.on(new NettyHost(netty.next()))) {
            assertFollows(loop);
            Visitor.as("ann", () -> loop.submit(() -> seen())).await();

            assertThat(netty.submit(() -> seen()).get()).isEqualTo(NOBODY);
        } finally {
            netty.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    @Test
    void contextFollowsWorkInASimulation() throws Exception {
        assertThat(Visitor.as("ann", () -> Simulation.run(() -> seenByEachKindOfWork())))
                .containsOnly(all("ann"));
    }

    @Test
    void manyUsersOnSharedLoopsAndThreadsEachSeeOnlyTheirOwn() throws Exception {
        ExecutorService server = Executors.newFixedThreadPool(8);
        try (LoopGroup loops = LoopGroup.start(2)) {
            List<Future<Promise<List<List<String>>>>> requests = new ArrayList<>();
            for (int i = 0; i < 200; i++) {
                String user = userOf(i);
                Callable<Promise<List<List<String>>>> request =
                        () -> loops.next().async(() -> seenByEachKindOfWork());
                requests.add(server.submit(() -> user == null ? request.call() : Visitor.as(user, request)));
            }

            for (int i = 0; i < requests.size(); i++) {
                assertThat(requests.get(i).get().await()).containsOnly(all(userOf(i)));
            }
        } finally {
            server.shutdown();
        }
    }

    private static String userOf(int request) {
        return request % 4 == 3 ? null : "user-" + request;
    }

    @Test
    void aHandlerHasTheContextOfWhoeverAttachedItAndNotOfWhoeverSettled() throws Exception {
        Deferred<String> shared = Deferred.create();
        var anns = Visitor.as("ann", () -> shared.promise().then(value -> seen()));
        var nobodys = shared.promise().then(value -> seen());

        Visitor.as("bob", () -> shared.resolve("done"));

        assertThat(anns.await()).isEqualTo(all("ann"));
        assertThat(nobodys.await()).isEqualTo(NOBODY);
    }

    @Test
    void whatWorkChangesEndsWithItEvenIfItThrows() throws Exception {
        Callable<Object> meddle = () -> {
            MDC.put("user", "eve");
            SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("eve", ""));
            RequestContextHolder.resetRequestAttributes();
            throw new IOException("meddled");
        };

        var afterwards = Visitor.as("ann", () -> {
            assertThatThrownBy(() -> Async.run(meddle)).hasMessage("meddled");
            return seen();
        });
        assertThatThrownBy(() -> Async.run(meddle)).hasMessage("meddled");

        assertThat(afterwards).isEqualTo(all("ann"));
        assertThat(seen()).isEqualTo(NOBODY);
    }

    @Test
    void aLogLineFromATaskHasTheMdc() throws Exception {
        List<String> lines = new CopyOnWriteArrayList<>();
        Logger log = (Logger) LoggerFactory.getLogger("orders");
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                lines.add(event.getMDCPropertyMap() + " " + event.getMessage());
            }
        };
        appender.start();
        log.setAdditive(false);
        log.setLevel(ch.qos.logback.classic.Level.INFO);
        log.addAppender(appender);
        try {
            MDC.put("order", "1234");
            Async.run(() -> {
                Async.async(() -> log.info("in a task")).await();
                Async.blocking(() -> log.info("on a pool's thread")).await();
            });
        } finally {
            MDC.clear();
        }

        assertThat(lines).containsExactly("{order=1234} in a task", "{order=1234} on a pool's thread");
    }

    @Test
    void anObservationInATaskIsAChildOfTheCallers() throws Exception {
        Observation child = Visitor.as("ann", () -> Async.async(() -> Observation.start("query", Visitor.OBSERVATIONS)))
                .await();

        assertThat(child.getContext().getParentObservation().getContextView().getName())
                .isEqualTo("ann");
    }

    @Test
    void aThreadLocalThatIsRegisteredLaterFollowsToo() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", TENANT);
            TENANT.set("acme");

            assertThat(loop.async(() -> TENANT.get()).await()).isEqualTo("acme");
        } finally {
            TENANT.remove();
            ContextRegistry.getInstance().removeThreadLocalAccessor("tenant");
        }
    }

    @Test
    void anAccessorThatThrowsFailsTheWorkAndLeavesNothingOnTheThread() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            ContextRegistry.getInstance()
                    .registerThreadLocalAccessor(
                            "broken",
                            () -> "value",
                            value -> {
                                throw new IllegalStateException("cannot set");
                            },
                            () -> {});
            Promise<List<String>> work;
            try {
                work = Visitor.as("ann", () -> loop.submit(() -> seen()));
            } finally {
                ContextRegistry.getInstance().removeThreadLocalAccessor("broken");
            }

            assertThatThrownBy(work::await).hasMessage("cannot set");
            assertThat(seen()).isEqualTo(NOBODY);
        }
    }

    @Test
    void carriersApplyInsideTheBuildersContext() throws Exception {
        List<String> order = new CopyOnWriteArrayList<>();
        var builder = EventLoop.builder().context(work -> () -> {
            order.add("before " + MDC.get("user"));
            work.run();
            order.add("after " + MDC.get("user"));
        });
        try (EventLoop loop = builder.start()) {
            Visitor.as("ann", () -> loop.async(() -> order.add("in " + MDC.get("user"))))
                    .await();
        }

        assertThat(order).containsExactly("before null", "in ann", "after null");
    }

    @Test
    void theRequestsThreadGetsTheVeryRequestBackAndItsBeansAreDestroyed() throws Exception {
        List<String> destroyed = new ArrayList<>();

        Visitor.as("ann", () -> {
            RequestAttributes original = RequestContextHolder.currentRequestAttributes();
            Async.run(() -> Async.async(() -> {
                        RequestAttributes request = RequestContextHolder.currentRequestAttributes();
                        request.setAttribute("cart", "full", RequestAttributes.SCOPE_REQUEST);
                        request.registerDestructionCallback(
                                "cart", () -> destroyed.add("cart"), RequestAttributes.SCOPE_REQUEST);
                    })
                    .await());
            assertThat(RequestContextHolder.currentRequestAttributes()).isSameAs(original);
            assertThat(original.getAttribute("cart", RequestAttributes.SCOPE_REQUEST))
                    .isEqualTo("full");
            assertThat(destroyed).isEmpty();
            return null;
        });

        assertThat(destroyed).containsExactly("cart");
    }

    @Test
    void aTaskReadsTheRequestsAttributesAfterTheControllerHasReturned() throws Exception {
        Deferred<String> returned = Deferred.create();
        Promise<Object> cart = Visitor.as("ann", () -> {
            RequestContextHolder.currentRequestAttributes()
                    .setAttribute("cart", "full", RequestAttributes.SCOPE_REQUEST);
            return Async.async(() -> {
                returned.promise().await();
                return RequestContextHolder.currentRequestAttributes()
                        .getAttribute("cart", RequestAttributes.SCOPE_REQUEST);
            });
        });

        returned.resolve("now");

        assertThat(cart.await()).isEqualTo("full");
    }

    @Test
    void anotherLibraryClearsTheCarriedEntriesOfTheMdcAndNoOthers() throws Exception {
        Async.run(() -> {});
        var lacksAll =
                ContextSnapshotFactory.builder().clearMissing(true).build().captureAll();
        Callable<Map<String, String>> mdc = () -> MDC.getCopyOfContextMap();

        var sights = Visitor.as(
                "ann",
                () -> Async.run(() -> {
                    MDC.put("trace", "4bf9");
                    return List.of(lacksAll.wrap(mdc).call(), lacksAll.wrap(mdc).call(), mdc.call());
                }));

        assertThat(sights)
                .containsExactly(
                        Map.of("trace", "4bf9"), Map.of("trace", "4bf9"), Map.of("trace", "4bf9", "user", "ann"));
    }
}
