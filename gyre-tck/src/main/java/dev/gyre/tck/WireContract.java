package dev.gyre.tck;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.zip.DeflaterInputStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import mockwebserver3.MockResponse;
import mockwebserver3.RecordedRequest;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The tests that a {@link Transport} writes and reads HTTP as RFC 9110 and 9112 say, and so as Gyre's own do, and that
 * it keeps a proxy's credentials from the origin. Extend it beside {@link TransportContract}.
 */
public abstract class WireContract extends TransportFixture {
    // In a reply, | stands for CR LF.
    private static final String OK = "HTTP/1.1 200 OK|";
    private static final String SIZED = "Content-Length: 2||ok";
    private static final String CHUNKED = "Transfer-Encoding: chunked|";
    private static final String CHUNKS = "|2|ok|0||";

    private static final String PROXY_AUTHORIZATION = "Proxy-Authorization";

    /** Not Basic, which the JDK keeps out of tunnels unless a system property allows it. */
    private static final String SECRET = "Bearer for-the-proxy";

    /** For subclasses. */
    protected WireContract() {}

    /**
     * Returns a transport over a new client, for one test. The client must offer HTTP/2 over TLS.
     *
     * @param tls trusts the certificate of the test's server, and no other
     * @param trust trusts the same, for a client that wants it in this form
     * @param proxy the HTTP proxy for all requests, also those to loopback; or null for none
     */
    protected abstract Transport newTransport(
            SSLContext tls, TrustManagerFactory trust, @Nullable InetSocketAddress proxy) throws Exception;

    @Override
    protected final Transport newTransport(SSLContext tls, TrustManagerFactory trust) throws Exception {
        return newTransport(tls, trust, null);
    }

    /** Has a resource closed when the test ends. The last one given is closed first. */
    protected final void closeAfterTest(AutoCloseable resource) {
        closing(resource);
    }

    /** Return false if the client cannot help sending {@code Content-Length: 0} with a GET. */
    protected boolean canOmitContentLength() {
        return true;
    }

    /** Return false if the client cannot send a request's {@code Proxy-Authorization} with its CONNECT. */
    protected boolean canAuthorizeTunnels() {
        return true;
    }

    @Test
    void anEmptyBodyHasALengthOnlyIfTheMethodExpectsABody() throws Exception {
        String url = server.on("/", wire -> wire.reply(200, ""));
        List<String> expectOne = List.of("POST", "PUT", "PATCH", "PROPFIND");

        for (String method : "GET HEAD DELETE OPTIONS TRACE POST PUT PATCH PROPFIND".split(" ", -1)) {
            send(request(url).method(method, BodyPublishers.noBody()));

            boolean declared = expectOne.contains(method) || !canOmitContentLength();
            assertThat(last(server).header("Content-Length")).as(method).isEqualTo(declared ? List.of("0") : List.of());
            assertThat(last(server).header("Transfer-Encoding")).as(method).isEmpty();
        }
    }

    @Test
    void aClientNamesItselfAndAddsNothingElseOfMeaning() throws Exception {
        get(server.url("/"));

        assertThat(last(server).headerNames())
                .contains("host", "user-agent")
                .isSubsetOf("host", "user-agent", "accept-encoding", "connection", "content-length");
    }

    @Test
    void aTargetKeepsItsSlashesDelimitersAndEscapes() throws Exception {
        for (String target : List.of("//a//b/", "/%41%2f;x=1:@!$&'()*+,", "/?a=[1]&b=%7e&&c=/?+")) {
            send(request(server.url(target)));

            assertThat(last(server).target()).isEqualTo(target);
        }
    }

    @Test
    void emptyHeadersGoOutAndCookiesShareOneLine() throws Exception {
        send(request(server.url("/")).headers("X-Empty", "", "User-Agent", "", "Cookie", "b=1", "Cookie", "a=2"));

        assertThat(last(server).header("X-Empty")).containsExactly("");
        assertThat(last(server).header("User-Agent")).containsExactly("");
        assertThat(last(server).header("Cookie")).containsExactly("b=1; a=2");
    }

    @Test
    void aRequestsOwnTransferEncodingCannotContradictItsFraming() throws Exception {
        HttpRequest.Builder post = request(server.url("/")).POST(BodyPublishers.ofString("abc"));

        assertFails(() -> send(post.copy().header("Transfer-Encoding", "gzip"))).hasMessageContaining("was not sent");
        send(post.header("Transfer-Encoding", "chunked"));

        assertThat(server.requests()).hasSize(1);
        assertThat(last(server).header("Transfer-Encoding")).isEmpty();
        assertThat(last(server).body()).asString(UTF_8).isEqualTo("abc");
    }

