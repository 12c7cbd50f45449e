package dev.gyre.vertx;

import static dev.gyre.vertx.OneThreadVertx.on;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import io.netty.channel.SingleThreadEventLoop;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.spi.context.storage.AccessMode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link VertxHost} does beyond the contract of all hosts. */
class VertxHostTest {
    @AutoClose
    private final OneThreadVertx fixture = new OneThreadVertx();

    private final Vertx vertx = fixture.vertx;
    private final ContextInternal context = (ContextInternal) fixture.deploy();
    private final EventLoop loop = EventLoop.on(new VertxHost(context));

    @Test
    void tasksAndHandlersSeeTheContext() throws Exception {
        loop.async(() -> {
                    assertThat(Vertx.currentContext()).isSameAs(context);
                    assertThat(Context.isOnEventLoopThread()).isFalse();
                    assertThat(loop.submit(Vertx::currentContext).await()).isSameAs(context);
                    assertThat(loop.schedule(Duration.ofMillis(2), Vertx::currentContext)
                                    .await())
                            .isSameAs(context);
                    assertThat(vertx.getOrCreateContext()).isSameAs(context);
                    assertThat(Async.blocking(Vertx::currentContext).await()).isNull();
                })
                .await();
    }

    @Test
    void aTaskAndItsChildrenKeepTheDuplicateInWhichItStartedAndItsLocals() throws Exception {
        List<String> seen =
                Promise.all(startRequest("first"), startRequest("second")).await();
        assertThat(seen).containsExactly("first [first, first]", "second [second, second]");
        assertThat(locals(context)).isEmpty();
    }

    @Test
    void aHandlerSeesTheLoopsContextWhoeverQueuedIt() throws Exception {
        assertThat(on(context.duplicate(), () -> loop.submit(Vertx::currentContext))
                        .await())
                .isSameAs(context);
    }

    @Test
    void aTaskStartedFromAnotherVerticleSeesTheContextOfItsOwnLoop() throws Exception {
        assertThat(on(fixture.deploy(), () -> loop.async(Vertx::currentContext)).await())
                .isSameAs(context);
    }

    @Test
    void verticlesThatShareAThreadEachHaveTheirOwnCurrentLoop() throws Exception {
        Context neighbour = fixture.deploy();
        EventLoop neighbours = EventLoop.on(new VertxHost(neighbour));
        assertThat(on(neighbour, Thread::currentThread)).isSameAs(on(context, Thread::currentThread));

        assertThat(on(context, EventLoop::current)).isSameAs(loop);
        assertThat(on(context.duplicate(), EventLoop::current)).isSameAs(loop);
        assertThat(on(neighbour, EventLoop::current)).isSameAs(neighbours);
        assertThat(on(fixture.deploy(), EventLoop::current)).isNotIn(loop, neighbours);
    }

    @Test
    void anAwaitInAnotherVerticleOnTheSameThreadFailsWithTheRemedy() {
        assertThatThrownBy(() -> on(fixture.deploy(), () -> loop.idle().await()))
                .cause()
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("Async.async");
    }

    @Test
    void aWorkerThreadOfTheContextMayBlockInAnAwait() {
        Future<String> result =
                context.executeBlocking(() -> loop.async(() -> "value").await());
        assertThat(result.await()).isEqualTo("value");
    }

    @Test
    void aTaskCallsVertxClientsAndTheirCallbacksComeOnItsContext() throws Exception {
        int port = serve(request -> request.response().end("over HTTP"));
        vertx.eventBus().<String>consumer("echo", message -> message.reply(message.body()));
        HttpClient client = vertx.createHttpClient();
        ContextInternal duplicate = context.duplicate();

        on(
                        duplicate,
                        () -> Async.async(() -> {
                            assertThat(VertxPromises.from(get(client, port)).await())
                                    .hasToString("over HTTP");

                            var reply = vertx.eventBus()
                                    .<String>request("echo", "over the bus")
                                    .map(message -> List.of(message.body(), Vertx.currentContext()));
                            assertThat(VertxPromises.from(reply).await()).isEqualTo(List.of("over the bus", duplicate));
                        }))
                .await();
    }

