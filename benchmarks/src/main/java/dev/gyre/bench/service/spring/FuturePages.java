package dev.gyre.bench.service.spring;

import java.net.http.HttpClient;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The fan-out in {@code CompletableFuture}, over the JDK's client. */
@RestController
class FuturePages {
    private final HttpClient client = HttpClient.newHttpClient();
    private final BackEnd backEnd;

    FuturePages(BackEnd backEnd) {
        this.backEnd = backEnd;
    }

    @GetMapping("/futures/fan-out")
    String page() throws Exception {
        return "page: "
                + echo("price")
                        .thenCombine(echo("stock"), (price, stock) -> price + "-" + stock)
                        .thenCompose(this::echo)
                        .get(BackEnd.DEADLINE.toMillis(), TimeUnit.MILLISECONDS);
    }

    private CompletableFuture<String> echo(String word) {
        return client.sendAsync(backEnd.request(word), BodyHandlers.ofString()).thenApply(BackEnd::body);
    }
}