    @Test
    void aHeaderBeyondAsciiGoesOutByteForByteOrNotAtAll() throws Exception {
        for (String value : List.of("café", utf8("café"))) {
            int before = server.requests().size();
            try {
                send(request(server.url("/")).header("X-Name", value));
                assertThat(last(server).header("X-Name")).containsExactly(value);
            } catch (IOException refused) {
                assertThat(refused).hasMessageContaining("X-Name");
                assertThat(server.requests()).hasSize(before);
            }
        }
    }

    @Test
    void everyValidFramingGivesTheBodyAndNoMore() throws Exception {
        for (String reply : List.of(
                "HTTP/1.1 200|" + SIZED,
                "HTTP/1.1 200 |" + SIZED,
                "HTTP/1.1 200 Très bien|" + SIZED,
                "HTTP/1.0 200 OK|Connection: keep-alive|" + SIZED,
                OK + "Content-Length: 002||ok",
                OK + "Transfer-Encoding: Chunked|" + CHUNKS,
                OK + CHUNKED + "|001;a=b;c=\"d e\"|o|1 ;f|k|000;g||",
                "HTTP/1.1 100 Continue||HTTP/1.1 103 Hints|X-Early: 1||HTTP/1.1 199 New||" + OK + SIZED)) {
            HttpResponse<String> response = get(replying(reply));

            assertThat(response.statusCode()).as(reply).isEqualTo(200);
            assertThat(response.body()).as(reply).isEqualTo("ok");
            assertThat(response.headers().map()).as(reply).doesNotContainKey("x-early");
            assertTheNextRequestGetsItsOwnReply(reply);
        }
    }

    @Test
    void trailersAreNeitherBodyNorHeaders() throws Exception {
        assertSkipsTrailers();
    }

    void assertSkipsTrailers() throws Exception {
        HttpResponse<String> response = get(replying(OK + CHUNKED + "|2|ok|0|X-Trailer: 1|X-Other: 2||"));

        assertThat(response.body()).isEqualTo("ok");
        assertThat(response.headers().map()).doesNotContainKey("x-trailer");
        assertTheNextRequestGetsItsOwnReply("trailers");
    }

    @Test
    void aBodyWithNoLengthEndsWithItsConnection() throws Exception {
        for (String reply : List.of(OK + "|ok", "HTTP/1.0 200 OK||ok")) {
            assertThat(get(replyingAndHangingUp(reply)).body()).as(reply).isEqualTo("ok");
        }
    }

    @Test
    void aLengthThatIsNotOfThisResponseIsReportedButNotWaitedFor() throws Exception {
        String head = replying(OK + "Content-Length: 7||");
        HttpResponse<String> ofHead = send(request(head).method("HEAD", BodyPublishers.noBody()));
        assertTheNextRequestGetsItsOwnReply("HEAD");
        HttpResponse<String> unchanged = get(replying("HTTP/1.1 304 Same|Content-Length: 7||"));
        assertTheNextRequestGetsItsOwnReply("304");

        for (HttpResponse<String> response : List.of(ofHead, unchanged)) {
            assertThat(response.headers().allValues("Content-Length")).containsExactly("7");
            assertThat(response.body()).isEmpty();
        }
    }

    @Test
    void aReplyThatLeavesItsBodyInDoubtFails() {
        for (String reply : List.of(
                OK + "Content-Length: 1|" + SIZED,
                OK + "Content-Length: 2|Content-Length: 0||ok",
                OK + "Content-Length: 1, 2||ok",
                OK + "Content-Length: +2||ok",
                OK + "Content-Length: -1||ok",
                OK + "Content-Length:||ok",
                OK + "Content-Length: 18446744073709551618||ok",
                OK + "Transfer-Encoding: gzip||ok",
                OK + "Transfer-Encoding: gzip, chunked|" + CHUNKS,
                OK + "Transfer-Encoding: gzip|" + CHUNKED + CHUNKS,
                OK + CHUNKED + "|-2|ok|0||",
                OK + CHUNKED + "|2|ok|0|",
                OK + "X-Cut: here|",
                OK + "X-Nul: a\0b|" + SIZED,
                "HTTP/1.1 101 Unasked|Connection: upgrade|Upgrade: other||",
                "HTTP/1.1 099 Low|" + SIZED,
                "HTTP/1.1 20 Short|" + SIZED)) {
            String url = replyingAndHangingUp(reply);

            assertFails(() -> {
                String body = get(url).body();
                throw new AssertionError(reply + " gave the body " + body);
            });
        }
    }

