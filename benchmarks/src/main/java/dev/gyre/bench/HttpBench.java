package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Nginx;
import dev.gyre.bench.support.Work;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.okhttp.OkHttpTransport;
import dev.gyre.vertx.VertxHost;
import dev.gyre.vertx.VertxTransport;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import okhttp3.Call;
import okhttp3.Callback;
import okhttp3.ConnectionPool;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Makes 10,000 GETs, 64 at a time, each from a URL as a string to a body as a string. Gyre makes each in a task. The
 * bare client, which has the same settings, starts each from the callback of an earlier one.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.Throughput)
@OutputTimeUnit(TimeUnit.SECONDS)
@OperationsPerInvocation(HttpBench.GETS)
public class HttpBench {
    static final int GETS = 10_000;
    private static final int AT_ONCE = 64;

    private final int gets = Work.SMOKE ? 2 * AT_ONCE : GETS;

    @State(Scope.Thread)
    public static class Jdk {
        final HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        final Http http = Http.using(Transport.jdk(client));

        @TearDown
        public void close() {
            http.close();
        }
    }

    @State(Scope.Thread)
    public static class OkHttp {
        final OkHttpClient client = new OkHttpClient.Builder()
                .connectionPool(new ConnectionPool(AT_ONCE, 5, TimeUnit.MINUTES))
                .build();
        final Http http = Http.using(new OkHttpTransport(client));

        @Setup
        public void liftTheLimit() {
            // A call still counts while its callback starts the next.
            client.dispatcher().setMaxRequests(2 * AT_ONCE);
            client.dispatcher().setMaxRequestsPerHost(2 * AT_ONCE);
        }

        @TearDown
        public void close() {
            http.close();
            client.dispatcher().executorService().shutdown();
            client.connectionPool().evictAll();
        }
    }

    /** Gyre runs on the context that the bare client is called from. Closing Vert.x closes the rest. */
    @State(Scope.Thread)
    public static class Vertx extends Loops.VertxEventLoop {
        final HttpClientAgent client = vertx.httpClientBuilder()
                .with(new PoolOptions().setHttp1MaxSize(AT_ONCE))
                .build();
        final Http http = Http.using(new VertxTransport(client));
        final EventLoop gyre = EventLoop.on(new VertxHost(context));
    }

    @Benchmark
    public long gyreJdk(Nginx nginx, Jdk jdk) throws Exception {
        return Async.run(() -> getAll(jdk.http, nginx.url));
    }

    @Benchmark
    public long gyreOkHttp(Nginx nginx, OkHttp okHttp) throws Exception {
        return Async.run(() -> getAll(okHttp.http, nginx.url));
    }

    @Benchmark
    public long gyreVertx(Nginx nginx, Vertx vertx) throws Exception {
        return vertx.gyre.async(() -> getAll(vertx.http, nginx.url)).await();
    }

    @Benchmark
    public long jdk(Nginx nginx, Jdk jdk) {
        return runBare(Runnable::run, load -> {
            var unused = jdk.client
                    .sendAsync(HttpRequest.newBuilder(URI.create(nginx.url)).build(), BodyHandlers.ofString())
                    .thenAccept(response -> load.answered(response.statusCode(), response.body()))
                    .exceptionally(failure -> {
                        load.failed(failure);
                        return null;
                    });
        });
    }

    @Benchmark
    public long okHttp(Nginx nginx, OkHttp okHttp) {
        return runBare(
                Runnable::run,
                load -> okHttp.client
                        .newCall(new Request.Builder().url(nginx.url).build())
                        .enqueue(new Callback() {
                            @Override
                            public void onResponse(Call call, Response response) {
                                String body;
                                try (response) {
                                    body = response.body().string();
                                } catch (IOException failure) {
                                    load.failed(failure);
                                    return;
                                }
                                load.answered(response.code(), body);
                            }

                            @Override
                            public void onFailure(Call call, IOException failure) {
                                load.failed(failure);
                            }
                        }));
    }

    @Benchmark
    public long vertx(Nginx nginx, Vertx vertx) {
        return runBare(
                vertx.loop,
                load -> vertx.client
                        .request(new RequestOptions().setAbsoluteURI(nginx.url))
                        .compose(request -> request.send()
                                .compose(response -> response.body()
                                        .onSuccess(body -> load.answered(response.statusCode(), body.toString()))))
                        .onFailure(load::failed));
    }

    private long getAll(Http http, String url) throws Exception {
        long[] good = {0};
        Async.forEach(Collections.nCopies(gets, url), AT_ONCE, each -> {
                    HttpResponse<String> response = http.get(each).await();
                    good[0] += isGood(response.statusCode(), response.body()) ? 1 : 0;
                })
                .await();
        return Work.check(good[0], gets);
    }

    private long runBare(Executor starter, Consumer<Load> get) {
        Load load = new Load(gets, get);
        for (int i = 0; i < AT_ONCE; i++) {
            starter.execute(load::next);
        }
        return Work.check(load.result.join(), gets);
    }

    private static boolean isGood(int status, String body) {
        return status == 200 && body.equals(Nginx.BODY);
    }

    /** Starts a request whenever one is answered, on whichever thread that is. */
    private static final class Load {
        final CompletableFuture<Integer> result = new CompletableFuture<>();

        private final AtomicInteger unstarted;
        private final AtomicInteger answered = new AtomicInteger();
        private final int total;
        private final Consumer<Load> get;

        Load(int total, Consumer<Load> get) {
            this.unstarted = new AtomicInteger(total);
            this.total = total;
            this.get = get;
        }

        void next() {
            if (unstarted.getAndDecrement() > 0) {
                get.accept(this);
            }
        }

        void answered(int status, String body) {
            if (!isGood(status, body)) {
                failed(new IllegalStateException("nginx answered " + status + ": " + body));
            } else if (answered.incrementAndGet() == total) {
                result.complete(total);
            } else {
                next();
            }
        }

        void failed(Throwable failure) {
            result.completeExceptionally(failure);
        }
    }
}
