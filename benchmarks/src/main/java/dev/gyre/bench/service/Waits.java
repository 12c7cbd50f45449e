package dev.gyre.bench.service;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpResponseExpectation;
import io.vertx.core.http.PoolOptions;

/** What the endpoints wait for. Every style gets these same futures, so the styles differ only in how they wait. */
public final class Waits {
    /** Two for each of the load's connections, so that no request waits for the pool. */
    private static final int CONNECTIONS = 128;
    /** Longer than a run, so that the pool stays full while the other styles are measured. */
    private static final int KEEP_ALIVE_SECONDS = 7_200;

    private final Context context;
    private final HttpClient client;
    private final int backEnd;

    /** Call it as the verticle starts. */
    public Waits(Context context, int backEnd) {
        this.context = context;
        this.backEnd = backEnd;
        client = context.owner()
                .createHttpClient(
                        new HttpClientOptions().setKeepAliveTimeout(KEEP_ALIVE_SECONDS),
                        new PoolOptions().setHttp1MaxSize(CONNECTIONS));
    }

    /** Gives the next number, from a later callback of the verticle's own context. */
    public Future<Integer> next(int number) {
        Promise<Integer> next = Promise.promise();
        context.runOnContext(nothing -> next.complete(number + 1));
        return next.future();
    }

    /** Gives the word back, from nginx. */
    public Future<String> echo(String word) {
        return client.request(HttpMethod.GET, backEnd, Launch.HOST, "/echo?" + word)
                .compose(request ->
                        request.send().expecting(HttpResponseExpectation.SC_OK).compose(HttpClientResponse::body))
                .map(Buffer::toString);
    }
}
