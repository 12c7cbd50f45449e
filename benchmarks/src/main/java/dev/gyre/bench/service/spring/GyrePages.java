package dev.gyre.bench.service.spring;

import dev.gyre.Async;
import dev.gyre.http.Http;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The fan-out through {@code Async.run}, over the starter's client. */
@RestController
class GyrePages {
    private final Http http;
    private final BackEnd backEnd;

    GyrePages(Http http, BackEnd backEnd) {
        this.http = http;
        this.backEnd = backEnd;
    }

    @GetMapping("/gyre/fan-out")
    String page() throws Exception {
        return Async.run(() -> Async.timeout(
                BackEnd.DEADLINE,
                () -> Async.scope(scope -> {
                    var price = scope.async(() -> echo("price"));
                    var stock = scope.async(() -> echo("stock"));
                    return "page: " + echo(price.await() + "-" + stock.await());
                })));
    }

    private String echo(String word) throws Exception {
        return BackEnd.body(http.get(backEnd.echo(word)).await());
    }
}
