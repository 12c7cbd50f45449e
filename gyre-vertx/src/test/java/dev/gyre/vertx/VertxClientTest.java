package dev.gyre.vertx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.test.Simulation;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientConfig;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpResponse.BodySubscribers;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The transport beside other users of its Vert.x, and the habits of that client which it is built around. */
class VertxClientTest {
    private static final String LARGE = "0123456789".repeat(100_000);

    private final Vertx vertx = Vertx.vertx();
    private final BlockingQueue<HttpServerRequest> held = new LinkedBlockingQueue<>();
    private final List<String> paths = new CopyOnWriteArrayList<>();
    private final int port = vertx.createHttpServer()
            .requestHandler(this::answer)
            .listen(0, "127.0.0.1")
            .await()
            .actualPort();
    private final String url = "http://127.0.0.1:" + port;
    private final HttpClientAgent client = vertx.httpClientBuilder()
            .with(new HttpClientConfig())
            .with(new PoolOptions().setHttp1MaxSize(1))
            .build();
    private final Http http = Http.using(new VertxTransport(client));

    private void answer(HttpServerRequest request) {
        paths.add(request.path());
        switch (request.path()) {
            case "/held" -> held.add(request);
            case "/echo" -> request.body().onSuccess(request.response()::end);
            case "/closing" ->
                request.response()
                        .putHeader("Connection", "other, close")
                        .putHeader("X-Port", "" + request.remoteAddress().port())
                        .end(LARGE);
            case "/long-header" ->
                request.response().putHeader("X-Long", "x".repeat(10_000)).end();
            default -> request.response().end("small");
        }
    }

    @AfterEach
    void closeVertx() {
        vertx.close().await();
    }

    private Future<HttpClientResponse> bare(String path) {
        return client.request(HttpMethod.GET, port, "127.0.0.1", path).compose(request -> request.send());
    }

    @Test
    void aRequestCancelledWhileItWaitsToBeSentAgainFreesItsConnection() throws Exception {
        Promise<HttpResponse<String>> dropped = http.get(url + "/held");
        HttpServerRequest firstAttempt = held.take();
        RequestOptions hold =
                new RequestOptions().setAbsoluteURI(url + "/held").setProtocolVersion(HttpVersion.HTTP_1_1);
        client.request(hold).compose(request -> request.send());
        firstAttempt.connection().close();
        HttpServerRequest aheadOfTheSecond = held.take();

        dropped.cancel();
        EventLoop.current().idle().await();
        aheadOfTheSecond.response().end();

        assertThat(http.get(url).await().body()).isEqualTo("small");
    }

    @ParameterizedTest
    @EnumSource(names = {"EVENT_LOOP", "WORKER"})
    void fromAThreadOfTheSameVertxBodiesArriveWholeAndOnTheCallersContext(ThreadingModel model) throws Exception {
        HttpRequest echo = HttpRequest.newBuilder(URI.create(url + "/echo"))
                .POST(BodyPublishers.ofString(LARGE))
                .build();
        List<Context> contexts = new CopyOnWriteArrayList<>();
        List<Promise<HttpResponse<String>>> responses = new CopyOnWriteArrayList<>();

        vertx.deployVerticle(
                        context -> {
                            contexts.add(context);
                            responses.add(http.send(echo, head -> {
                                contexts.add(Vertx.currentContext());
                                return BodySubscribers.ofString(UTF_8);
                            }));
                            for (int i = 0; i < 20; i++) {
                                responses.add(http.get(url));
                            }
                            return Future.succeededFuture();
                        },
                        new DeploymentOptions().setThreadingModel(model))
                .await();

        assertThat(responses.remove(0).await().body().equals(LARGE))
                .as("the echo is whole")
                .isTrue();
        assertThat(Promise.all(responses).await())
                .extracting(HttpResponse::body)
                .containsOnly("small");
        assertThat(contexts).hasSize(2).containsOnly(contexts.get(0));
    }

    @Test
    void aSimulationRefusesThisTransport() {
        assertThatThrownBy(() -> Simulation.run(() -> http.get(url).await()))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("over a real transport");
    }

    @Test
    void tasksOfALoopOnTheSameVertxGetWholeBodies() throws Exception {
        try (EventLoop loop = EventLoop.on(new VertxHost(vertx.getOrCreateContext()))) {
            Promise<List<String>> bodies = loop.async(() -> {
                List<String> urls = Collections.nCopies(100, url);
                return Async.map(urls, 8, each -> http.get(each).await().body()).await();
            });

            assertThat(bodies.await()).hasSize(100).containsOnly("small");
        }
    }

    @Test
    void anUploadIsNotReadOnAnEventLoop() throws Exception {
        List<Boolean> onEventLoop = new CopyOnWriteArrayList<>();
        InputStream watched = new ByteArrayInputStream(new byte[100_000]) {
            @Override
            public synchronized int read(byte[] bytes, int from, int length) {
                onEventLoop.add(Context.isOnEventLoopThread());
                return super.read(bytes, from, length);
            }
        };

        http.send(
                        HttpRequest.newBuilder(URI.create(url + "/echo"))
                                .POST(BodyPublishers.ofInputStream(() -> watched))
                                .build(),
                        BodyHandlers.discarding())
                .await();

        assertThat(onEventLoop).containsOnly(false);
    }

