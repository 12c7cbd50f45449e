package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ProtocolException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.RecordedRequest;
import mockwebserver3.SocketEffect;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.EventListener;
import okhttp3.Interceptor;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What OkHttp does when used bare, and what of the user's client the transport keeps or overrides. */
class OkHttpClientTest {
    private final MockWebServer server = new MockWebServer();
    private String url;

    @BeforeEach
    void serve() throws IOException {
        server.start(InetAddress.getLoopbackAddress(), 0);
        url = "http://127.0.0.1:" + server.getPort() + "/";
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void next(MockResponse.Builder response) {
        server.enqueue(response.build());
    }

    private static MockResponse.Builder status(int code) {
        return new MockResponse.Builder().code(code);
    }

    private int bare(OkHttpClient client, Request.Builder request) throws IOException {
        try (Response response = client.newCall(request.url(url).build()).execute()) {
            return response.code();
        }
    }

    private static Request.Builder post() {
        return new Request.Builder().post(RequestBody.create("pay", MediaType.get("text/plain")));
    }

    @Test
    void aSimulationRefusesThisTransport() {
        assertThatThrownBy(() -> Simulation.run(() -> Http.using(new OkHttpTransport(new OkHttpClient()))
                        .get(url)
                        .await()))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("over a real transport");
    }

    @Test
    void bareItHasTimeoutsLimitsAndRedirectsOfItsOwnAndThreadsThatAreNoDaemons() throws Exception {
        OkHttpClient client = new OkHttpClient();

        assertThat(List.of(client.connectTimeoutMillis(), client.readTimeoutMillis(), client.writeTimeoutMillis()))
                .containsOnly(10_000);
        assertThat(client.followRedirects()).isTrue();
        assertThat(client.newBuilder().build().dispatcher().getMaxRequestsPerHost())
                .isEqualTo(5);
        ExecutorService threads = client.dispatcher().executorService();
        assertThat(threads.submit(() -> Thread.currentThread().isDaemon()).get())
                .isFalse();
        threads.shutdown();
    }

    @Test
    void bareItSendsAPostAgainOnA503EvenWithRetriesOff() throws Exception {
        next(status(503).addHeader("Retry-After", 0));
        next(status(200));

        assertThat(bare(
                        new OkHttpClient.Builder()
                                .retryOnConnectionFailure(false)
                                .build(),
                        post()))
                .isEqualTo(200);
    }

    @Test
    void bareItSendsAPostAgainOnALostConnection() throws Exception {
        OkHttpClient client = new OkHttpClient();
        next(status(200));
        next(status(200).onResponseStart(SocketEffect.ShutdownConnection.INSTANCE));
        next(status(201));
        bare(client, new Request.Builder());

        assertThat(bare(client, post())).isEqualTo(201);
    }

    @Test
    void bareItThrowsOnA407FromNoProxy() {
        next(status(407));

        assertThatThrownBy(() -> bare(new OkHttpClient(), post())).isInstanceOf(ProtocolException.class);
    }

    @Test
    void bareItTakesTheContentTypeFromTheBodyAndWantsOneForAPost() throws Exception {
        next(status(200));

        bare(new OkHttpClient(), post().header("Content-Type", "a/b"));

        assertThat(server.takeRequest().getHeaders().get("Content-Type")).startsWith("text/plain");
        assertThatThrownBy(() -> new Request.Builder().method("POST", null))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void theClientsTimeoutsDoNotApply() throws Exception {
        Duration instant = Duration.ofMillis(1);
        OkHttpClient hasty = new OkHttpClient.Builder()
                .readTimeout(instant)
                .callTimeout(instant)
                .build();
        next(status(200).headersDelay(100, TimeUnit.MILLISECONDS));

        assertThat(Http.using(new OkHttpTransport(hasty)).get(url).await().statusCode())
                .isEqualTo(200);
    }

    @Test
    void moreThanFiveRequestsRunAtOnceInTheClientsPool() throws Exception {
        OkHttpClient client = new OkHttpClient();
        Http http = Http.using(new OkHttpTransport(client));
        List<Promise<HttpResponse<String>>> responses = new ArrayList<>();

        for (int i = 0; i < 10; i++) {
            responses.add(http.get(url));
            assertThat(server.takeRequest(25, TimeUnit.SECONDS)).isNotNull();
        }

        assertThat(client.connectionPool().connectionCount()).isEqualTo(10);
        responses.forEach(response -> next(status(200)));
        Promise.all(responses).await();
    }

    @Test
    void theClientsInterceptorsSeeTheTrueStatus() throws Exception {
        List<Integer> seen = new CopyOnWriteArrayList<>();
        Interceptor watcher = chain -> {
            Response response = chain.proceed(chain.request());
            seen.add(response.code());
            return response;
        };
        OkHttpClient client = new OkHttpClient.Builder()
                .addInterceptor(watcher)
                .addNetworkInterceptor(watcher)
                .build();
        next(status(503).addHeader("Retry-After", 0));

        Http.using(new OkHttpTransport(client)).get(url).await();

        assertThat(seen).containsExactly(503, 503);
    }

    @ParameterizedTest
    @CsvSource({"1.0, other, 0", "1.1, 'other, close', 0", "1.0, keep-alive, 1", "1.1, other, 1"})
    void aConnectionIsUsedAgainOnlyIfItsServerMeansToKeepIt(String version, String options, int earlierRequests)
            throws Exception {
        Http http = Http.using(new OkHttpTransport(new OkHttpClient()));
        next(status(200).status("HTTP/" + version + " 200 OK").addHeader("Connection", options));
        next(status(200));

        http.get(url).await();
        http.send(
                        HttpRequest.newBuilder(URI.create(url))
                                .POST(BodyPublishers.ofString("pay"))
                                .build(),
                        BodyHandlers.ofString())
                .await();

        server.takeRequest();
        RecordedRequest post = server.takeRequest();
        assertThat(post.getExchangeIndex()).isEqualTo(earlierRequests);
        assertThat(post.getBody().utf8()).isEqualTo("pay");
    }

    @Test
    void theClientsListenerStillHearsAndSeesHeadersUnfolded() throws Exception {
        List<String> heard = new CopyOnWriteArrayList<>();
        OkHttpClient client = new OkHttpClient.Builder()
                .eventListener(new EventListener() {
                    @Override
                    public void responseHeadersEnd(Call call, Response response) {
                        heard.add(response.header("X-A"));
                    }
                })
                .build();
        next(status(200).addHeaderLenient("X-A", "one\r\n two"));

        Http.using(new OkHttpTransport(client)).get(url).await();

        assertThat(heard).containsExactly("one two");
    }

    @Test
    void aNegativeLengthLeavesNoConnectionInUse() {
        OkHttpClient client = new OkHttpClient();
        next(status(200).setHeader("Content-Length", -2));

        assertThatThrownBy(Http.using(new OkHttpTransport(client)).get(url)::await)
                .hasMessageContaining("invalid Content-Length");

        ConnectionPool pool = client.connectionPool();
        assertThat(pool.connectionCount()).isEqualTo(pool.idleConnectionCount());
    }

    @Test
    void aGetWithABodyIsRefusedWithTheRemedy() {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                .method("GET", BodyPublishers.ofString("query"))
                .build();

        assertThatThrownBy(
                        Http.using(new OkHttpTransport(new OkHttpClient())).send(request, BodyHandlers.ofString())
                                ::await)
                .isInstanceOf(IOException.class)
                .hasMessageContaining("another transport");
    }
}
