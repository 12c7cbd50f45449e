package dev.gyre.bench.java25;

import dev.gyre.bench.service.spring.BackEnd;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.concurrent.StructuredTaskScope;
import java.util.concurrent.StructuredTaskScope.Joiner;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The fan-out in a {@code StructuredTaskScope}, over the JDK's client. The deadline ends with the scope. */
@RestController
class StructuredPages {
    private final HttpClient client = HttpClient.newHttpClient();
    private final BackEnd backEnd;

    StructuredPages(BackEnd backEnd) {
        this.backEnd = backEnd;
    }

    @GetMapping("/structured/fan-out")
    String page() throws IOException, InterruptedException {
        try (var scope = StructuredTaskScope.open(
                Joiner.<String>awaitAllSuccessfulOrThrow(), settings -> settings.withTimeout(BackEnd.DEADLINE))) {
            var price = scope.fork(() -> echo("price"));
            var stock = scope.fork(() -> echo("stock"));
            scope.join();
            return "page: " + echo(price.get() + "-" + stock.get());
        }
    }

    private String echo(String word) throws IOException, InterruptedException {
        return BackEnd.body(client.send(backEnd.request(word), BodyHandlers.ofString()));
    }
}