    @Test
    void aBusyLoopLetsVertxLookAtIoAfterEveryTurn() throws Exception {
        SingleThreadEventLoop netty = (SingleThreadEventLoop) context.nettyEventLoop();
        loop.async(() -> {
                    for (int turn = 0; turn < 100; turn++) {
                        AtomicBoolean wentOnToIo = new AtomicBoolean();
                        netty.executeAfterEventLoopIteration(() -> wentOnToIo.set(true));
                        loop.idle().await();
                        assertThat(wentOnToIo).isTrue();
                    }
                })
                .await();
    }

    @Test
    void undeployingCompletesOnlyAfterTasksHaveUnwoundAndSparesOtherVerticles() throws Exception {
        EventLoop neighbours = EventLoop.on(new VertxHost(fixture.deploy()));
        CompletableFuture<Context> unwoundIn = suspendATask(loop);
        CompletableFuture<Context> neighbourUnwoundIn = suspendATask(neighbours);

        fixture.undeploy(context);
        assertThat(unwoundIn).isCompletedWithValue(context);
        assertThat(neighbours.async(() -> "running").await()).isEqualTo("running");
        assertThat(neighbourUnwoundIn).isNotDone();

        fixture.close();
        assertThat(neighbourUnwoundIn).isCompleted();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aCleanUpMayUseTheEventBusWhileItsVerticleIsUndeployed() throws Exception {
        on(fixture.deploy(), () -> vertx.eventBus().consumer("leases", message -> message.reply("released")))
                .completion()
                .await();
        CompletableFuture<Object> reply = new CompletableFuture<>();
        loop.async(() -> {
            try {
                Async.sleep(Duration.ofHours(1));
            } finally {
                reply.complete(Async.uncancellable(
                        () -> VertxPromises.from(vertx.eventBus().request("leases", "mine"))
                                .await()
                                .body()));
            }
        });
        loop.idle().await();

        fixture.undeploy(context);

        assertThat(reply).isCompletedWithValue("released");
    }

    @Test
    void theWatchdogNamesFutureAwaitInATaskAndGivesTheRemedy() throws Exception {
        io.vertx.core.Promise<String> warning = io.vertx.core.Promise.promise();
        Logger log = Logger.getLogger("dev.gyre");
        log.setFilter(record -> !(record.getMessage().contains("asker") && warning.tryComplete(record.getMessage())));
        try (EventLoop watched =
                EventLoop.builder().blockedWarning(Duration.ofMillis(100)).on(new VertxHost(fixture.deploy()))) {
            // Loaded here, so that the task is not found blocked in a class loader.
            Future.succeededFuture().await();
            assertThat(watched.async("asker", () -> warning.future().await(30, SECONDS))
                            .await())
                    .contains("task \"asker\"", "Vert.x's Future.await()", "VertxPromises.from(future).await()");
        } finally {
            log.setFilter(null);
        }
    }

    @Test
    void aVerticleMayStartAndStopWithTasks() throws Exception {
        CompletableFuture<CompletableFuture<Context>> background = new CompletableFuture<>();
        String id = vertx.deployVerticle(new VerticleBase() {
                    @Override
                    public Future<?> start() {
                        EventLoop own = EventLoop.on(new VertxHost(context));
                        return VertxPromises.toFuture(own.async(() -> background.complete(suspendATask(own))), context);
                    }

                    @Override
                    public Future<?> stop() {
                        return VertxPromises.toFuture(Async.async(() -> Async.sleep(Duration.ofMillis(1))), context);
                    }
                })
                .await();
        vertx.undeploy(id).await();
        assertThat(background.get()).isCompleted();
    }

    @ParameterizedTest(name = "stop() ends in a handler: {0}")
    @ValueSource(booleans = {false, true})
    void undeployingCancelsTasksBeforeTheirClientsFail(boolean stopsInAHandler) throws Exception {
        Semaphore arrived = new Semaphore(0);
        List<Throwable> unhandled = new CopyOnWriteArrayList<>();
        int port = serve(request -> arrived.release());
        // Vert.x runs close hooks in hash order, so one round might be lucky.
        for (int round = 0; round < 8; round++) {
            CompletableFuture<Promise<?>> call = new CompletableFuture<>();
            String id = vertx.deployVerticle(new VerticleBase() {
                        private HttpClient client;

                        @Override
                        public Future<?> start() {
                            client = vertx.createHttpClient();
                            call.complete(EventLoop.builder()
                                    .onUnhandled(unhandled::add)
                                    .on(new VertxHost(context))
                                    .async(() -> VertxPromises.from(get(client, port))
                                            .await()));
                            return Future.succeededFuture();
                        }

                        @Override
                        public Future<?> stop() {
                            return stopsInAHandler
                                    ? VertxPromises.toFuture(EventLoop.current().idle(), context)
                                    : Future.succeededFuture();
                        }
                    })
                    .await();
            arrived.acquire();
            vertx.undeploy(id).await();
            assertThatThrownBy(call.get()::await).isInstanceOf(CancellationException.class);
            assertThat(unhandled).isEmpty();
        }
    }

    @Test
    void aVerticleThatFailsToStartUnwindsItsTasks() throws Exception {
        IOException failure = new IOException("no configuration");
        CompletableFuture<CompletableFuture<Context>> background = new CompletableFuture<>();
        Future<String> deployed = vertx.deployVerticle(failing -> {
            EventLoop own = EventLoop.on(new VertxHost(failing));
            Promise<Void> start = own.async(() -> {
                background.complete(suspendATask(own));
                throw failure;
            });
            return VertxPromises.toFuture(start, failing);
        });
        assertThatThrownBy(deployed::await).isSameAs(failure);
        assertThat(background.get()).succeedsWithin(Duration.ofSeconds(30));
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskMayUndeployItsOwnVerticle() throws Exception {
        CompletableFuture<Context> unwoundIn = suspendATask(loop);
        CompletableFuture<Future<Void>> undeployed = new CompletableFuture<>();
        loop.async(() -> undeployed.complete(vertx.undeploy(context.deploymentID())));
        undeployed.get().await();
        assertThat(unwoundIn).isCompleted();
    }

    @Test
    void aHandlerMayCloseVertx() throws Exception {
        EventLoop bare = EventLoop.on(new VertxHost(vertx.getOrCreateContext()));
        CompletableFuture<Context> unwoundIn = suspendATask(bare);
        CompletableFuture<Future<Void>> closed = new CompletableFuture<>();
        bare.execute(() -> closed.complete(vertx.close()));
        closed.get().await();
        assertThat(unwoundIn).isCompleted();
    }

    @Test
    void aWorkerContextIsRefusedWithTheRemedy() {
        assertRefused(ThreadingModel.WORKER);
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aVirtualThreadContextIsRefusedWithTheRemedy() {
        assertRefused(ThreadingModel.VIRTUAL_THREAD);
    }

    @Test
    void aMissingContextIsRefusedWithTheRemedy() {
        assertThatNullPointerException()
                .isThrownBy(() -> new VertxHost(Vertx.currentContext()))
                .withMessageContaining("getOrCreateContext");
    }

    private int serve(Handler<HttpServerRequest> handler) {
        return vertx.createHttpServer()
                .requestHandler(handler)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    private static Future<Buffer> get(HttpClient client, int port) {
        return client.request(HttpMethod.GET, port, "127.0.0.1", "/")
                .compose(request -> request.send().compose(HttpClientResponse::body));
    }

    private void assertRefused(ThreadingModel model) {
        Context refused = fixture.deploy(model);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new VertxHost(refused))
                .withMessageContainingAll(model.name(), "EVENT_LOOP", "Async.blocking");
    }

    private Promise<String> startRequest(String id) throws Exception {
        return on(context.duplicate(), () -> {
            locals(Vertx.currentContext()).put("request", id);
            return Async.async(() -> {
                Async.sleep(Duration.ofMillis(2));
                List<Object> inChildren =
                        Async.map(List.of(1, 2), 1, item -> requestId()).await();
                return requestId() + " " + inChildren;
            });
        });
    }

    private static Object requestId() {
        return locals(Vertx.currentContext()).get("request");
    }

    private static ConcurrentMap<Object, Object> locals(Context context) {
        return context.getLocal(ContextInternal.LOCAL_MAP, AccessMode.CONCURRENT, ConcurrentHashMap::new);
    }

    /** Gives the context that the task's {@code finally} saw, once that has run. */
    @SuppressWarnings("CheckReturnValue")
    private static CompletableFuture<Context> suspendATask(EventLoop loop) throws Exception {
        CompletableFuture<Context> unwoundIn = new CompletableFuture<>();
        loop.async(() -> {
            try {
                Async.sleep(Duration.ofHours(1));
            } finally {
                unwoundIn.complete(Vertx.currentContext());
            }
        });
        loop.idle().await();
        return unwoundIn;
    }
}
