package dev.gyre.examples.streams;

import com.google.gson.Gson;
import dev.gyre.Async;
import dev.gyre.http.Http;
import dev.gyre.stream.AsyncStream;
import dev.gyre.sync.RateLimit;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a paged API as one stream, at most two requests a second, and only as far as the reader goes. */
public final class PagedApi {
    private static final Gson GSON = new Gson();

    record Order(int id, int total) {}

    record Page(List<Order> orders, @Nullable String next) {}

    private final Http http;

    /** Shared by all readers, as the API's quota is. */
    private final RateLimit quota = RateLimit.of(2, Duration.ofSeconds(1));

    PagedApi(Http http) {
        this.http = http;
    }

    public static void main(String[] args) throws Exception {
        Vertx vertx = Vertx.vertx();
        try (Http http = Http.create()) {
            int port = vertx.createHttpServer()
                    .requestHandler(PagedApi::servePage)
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();
            Async.run(() -> new PagedApi(http)
                    .orders("http://127.0.0.1:" + port + "/orders?from=1")
                    .filter(order -> order.total() > 50)
                    .take(3)
                    .forEach(System.out::println));
        } finally {
            vertx.close().await();
        }
    }

    AsyncStream<Order> orders(String firstUrl) {
        return AsyncStream.generate(out -> {
            for (String url = firstUrl; url != null; ) {
                Page page = fetch(url);
                page.orders().forEach(out::emit);
                url = page.next();
            }
        });
    }

    private Page fetch(String url) throws Exception {
        HttpResponse<String> response = quota.run(() -> http.get(url).await());
        if (response.statusCode() != 200) {
            throw new IOException(url + " answered " + response.statusCode());
        }
        return GSON.fromJson(response.body(), Page.class);
    }

    /** Plays the API, which has no last page. */
    private static void servePage(HttpServerRequest request) {
        int from = Integer.parseInt(request.getParam("from", "1"));
        List<Order> orders = IntStream.range(from, from + 5)
                .mapToObj(id -> new Order(id, id * 37 % 100))
                .toList();
        String next = "http://" + request.authority() + "/orders?from=" + (from + 5);
        request.response().end(GSON.toJson(new Page(orders, next)));
    }
}
