package dev.gyre.tck;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import java.net.Authenticator;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.ProxySelector;
import java.net.http.HttpClient;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import mockwebserver3.MockResponse;
import org.junit.jupiter.api.Test;

class JdkWireTest extends WireContract {
    @Override
    protected Transport newTransport(SSLContext tls, TrustManagerFactory trust, InetSocketAddress proxy) {
        return Transport.jdk(HttpClient.newBuilder()
                .sslContext(tls)
                .proxy(ProxySelector.of(proxy))
                .build());
    }

    @Override
    protected boolean canOmitContentLength() {
        return Runtime.version().feature() >= 19;
    }

    /** The client takes a trailer's first two bytes for the last CR LF, and asserts that they are. */
    @Override
    void assertSkipsTrailers() throws Exception {
        if (HttpClient.class.desiredAssertionStatus()) {
            assertFails(super::assertSkipsTrailers).hasRootCauseInstanceOf(AssertionError.class);
        } else {
            super.assertSkipsTrailers();
        }
    }

    @Test
    void aHeaderBeyondAsciiFailsTheRequestIfTlsTurnsOutToCarryHttp1() throws Exception {
        TlsServer old = closing(new TlsServer(TlsServer.TRUSTED, /* http2= */ false));
        String bytes = new String("café".getBytes(UTF_8), ISO_8859_1);

        assertFails(() -> send(request(old.next(new MockResponse.Builder())).header("X-Name", bytes)))
                .hasMessageContaining("garbled");

        assertThat(old.mock.takeRequest().getHeaders().get("X-Name")).isEqualTo("caf??");
    }

    @Test
    void anAuthenticatorIsToldWhoAsksAndItsAnswerIsNotCarriedOn() throws Exception {
        WireServer away = closing(new WireServer());
        String challenge = "WWW-Authenticate: Basic realm=x";
        String elsewhere = away.on("/", wire -> wire.reply(401, "", challenge));
        String url = server.on(
                "/",
                wire -> wire.reply(
                        wire.header("Authorization").isEmpty() ? 401 : 302, "", challenge, "Location: " + elsewhere));
        List<String> askers = new CopyOnWriteArrayList<>();
        Authenticator onlyForHome = new Authenticator() {
            @Override
            protected PasswordAuthentication getPasswordAuthentication() {
                askers.add(getRequestingURL().toString());
                return askers.size() == 1 ? new PasswordAuthentication("me", "secret".toCharArray()) : null;
            }
        };
        Http signing = Http.using(
                Transport.jdk(HttpClient.newBuilder().authenticator(onlyForHome).build()));

        assertFails(() -> Async.run(() -> signing.get(url).await()));

        assertThat(askers).containsExactly(url, elsewhere);
        assertThat(away.requests())
                .singleElement()
                .satisfies(wire -> assertThat(wire.header("Authorization")).isEmpty());
    }
}
