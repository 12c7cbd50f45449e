package dev.gyre.bench.service;

import io.vertx.core.Future;
import io.vertx.core.http.HttpServerResponse;

/** The endpoints in Vert.x's own await, for a verticle on virtual threads. */
record VirtualAwaits(Waits waits) implements Endpoints {
    @Override
    public void hops(HttpServerResponse response) {
        try {
            int first = waits.next(0).await();
            int second = waits.next(first).await();
            response.end("hops: " + waits.next(second).await());
        } catch (Exception failure) {
            Endpoints.fail(response, failure);
        }
    }

    @Override
    public void fanOut(HttpServerResponse response) {
        try {
            Future<String> price = waits.echo("price");
            Future<String> stock = waits.echo("stock");
            response.end(
                    "page: " + waits.echo(price.await() + "-" + stock.await()).await());
        } catch (Exception failure) {
            Endpoints.fail(response, failure);
        }
    }
}
