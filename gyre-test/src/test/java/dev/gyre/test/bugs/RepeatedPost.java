package dev.gyre.test.bugs;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.gyre.Async;
import dev.gyre.Retry;
import dev.gyre.http.Http;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.HashSet;
import java.util.Set;

/**
 * A client sends a POST again when its connection fails, though the server may have acted and only the reply been lost.
 * The twin sends a key by which the server knows a repeat.
 */
final class RepeatedPost {
    private static final String CHARGES = "https://bank.test/charges";

    private final boolean mended;
    private final Set<String> keysSeen = new HashSet<>();
    private int charges;

    RepeatedPost(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        FakeHttp bank = FakeHttp.create().on("POST", CHARGES, this::serve).unreliable();
        try (Http http = Http.using(bank)) {
            pay(http);
            assertTrue(charges > 0, "the payment was confirmed but not made");
        } catch (IOException gaveUp) {
            // The customer is told so, and may have been charged or not.
        }
        assertTrue(charges <= 1, "the card was charged more than once");
    }

    private void pay(Http http) throws Exception {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(CHARGES)).POST(BodyPublishers.ofString("40"));
        if (mended) {
            request.header("Idempotency-Key", "order-1");
        }
        Async.retry(
                Retry.attempts(3),
                () -> http.send(request.build(), BodyHandlers.discarding()).await());
    }

    private Reply serve(FakeHttp.Request request) {
        if (request.headers().firstValue("Idempotency-Key").map(keysSeen::add).orElse(true)) {
            charges++;
        }
        return Reply.ok("charged");
    }
}
