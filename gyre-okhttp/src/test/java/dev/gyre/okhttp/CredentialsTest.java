package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.http.Http;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import okhttp3.Cookie;
import okhttp3.CookieJar;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Where the credentials go that the user's client adds by itself. */
class CredentialsTest {
    private static final String PROXY_AUTHORIZATION = "Proxy-Authorization";

    private final MockWebServer home = new MockWebServer();
    private final MockWebServer away = new MockWebServer();
    private final OkHttpClient.Builder client = new OkHttpClient.Builder();

    @BeforeEach
    void serve() throws IOException {
        home.start(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0);
        away.start(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0);
    }

    @AfterEach
    void stop() {
        home.close();
        away.close();
    }

    private static String url(MockWebServer server) {
        return "http://127.0.0.1:" + server.getPort() + "/";
    }

    private static void reply(MockWebServer server, int status, String... headers) {
        server.enqueue(new MockResponse(status, Headers.of(headers), ""));
    }

    private static List<String> next(MockWebServer server, String header) throws InterruptedException {
        return server.takeRequest().getHeaders().values(header);
    }

    private int send(String url, String name, String value) throws Exception {
        HttpRequest request =
                HttpRequest.newBuilder(URI.create(url)).header(name, value).build();
        return Http.using(new OkHttpTransport(client.build()))
                .send(request, BodyHandlers.discarding())
                .await()
                .statusCode();
    }

    @Test
    void whatAnInterceptorAddsStaysWithTheOriginThatWasAsked() throws Exception {
        client.addInterceptor(chain -> chain.proceed(chain.request()
                .newBuilder()
                .header("Authorization", "Bearer secret")
                .header("Cookie", "id=1")
                .header("X-Trace", "7")
                .build()));
        reply(home, 302, "Location", "/same");
        reply(home, 302, "Location", url(away));
        reply(away, 200);

        send(url(home), "Accept", "*/*");

        assertThat(next(home, "Cookie")).containsExactly("id=1");
        assertThat(next(home, "Authorization")).containsExactly("Bearer secret");
        assertThat(away.takeRequest().getHeaders().names())
                .contains("X-Trace")
                .doesNotContain("Authorization", "Cookie");
    }

    @Test
    void whatAnInterceptorAddsForAProxyNeverReachesTheOrigin() throws Exception {
        client.addInterceptor(chain -> chain.proceed(chain.request()
                .newBuilder()
                .header(PROXY_AUTHORIZATION, "secret")
                .build()));
        reply(home, 200);

        send(url(home), "Accept", "*/*");

        assertThat(next(home, PROXY_AUTHORIZATION)).isEmpty();
    }

    @Test
    void aJarsCookiesJoinTheRequestsOwnAndEachOriginGetsItsOwn() throws Exception {
        client.cookieJar(new CookieJar() {
            @Override
            public List<Cookie> loadForRequest(HttpUrl url) {
                return List.of(Cookie.parse(url, "port=" + url.port()));
            }

            @Override
            public void saveFromResponse(HttpUrl url, List<Cookie> cookies) {}
        });
        reply(home, 302, "Location", url(away));
        reply(away, 200);

        send(url(home), "Cookie", "id=1");

        assertThat(next(home, "Cookie")).containsExactly("port=" + home.getPort() + "; id=1");
        assertThat(next(away, "Cookie")).containsExactly("port=" + away.getPort());
    }

    @Test
    void anAuthenticatorIsToldWhoAsksAndItsAnswerIsNotCarriedOn() throws Exception {
        List<Integer> askers = new CopyOnWriteArrayList<>();
        client.authenticator((route, refusal) -> {
            int port = refusal.request().url().port();
            askers.add(port);
            return port == home.getPort()
                    ? refusal.request()
                            .newBuilder()
                            .header("Authorization", "secret")
                            .build()
                    : null;
        });
        reply(home, 401);
        reply(home, 302, "Location", url(away));
        reply(away, 401);

        assertThat(send(url(home), "Accept", "*/*")).isEqualTo(401);

        assertThat(askers).containsExactly(home.getPort(), away.getPort());
        assertThat(next(away, "Authorization")).isEmpty();
    }

    @Test
    void whenAProxyRefusesTheRequestsCredentialsTheClientsAreTried() throws Exception {
        client.proxy(away.getProxyAddress())
                .proxyAuthenticator((route, refusal) -> refusal.request()
                        .newBuilder()
                        .header(PROXY_AUTHORIZATION, "the client's")
                        .build());
        for (int status : List.of(407, 200, 407, 403)) {
            reply(away, status);
        }

        assertThat(send(url(home), PROXY_AUTHORIZATION, "the request's")).isEqualTo(200);
        assertThatThrownBy(() -> send(url(home).replace("http", "https"), PROXY_AUTHORIZATION, "the request's"))
                .hasMessageContaining("CONNECT: 403");

        for (String whose : List.of("the request's", "the client's", "the request's", "the client's")) {
            assertThat(next(away, PROXY_AUTHORIZATION)).containsExactly(whose);
        }
    }
}
