package dev.gyre.http.internal.client;

import static dev.gyre.http.support.HandTransport.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.support.HandTransport;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserInfoTest {
    private final HandTransport transport = new HandTransport();
    private final Http http = Http.using(transport);

    /** Returns what each request so far has given as its credentials. */
    private List<String> credentials() {
        return transport.sent.stream()
                .map(sent -> String.join("+", sent.header("Authorization")))
                .map(value -> value.startsWith("Basic ")
                        ? new String(Base64.getDecoder().decode(value.substring(6)), UTF_8)
                        : value)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "reader:secret,    reader:secret",
        "token,            token:",
        ":secret,          :secret",
        "me@b.test:p@s:s,  me@b.test:p@s:s",
        "é:%2F+%C3%A9 100%, é:/+é 100%",
        "':',              ''",
        "'',               ''"
    })
    void userInfoBecomesBasicAuthentication(String userInfo, String sent) {
        http.get("http://" + userInfo + "@a.test/").cancel();
        http.get("http://" + userInfo + "@a_b:1/").cancel();

        assertThat(credentials()).containsExactly(sent, sent);
        assertThat(transport.urls()).containsExactly("http://a.test/", "http://a_b:1/");
    }

    @Test
    void sendTakesItFromTheUriUnlessThereIsAHeader() {
        http.send(request("http://me:secret@a.test/").build(), BodyHandlers.discarding())
                .cancel();
        http.send(
                        request("http://me:secret@a.test/")
                                .header("authorization", "Bearer b")
                                .build(),
                        BodyHandlers.discarding())
                .cancel();

        assertThat(credentials()).containsExactly("me:secret", "Bearer b");
        assertThat(transport.urls()).containsOnly("http://a.test/");
    }

    @Test
    void eachOriginGetsOnlyItsOwnAndNoResponseShowsThem() throws Exception {
        HttpResponse<String> last = Async.run(() -> {
            Promise<HttpResponse<String>> response =
                    http.send(request("http://me:secret@a.test/").build(), BodyHandlers.ofString());
            transport.last().redirect(302, "/same");
            transport.last().redirect(302, "//you:secret@b_1/");
            transport.last().redirect(302, "http://B_1:80/same");
            transport.last().redirect(302, "//b_1:81/");
            transport.last().redirect(302, "//a.test/back");
            transport.last().reply("");
            return response.await();
        });

        assertThat(credentials()).containsExactly("me:secret", "me:secret", "you:secret", "you:secret", "", "");
        assertThat(transport.urls()).noneMatch(url -> url.contains("@"));
        for (var step = last; step != null; step = step.previousResponse().orElse(null)) {
            assertThat(step + " " + step.uri() + " " + step.request()).doesNotContain("secret");
        }
    }

    @Test
    void aRedirectThatFailsShowsNoPassword() {
        Promise<?> response = http.get("http://me:secret@a.test/");

        transport.last().head(302, "Location", "//you:secret@b.test:x/");

        assertThatThrownBy(response::await)
                .hasMessageContaining("port")
                .hasMessageNotContaining("secret")
                .cause()
                .hasMessageNotContaining("secret")
                .hasNoCause();
    }
}
