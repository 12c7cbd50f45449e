package dev.gyre.vertx;

import static dev.gyre.vertx.OneThreadVertx.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.AsyncStream;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.parsetools.RecordParser;
import io.vertx.core.streams.ReadStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FromReadStreamTest {
    private final OneThreadVertx fixture = new OneThreadVertx();
    private final Vertx vertx = fixture.vertx;
    private final Context context = fixture.deploy();
    private final List<Throwable> unhandled = new CopyOnWriteArrayList<>();
    private final EventLoop loop =
            EventLoop.builder().onUnhandled(unhandled::add).on(new VertxHost(context));
    private final HttpClient client = vertx.createHttpClient();

    @AfterEach
    void nothingGoesUnhandled() {
        fixture.close();
        assertThat(unhandled).isEmpty();
    }

    private int serve(Handler<HttpServerRequest> handler) {
        return vertx.createHttpServer()
                .requestHandler(handler)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    private AsyncStream<Buffer> get(int port) throws Exception {
        AsyncStream<Buffer> body = VertxPromises.from(client.request(HttpMethod.GET, port, "127.0.0.1", "/")
                        .compose(request -> request.send().map(VertxPromises::stream)))
                .await();
        return body;
    }

    private static String text(AsyncStream<Buffer> body) throws Exception {
        return String.join("", body.map(Buffer::toString).toList());
    }

    @Test
    void aResponseThatHasComeBeforeItsReaderIsWholeAndCanBeReadOnce() throws Exception {
        int port = serve(request -> request.response().end("all of it"));

        loop.async(() -> {
                    AsyncStream<Buffer> body = get(port);
                    // By the end of a second exchange, the first has come.
                    assertThat(text(get(port))).isEqualTo("all of it");

                    assertThat(text(body)).isEqualTo("all of it");
                    assertThatThrownBy(body::toList).hasMessageContaining("only once");
                })
                .await();
    }

    @Test
    void aResponseThatHasEndedIsRefusedWithTheRemedy() {
        int port = serve(request -> request.response().end("gone"));
        HttpClientResponse ended = client.request(HttpMethod.GET, port, "127.0.0.1", "/")
                .compose(request -> request.send().compose(head -> head.end().map(head)))
                .await();

        assertThatThrownBy(() -> VertxPromises.stream(ended)).hasMessageContaining("before any await");
    }

    @Test
    void aCutResponseFailsAfterWhatCame() throws Exception {
        CompletableFuture<HttpServerRequest> served = new CompletableFuture<>();
        int port = serve(request -> {
            served.complete(request);
            request.response().setChunked(true).write("half");
        });

        assertThatThrownBy(loop.async(() ->
                        get(port).forEach(half -> served.join().connection().close()))::await)
                .isInstanceOf(HttpClosedException.class);
    }

    @Test
    void aReaderThatLeavesOrIsCancelledResetsAResponse() throws Exception {
        List<CompletableFuture<Void>> closed = new CopyOnWriteArrayList<>();
        int port = serve(request -> {
            CompletableFuture<Void> close = new CompletableFuture<>();
            closed.add(close);
            request.response().closeHandler(close::complete).setChunked(true).write("first");
        });

        loop.async(() -> {
                    assertThat(get(port).first()).contains(Buffer.buffer("first"));
                    assertThatThrownBy(get(port).timeout(Duration.ofMillis(10))::toList)
                            .isInstanceOf(TimeoutException.class);
                })
                .await();

        assertThat(closed).hasSize(2).allSatisfy(CompletableFuture::get);
    }

    @Test
    void aServerThatLeavesAnUploadCanStillAnswerAndKeepItsConnection() {
        int port = serve(request -> {
            AsyncStream<Buffer> upload = VertxPromises.stream(request);
            loop.async(() -> request.response()
                            .end("read " + upload.take(1).toList().size()))
                    .done();
        });

        for (int i = 0; i < 2; i++) {
            Buffer answer = client.request(HttpMethod.POST, port, "127.0.0.1", "/")
                    .compose((HttpClientRequest request) -> {
                        var body = request.response().compose(HttpClientResponse::body);
                        return request.end(Buffer.buffer(new byte[16 << 20])).compose(sent -> body);
                    })
                    .await();
            assertThat(answer).hasToString("read 1");
        }
    }

    @Test
    void aFilesLinesAreReadOnAnotherLoop(@TempDir Path folder) throws Exception {
        List<String> lines = IntStream.range(0, 5000).mapToObj(i -> "line " + i).toList();
        String path = Files.write(folder.resolve("lines"), lines).toString();
        AsyncStream<Buffer> records = on(context, () -> {
            AsyncFile file = vertx.fileSystem().openBlocking(path, new OpenOptions());
            return VertxPromises.stream(RecordParser.newDelimited("\n", file));
        });

        assertThat(Async.run(records.map(Buffer::toString)::toList)).isEqualTo(lines);
    }

    @Test
    void theSourceIsFetchedOnItsContextAtMost16AheadAndLetGoBeforeTheReaderReturns() throws Exception {
        Counter source = new Counter();
        AsyncStream<Long> numbers = on(context, () -> VertxPromises.stream(source));
        assertThat(source.sent).isZero();

        Async.run(() -> numbers.take(100)
                .forEach(taken -> assertThat(source.sent - taken).isBetween(1L, 16L)));

        assertThat(source.handler).isNull();
        assertThat(source.resumed).isTrue();
        assertThat(source.onContext).containsOnly(true);
    }

    /** An endless source that notes how it is called. */
    private final class Counter implements ReadStream<Long> {
        final List<Boolean> onContext = new CopyOnWriteArrayList<>();
        volatile Handler<Long> handler;
        volatile long sent;
        volatile boolean resumed;

        @Override
        public ReadStream<Long> fetch(long amount) {
            for (long end = sent + amount, next = sent; next < end; next++) {
                sent = next + 1;
                handler.handle(next);
            }
            return called();
        }

        @Override
        public ReadStream<Long> handler(Handler<Long> next) {
            handler = next;
            return called();
        }

        @Override
        public ReadStream<Long> resume() {
            resumed = true;
            return called();
        }

        @Override
        public ReadStream<Long> pause() {
            return called();
        }

        @Override
        public ReadStream<Long> endHandler(Handler<Void> next) {
            return called();
        }

        @Override
        public ReadStream<Long> exceptionHandler(Handler<Throwable> next) {
            return called();
        }

        private ReadStream<Long> called() {
            onContext.add(Context.isOnEventLoopThread() && Vertx.currentContext() == context);
            return this;
        }
    }
}
