package dev.gyre.tck;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Redirects are {@code Http}'s to follow, so these hold only if the transport leaves them alone. */
abstract class RedirectRules extends RequestRules {
    @Test
    void relativeRedirectsAreFollowedAndRemembered() throws Exception {
        String url = server.on("/a/b/c", wire -> wire.redirect(301, "../d"));
        server.on("/a/d", wire -> wire.redirect(302, "?page=2"));
        String last = server.on("/a/d?page=2", wire -> wire.reply(200, "here"));

        HttpResponse<String> response = get(url);

        assertThat(response.body()).isEqualTo("here");
        assertThat(response.uri()).hasToString(last);
        assertThat(response.previousResponse().map(HttpResponse::statusCode)).contains(302);
    }

    @Test
    void charactersThatAUriForbidsAreEncodedInTheTarget() throws Exception {
        String rawUtf8 = new String("/my café/[1]?q={a|b}&done=100%".getBytes(UTF_8), ISO_8859_1);
        String url = server.on("/", wire -> wire.redirect(302, rawUtf8));

        get(url);

        assertThat(server.requests().get(1).target()).isEqualTo("/my%20caf%C3%A9/%5B1%5D?q=%7Ba%7Cb%7D&done=100%25");
    }

    @Test
    void aRedirectLoopFailsAtTheLimit() {
        assertFails(server.on("/loop", wire -> wire.redirect(302, "/loop"))).hasMessageContaining("maxRedirects");

        assertThat(server.requests()).hasSize(21);
    }

    @Test
    void credentialsStayWithTheirOrigin() throws Exception {
        WireServer other = closing(new WireServer());
        String url = server.on("/", wire -> wire.redirect(302, "/same"));
        server.on("/same", wire -> wire.redirect(302, other.url("/other")));

        send(request(url).headers("Authorization", "Bearer secret", "Cookie", "id=1", "X-Trace", "7"));

        Wire same = server.requests().get(1);
        assertThat(same.header("Authorization")).containsExactly("Bearer secret");
        assertThat(same.header("Cookie")).containsExactly("id=1");
        Wire foreign = other.requests().get(0);
        assertThat(foreign.header("Authorization")).isEmpty();
        assertThat(foreign.header("Cookie")).isEmpty();
        assertThat(foreign.header("X-Trace")).containsExactly("7");
    }

    @ParameterizedTest
    @CsvSource({"301, GET, ''", "302, GET, ''", "303, GET, ''", "307, POST, form", "308, POST, form"})
    void aPostKeepsItsBodyOnlyWhereTheStatusSaysSo(int status, String method, String body) throws Exception {
        String url = server.on("/", wire -> wire.redirect(status, "/next"));

        send(request(url).POST(BodyPublishers.ofString("form")));

        Wire next = server.requests().get(1);
        assertThat(next.method()).isEqualTo(method);
        assertThat(next.body()).asString(UTF_8).isEqualTo(body);
    }

    @Test
    void aBodyOfUnknownLengthIsSentAgainOnlyIfItCanBeReadAgain() throws Exception {
        byte[] content = noise(50_000);
        String url = server.on("/", wire -> wire.redirect(307, "/store"));
        server.on("/store", wire -> wire.reply(200, "stored " + wire.body().length));
        InputStream once = new ByteArrayInputStream(content);

        assertThat(send(request(url).POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(content))))
                        .body())
                .isEqualTo("stored 50000");
        assertFails(() -> send(request(url).POST(BodyPublishers.ofInputStream(() -> once))))
                .hasStackTraceContaining("other bytes the second time");
    }

    @ParameterizedTest
    @ValueSource(strings = {"stalls", "never ends"})
    void aRedirectIsFollowedWhateverBecomesOfItsBody(String habit) throws Exception {
        server.on("/next", wire -> wire.reply(200, "arrived"));
        String url = server.on("/", wire -> {
            wire.head(302, "Location: /next", "Transfer-Encoding: chunked");
            do {
                wire.chunk("x".repeat(1000));
            } while (habit.equals("never ends"));
            wire.stall();
        });

        assertThat(get(url).body()).isEqualTo("arrived");
    }
}
