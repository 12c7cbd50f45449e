package dev.gyre.test.faults;

import static dev.gyre.test.faults.Searches.outcomesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.http.Http;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import org.junit.jupiter.api.Test;

class UnreliableTest {
    private static final String URL = "https://shop.test/";

    private static String exchange(boolean unreliable) throws Exception {
        int[] served = {0};
        FakeHttp server = FakeHttp.create().on("GET", URL, request -> {
            served[0]++;
            return Reply.ok("green tea");
        });
        StringBuilder seen = new StringBuilder();
        try {
            seen.append(Http.using(unreliable ? server.unreliable() : server)
                    .send(HttpRequest.newBuilder(URI.create(URL)).build(), head -> {
                        seen.append("head, ");
                        return BodyHandlers.ofString().apply(head);
                    })
                    .await()
                    .body());
        } catch (IOException failed) {
            seen.append(failed.getClass().getSimpleName());
        }
        assertThat(server.requests()).hasSize(served[0]);
        assertThat(server.inFlight()).isZero();
        return "served " + served[0] + ": " + seen;
    }

    @Test
    void aRequestIsRefusedOrLosesItsReplyOrStalls() {
        assertThat(outcomesOf(30, () -> exchange(true)))
                .containsExactlyInAnyOrder(
                        "served 1: head, green tea",
                        "served 0: ConnectException",
                        "served 1: IOException",
                        "served 1: head, IOException",
                        "served 0: HttpTimeoutException",
                        "served 1: HttpTimeoutException");
    }

    @Test
    void nothingGoesWrongUnlessAskedForAndUnderASeed() throws Exception {
        String whole = "served 1: head, green tea";
        assertThat(outcomesOf(20, () -> exchange(false))).containsExactly(whole);
        assertThat(Simulation.<String>run(() -> exchange(true))).isEqualTo(whole);
        assertThat(Async.<String>run(() -> exchange(true))).isEqualTo(whole);
    }
}
