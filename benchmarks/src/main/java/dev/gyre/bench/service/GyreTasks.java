package dev.gyre.bench.service;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.vertx.VertxPromises;
import io.vertx.core.http.HttpServerResponse;

/** The endpoints with a task for each request, on the verticle's Gyre loop. */
record GyreTasks(Waits waits, EventLoop loop) implements Endpoints {
    @Override
    public void hops(HttpServerResponse response) {
        Promise<String> reply = loop.async(() -> {
            int first = VertxPromises.from(waits.next(0)).await();
            int second = VertxPromises.from(waits.next(first)).await();
            return "hops: " + VertxPromises.from(waits.next(second)).await();
        });
        reply.done(response::end, failure -> Endpoints.fail(response, failure));
    }

    @Override
    public void fanOut(HttpServerResponse response) {
        Promise<String> reply = loop.async(() -> {
            Promise<String> price = VertxPromises.from(waits.echo("price"));
            Promise<String> stock = VertxPromises.from(waits.echo("stock"));
            String both = price.await() + "-" + stock.await();
            return "page: " + VertxPromises.from(waits.echo(both)).await();
        });
        reply.done(response::end, failure -> Endpoints.fail(response, failure));
    }
}