    /** The RFCs let a client refuse these. */
    @Test
    void aFaultyReplyGivesItsTrueBodyOrFails() throws Exception {
        for (String reply : List.of(
                OK + CHUNKED + "Content-Length: 5|" + CHUNKS,
                OK + "Content-Length: 12|" + CHUNKED + CHUNKS,
                OK + "Content-Length: 0|" + CHUNKED + CHUNKS,
                OK + "Content-Length: 2|" + SIZED,
                OK + "Content-Length: 2, 2||ok",
                OK + "Content-Length : 2||ok",
                OK + "Content-Length:| 2||ok",
                OK + "no colon|" + SIZED,
                "HTTP/1.1 200 OK\nContent-Length: 2\n\nok",
                "HTTP/1.1 204 Empty|Content-Length: 2||")) {
            try {
                HttpResponse<String> response = get(replying(reply));
                assertThat(response.body()).as(reply).isEqualTo(response.statusCode() == 204 ? "" : "ok");
                if (reply.contains(CHUNKED)) {
                    assertThat(response.headers().map()).as(reply).doesNotContainKey("content-length");
                }
            } catch (IOException refused) {
                assertThat(refused).as(reply).isNotInstanceOf(HttpTimeoutException.class);
            }
            assertTheNextRequestGetsItsOwnReply(reply);
        }
    }

    @Test
    void bytesAfterAResponseAreNotTakenForTheNextOne() throws Exception {
        String reply = OK + SIZED + OK + "Content-Length: 6||forged";

        assertThat(get(replying(reply)).body()).isEqualTo("ok");

        // A GET, since a client may notice them only as this goes out, and must then send it again.
        assertThat(get(server.on("/next", wire -> wire.reply(200, "next"))).body())
                .isEqualTo("next");
    }

    @Test
    void aFoldedHeaderIsUnfolded() throws Exception {
        String url = replying(OK + "X-A: one| two|\tthree|X-B: see| http://b/| Content-Length: 1|" + SIZED);

        for (HttpRequest.Builder request : List.of(request(url), request(url).POST(BodyPublishers.ofString("a")))) {
            HttpResponse<String> response = send(request);

            assertThat(response.headers().map()).containsOnlyKeys("x-a", "x-b", "content-length");
            assertThat(response.headers().allValues("X-A")).containsExactly("one two three");
            assertThat(response.headers().allValues("X-B")).containsExactly("see http://b/ Content-Length: 1");
            assertThat(response.body()).isEqualTo("ok");
        }
    }

    @Test
    void aHeaderValueArrivesByteForByteWithoutTheSpaceAroundIt() throws Exception {
        List<String> values = List.of("café", "cafè", "", utf8("Нови"), utf8("\u00a0a\u00a0"), "\u0085\u00ff", "a,  b");

        HttpHeaders headers = get(replying(OK + "X-A: \t" + String.join(" |X-A:", values) + "|" + SIZED))
                .headers();

        assertThat(headers.allValues("X-A")).isEqualTo(values);
    }

    @Test
    void aLocationInLatin1LeadsWhereItsBytesSay() throws Exception {
        get(server.on("/", wire -> wire.redirect(302, "/café")));

        assertThat(last(server).target()).isEqualTo("/caf%E9");
    }

    @Test
    void aPastedUrlGoesOutEncodedOnce() throws Exception {
        get(server.url("/css?family=One:400|Two"));
        get(server.url("/town/Нови Сад"));

        assertThat(server.requests())
                .extracting(Wire::target)
                .containsExactly("/css?family=One:400%7CTwo", "/town/%D0%9D%D0%BE%D0%B2%D0%B8%20%D0%A1%D0%B0%D0%B4");
    }

    @Test
    void theUserOfAUrlSignsInToItsOriginOnly() throws Exception {
        WireServer other = closing(new WireServer());
        String url = server.on("/", wire -> wire.redirect(302, "/same"));
        server.on("/same", wire -> wire.redirect(302, other.url("/other")));

        get(url.replace("//", "//reader:secret@"));

        assertThat(server.requests())
                .flatMap(wire -> wire.header("Authorization"))
                .containsExactly("Basic cmVhZGVyOnNlY3JldA==", "Basic cmVhZGVyOnNlY3JldA==");
        assertThat(last(other).header("Authorization")).isEmpty();
    }

    @Test
    void deflateIsDecodedOnceAndAnUnknownCodingIsNamed() throws Exception {
        byte[] packed = new DeflaterInputStream(new ByteArrayInputStream("café".getBytes(UTF_8))).readAllBytes();

        assertThat(get(server.on("/", wire -> wire.reply(200, packed, "Content-Encoding: deflate")))
                        .body())
                .isEqualTo("café");
        assertFails(server.on("/", wire -> wire.reply(200, packed, "Content-Encoding: zstd")))
                .hasMessageContaining("zstd");
    }

