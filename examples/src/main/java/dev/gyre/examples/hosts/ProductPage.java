package dev.gyre.examples.hosts;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.vertx.VertxHost;
import dev.gyre.vertx.VertxTransport;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientConfig;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.PoolOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;

/** A Vert.x endpoint that asks three back ends at once, under one deadline, and stops asking if its client leaves. */
public final class ProductPage extends VerticleBase {
    private final List<String> backEnds;
    private final Duration deadline;
    private volatile int port;

    ProductPage(String backEnd, Duration deadline) {
        this.backEnds = List.of(backEnd + "/price", backEnd + "/stock", backEnd + "/reviews");
        this.deadline = deadline;
    }

    public static void main(String[] args) throws Exception {
        Vertx vertx = Vertx.vertx();
        try (Http http = Http.create()) {
            int backEnd = vertx.createHttpServer()
                    .requestHandler(request -> request.response().end("answer of " + request.path()))
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();
            ProductPage page = new ProductPage("http://127.0.0.1:" + backEnd, Duration.ofSeconds(20));
            vertx.deployVerticle(page).await();
            System.out.println(http.get(page.url()).await().body());
        } finally {
            vertx.close().await();
        }
    }

    @Override
    public Future<?> start() {
        // Undeploying this verticle closes the loop, the client and the server.
        EventLoop loop = VertxHost.loopOf(context);
        PoolOptions pool = new PoolOptions().setHttp1MaxSize(64);
        Http http = Http.using(new VertxTransport(vertx.createHttpClient(new HttpClientConfig(), pool)));
        return vertx.createHttpServer()
                .requestHandler(request -> serve(loop, http, request))
                .listen(0, "127.0.0.1")
                .onSuccess(server -> port = server.actualPort());
    }

    String url() {
        return "http://127.0.0.1:" + port + "/";
    }

    private void serve(EventLoop loop, Http http, HttpServerRequest request) {
        HttpServerResponse response = request.response();
        Promise<String> page = loop.async(() -> Async.timeout(deadline, () -> gather(http)));
        response.closeHandler(closed -> page.cancel());
        // Handlers run on the verticle's thread, so they may touch the response.
        page.done(response::end, failure -> {
            if (!response.closed()) {
                response.setStatusCode(failure instanceof TimeoutException ? 504 : 502)
                        .end(String.valueOf(failure.getMessage()));
            }
        });
    }

    // If one call fails, or this task is cancelled, the calls that are still in flight are aborted.
    private String gather(Http http) throws Exception {
        List<String> parts = Async.map(backEnds, url -> {
                    var reply = http.get(url).await();
                    if (reply.statusCode() != 200) {
                        throw new IOException(reply.uri().getPath() + " answered " + reply.statusCode());
                    }
                    return reply.body();
                })
                .await();
        return String.join("\n", parts);
    }
}
