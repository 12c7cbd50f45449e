package dev.gyre.bench.service;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerResponse;

/** One verticle's two endpoints, in one style. */
public interface Endpoints {
    /** Waits three times for its own event loop, and answers "hops: 3". */
    void hops(HttpServerResponse response);

    /** Asks nginx twice at once, then once more with both answers, and answers "page: price-stock". */
    void fanOut(HttpServerResponse response);

    default Future<HttpServer> listen(Vertx vertx, int port) {
        return vertx.createHttpServer()
                .requestHandler(request -> {
                    switch (request.uri()) {
                        case "/hops" -> hops(request.response());
                        case "/fan-out" -> fanOut(request.response());
                        default -> request.response().setStatusCode(404).end();
                    }
                })
                .listen(port, Launch.HOST);
    }

    static void fail(HttpServerResponse response, Throwable failure) {
        response.setStatusCode(500).end(failure.toString());
    }
}