    @Test
    void aRequestCancelledWhileItWaitsForThePoolIsNeverSentAndFreesItsConnection() throws Exception {
        Async.run(() -> {
            Promise<?> first = http.get(url + "/held");
            HttpServerRequest holding = Async.blocking(() -> held.take()).await();
            http.get(url + "/cancelled").cancel();
            Promise<?> last = http.get(url + "/last");
            EventLoop.current().idle().await();

            holding.response().end();
            first.await();
            last.await();
        });

        assertThat(paths).containsExactly("/held", "/last");
    }

    @Test
    void requestsCancelledWhileTheyWaitForAnHttp2StreamAreNeverSentAndGiveItBack() throws Exception {
        int limited = vertx.createHttpServer(
                        new HttpServerOptions().setInitialSettings(new Http2Settings().setMaxConcurrentStreams(1)))
                .requestHandler(this::answer)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        String origin = "http://127.0.0.1:" + limited;
        HttpClientAgent direct = vertx.createHttpClient(
                new HttpClientOptions().setProtocolVersion(HttpVersion.HTTP_2).setHttp2ClearTextUpgrade(false));
        Http http2 = Http.builder()
                .transport(new VertxTransport(direct))
                .timeout(Duration.ofSeconds(20))
                .build();

        Async.run(() -> {
            Promise<?> first = http2.get(origin + "/held");
            HttpServerRequest holding = Async.blocking(() -> held.take()).await();
            http2.get(origin + "/cancelled").cancel();
            Promise<?> last = http2.get(origin + "/last");
            EventLoop.current().idle().await();

            holding.response().end();
            first.await();
            last.await();
        });

        assertThat(paths).contains("/held", "/last").doesNotContain("/cancelled");
        direct.close().await();
    }

    @Test
    void aFailureThatIsNoIoExceptionIsWrappedInOne() {
        Throwable bare = catchThrowable(() -> bare("/long-header").await());

        assertThat(bare).isNotNull().isNotInstanceOf(IOException.class);
        assertThatThrownBy(http.get(url + "/long-header")::await)
                .isInstanceOf(IOException.class)
                .hasCauseInstanceOf(bare.getClass());
    }

    @Test
    void aClosedClientFailsItsRequests() throws Exception {
        Promise<?> inFlight = http.get(url + "/held");
        held.take();

        client.close().await();

        assertThatThrownBy(inFlight::await).isInstanceOf(IOException.class).isNotInstanceOf(HttpTimeoutException.class);
        assertThatThrownBy(http.get(url)::await)
                .isInstanceOf(IOException.class)
                .isNotInstanceOf(HttpTimeoutException.class);
    }

    @Test
    void bareItLosesABodyThatHadNoHandlerYet() {
        HttpClientResponse response =
                bare("/").compose(head -> head.end().map(head)).await();

        assertThatThrownBy(() -> response.handler(bytes -> {})).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void bareItLinesABurstUpBehindOneConnectionIfItHopedForHttp2() throws Exception {
        HttpClientAgent hopeful =
                vertx.httpClientBuilder().with(new HttpClientConfig()).build();

        vertx.runOnContext(nothing -> {
            for (int i = 0; i < 4; i++) {
                hopeful.request(HttpMethod.GET, port, "127.0.0.1", "/held").compose(request -> request.send());
            }
        });

        held.take();
        assertThat(held.poll(200, TimeUnit.MILLISECONDS)).isNull();
        hopeful.close().await();
    }

    @Test
    void aClientThatPrefersHttp2OnPlainHttpKeepsIt() throws Exception {
        HttpClientAgent direct = vertx.createHttpClient(
                new HttpClientOptions().setProtocolVersion(HttpVersion.HTTP_2).setHttp2ClearTextUpgrade(false));

        assertThat(Http.using(new VertxTransport(direct)).get(url).await().version())
                .isEqualTo(HttpClient.Version.HTTP_2);
        direct.close().await();
    }

    @Test
    void bareItHasFiveConnectionsAndDecodesNothing() {
        assertThat(new PoolOptions().getHttp1MaxSize()).isEqualTo(5);
        assertThat(new HttpClientConfig().isDecompressionEnabled()).isFalse();
    }

    @Test
    void aConnectionThatTheServerMeansToCloseIsReadToItsEndAndNotUsedAgain() throws Exception {
        HttpResponse<String> first = http.get(url + "/closing").await();
        HttpResponse<String> second = http.get(url + "/closing").await();

        assertThat(first.body()).isEqualTo(LARGE);
        assertThat(second.headers().allValues("X-Port"))
                .isNotEqualTo(first.headers().allValues("X-Port"));
    }
}