    @Test
    void aPageIsReadInTheCharsetOfItsMetaElement() throws Exception {
        String page = "<meta charset=\"windows-1251\">";
        byte[] bytes = (page + "Сад").getBytes(Charset.forName("windows-1251"));

        assertThat(get(server.on("/", wire -> wire.reply(200, bytes, "Content-Type: text/html")))
                        .body())
                .isEqualTo(page + "Сад");
    }

    @Test
    void withNoProxyItsHeadersGoNowhere() throws Exception {
        TlsServer secure = closing(new TlsServer(TlsServer.TRUSTED, /* http2= */ true));

        send(authorized(server.url("/")));
        send(authorized(secure.next(new MockResponse.Builder())));

        assertThat(last(server).headerNames()).noneMatch(name -> name.startsWith("proxy-"));
        assertHasNothingOfTheProxys(secure);
    }

    @Test
    void aPlainProxyIsGivenItsCredentialsAndTheUrlWithoutUserOrFragment() throws Exception {
        WireServer proxy = closing(new WireServer());
        String url = server.url("/?q");

        through(proxy, () -> send(authorized(server.url("?q#private").replace("//", "//me:secret@"))));

        assertThat(last(proxy).target()).isEqualTo(url);
        assertThat(last(proxy).header("Host"))
                .containsExactly("127.0.0.1:" + server.address().getPort());
        assertThat(last(proxy).header(PROXY_AUTHORIZATION)).containsExactly(SECRET);
        assertThat(server.requests()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void inATunnelTheProxyAndTheOriginEachGetOnlyTheirOwnCredentials(boolean http2) throws Exception {
        TlsServer secure = closing(new TlsServer(TlsServer.TRUSTED, http2));
        WireServer proxy = closing(new WireServer());
        proxy.on("127.0.0.1:" + secure.mock.getPort(), wire -> wire.tunnelTo(secure.mock.getPort()));
        String url = secure.next(new MockResponse.Builder().code(407).addHeader("Proxy-Authenticate", "Basic realm=x"));

        through(proxy, () -> {
            HttpRequest.Builder request = authorized(url).headers("Authorization", "Bearer mine", "Cookie", "id=1");
            assertThat(send(request).statusCode()).isEqualTo(407);
        });

        assertThat(assertHasNothingOfTheProxys(secure).getHeaders().get("Authorization"))
                .isEqualTo("Bearer mine");
        Wire connect = last(proxy);
        assertThat(connect.method()).isEqualTo("CONNECT");
        assertThat(connect.headerNames()).doesNotContain("authorization", "cookie");
        assertThat(connect.header(PROXY_AUTHORIZATION)).isEqualTo(canAuthorizeTunnels() ? List.of(SECRET) : List.of());
    }

    private interface Requests {
        void send() throws Exception;
    }

    private void through(WireServer proxy, Requests requests) throws Exception {
        TrustManagerFactory trust = TlsServer.trust();
        Transport proxied = newTransport(TlsServer.trusting(trust), trust, proxy.address());
        Http direct = http;
        http = closing(
                Http.builder().transport(proxied).silenceTimeout(patience()).build());
        try {
            requests.send();
        } finally {
            http = direct;
        }
    }

    private static HttpRequest.Builder authorized(String url) {
        return request(url).headers(PROXY_AUTHORIZATION, SECRET, "Proxy-Token", "also secret");
    }

    private RecordedRequest assertHasNothingOfTheProxys(TlsServer origin) throws InterruptedException {
        RecordedRequest seen =
                Objects.requireNonNull(origin.mock.takeRequest(patience().toSeconds(), TimeUnit.SECONDS));
        assertThat(seen.getHeaders().names()).noneMatch(name -> name.matches("(?i)proxy-.*"));
        return seen;
    }

    /** A POST, since a GET that met a spoilt connection would be sent again, and so hide it. */
    private void assertTheNextRequestGetsItsOwnReply(String after) throws Exception {
        String url = server.on("/next", wire -> wire.reply(200, "next"));
        try {
            assertThat(send(request(url).POST(BodyPublishers.noBody())).body())
                    .as("after " + after)
                    .isEqualTo("next");
        } catch (IOException e) {
            throw new AssertionError("The request after " + after + " failed.", e);
        }
    }

    private String replying(String reply) {
        return server.on("/", wire -> {
            wire.body();
            wire.write(reply.replace("|", "\r\n"));
        });
    }

    private String replyingAndHangingUp(String reply) {
        return server.on("/", wire -> {
            wire.write(reply.replace("|", "\r\n"));
            wire.hangUp();
        });
    }

    private static Wire last(WireServer server) {
        List<Wire> requests = server.requests();
        assertThat(requests).isNotEmpty();
        return requests.get(requests.size() - 1);
    }

    private static String utf8(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }
}
