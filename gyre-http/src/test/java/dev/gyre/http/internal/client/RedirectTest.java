package dev.gyre.http.internal.client;

import static dev.gyre.http.support.HandTransport.request;
import static dev.gyre.http.support.HandTransport.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.support.HandTransport;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedirectTest {
    private final HandTransport transport = new HandTransport();
    private final Http http = Http.using(transport);

    @ParameterizedTest
    @ValueSource(strings = {"https://b.test/", "https://a.test:444/", "https://sub.a.test/"})
    @SuppressWarnings("CheckReturnValue")
    void credentialsThatLeftTheirOriginDoNotComeBack(String elsewhere) throws Exception {
        Async.run(() -> {
            http.send(
                    request("https://a.test/")
                            .headers("authorization", "s", "COOKIE", "s", "Proxy-Authorization", "s")
                            .build(),
                    BodyHandlers.discarding());
            transport.last().redirect(302, "https://A.test:443/same");
            transport.last().redirect(302, elsewhere);
            transport.last().redirect(302, "https://a.test/back");
        });

        assertThat(transport.sent)
                .extracting(sent -> sent.request.headers().map().size())
                .containsExactly(4, 4, 1, 1);
    }

    @ParameterizedTest
    @CsvSource({"302, PUT, PUT", "303, PUT, GET", "303, HEAD, HEAD", "301, POST, GET", "308, PATCH, PATCH"})
    @SuppressWarnings("CheckReturnValue")
    void aRequestThatBecomesAGetLosesItsBodyAndTheHeadersAboutIt(int status, String method, String next)
            throws Exception {
        Async.run(() -> {
            http.send(
                    request("http://a.test/")
                            .header("Content-Type", "a/b")
                            .method(method, BodyPublishers.ofString("x"))
                            .build(),
                    BodyHandlers.discarding());
            transport.last().redirect(status, "/next");
        });

        HttpRequest second = transport.sent.get(1).request;
        assertThat(second.method()).isEqualTo(next);
        assertThat(second.bodyPublisher().isEmpty()).isEqualTo(next.equals("GET"));
        assertThat(second.headers().firstValue("Content-Type").isEmpty()).isEqualTo(next.equals("GET"));
    }

    @ParameterizedTest
    @CsvSource({
        "302, Location, http://a.test/",
        "302, Location, myapp://done",
        "302, X-Other,  /next",
        "304, Location, /next",
        "201, Location, /next"
    })
    void aResponseThatMustNotBeFollowedIsTheResult(int status, String header, String value) throws Exception {
        Promise<HttpResponse<String>> response = http.get("https://a.test/");

        transport.last().head(status, header, value).end();

        assertThat(response.await().statusCode()).isEqualTo(status);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http://", "https:nowhere", "//bad host/", "//a.test:70000/"})
    void aLocationThatCannotBeReachedFails(String location) {
        Promise<?> response = http.get("http://a.test/");

        transport.last().head(302, "Location", location);

        assertThatThrownBy(response::await)
                .isInstanceOf(ProtocolException.class)
                .hasMessageContaining("redirected");
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void withALimitOfZeroARedirectIsAResponse() throws Exception {
        Promise<HttpResponse<String>> response =
                Http.builder().transport(transport).maxRedirects(0).build().get("http://a.test/");

        transport.last().head(302, "Location", "/next").data("moved").end();

        assertThat(response.await().body()).isEqualTo("moved");
    }

    @Test
    void exactlyTheLimitIsFollowedAndEachStepIsKept() throws Exception {
        Http two = Http.builder().transport(transport).maxRedirects(2).build();
        HttpRequest original = request("http://a.test/0").build();

        HttpResponse<String> last = Async.run(() -> {
            Promise<HttpResponse<String>> response = two.send(original, BodyHandlers.ofString());
            transport.last().redirect(301, "1");
            transport.last().head(307, "Location", "2").receiver.fail(new IOException("its body was cut"));
            settle();
            transport.last().reply("here");
            return response.await();
        });

        assertThat(last).hasToString("(GET http://a.test/2) 200");
        HttpResponse<String> first =
                last.previousResponse().orElseThrow().previousResponse().orElseThrow();
        assertThat(first.request()).isSameAs(original);
        assertThat(first.statusCode()).isEqualTo(301);
        assertThat(first.previousResponse()).isEmpty();
    }

    @Test
    void cancellingBetweenTwoStepsSendsNoMoreAndLeavesNoTimer() throws Exception {
        Async.run(() -> {
            Promise<?> inTheBody = http.get("http://a.test/");
            transport.last().head(302, "Location", "/next");
            inTheBody.cancel();
            Promise<?> afterIt = http.get("http://a.test/");
            transport.last().head(302, "Location", "/next").end();
            afterIt.cancel();
            settle();

            assertThat(EventLoop.current().stats().timers()).isZero();
        });

        assertThat(transport.urls()).containsOnly("http://a.test/");
    }
}
