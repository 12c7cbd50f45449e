package dev.gyre.bench.service;

import io.vertx.core.Future;
import io.vertx.core.http.HttpServerResponse;

/** The endpoints in Vert.x's own futures, against which the other styles are held. */
record Callbacks(Waits waits) implements Endpoints {
    @Override
    public void hops(HttpServerResponse response) {
        waits.next(0)
                .compose(waits::next)
                .compose(waits::next)
                .onComplete(hops -> response.end("hops: " + hops), failure -> Endpoints.fail(response, failure));
    }

    @Override
    public void fanOut(HttpServerResponse response) {
        Future<String> price = waits.echo("price");
        Future<String> stock = waits.echo("stock");
        Future.all(price, stock)
                .compose(both -> waits.echo(price.result() + "-" + stock.result()))
                .onComplete(page -> response.end("page: " + page), failure -> Endpoints.fail(response, failure));
    }
}
