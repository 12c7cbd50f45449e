package dev.gyre.vertx;

import static dev.gyre.vertx.OneThreadVertx.on;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.AsyncStream;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.channels.NonWritableChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToReadStreamTest {
    private final OneThreadVertx fixture = new OneThreadVertx();
    private final Vertx vertx = fixture.vertx;
    private final Context context = fixture.deploy();
    private final BlockingQueue<Throwable> unhandled = new LinkedBlockingQueue<>();
    private final EventLoop loop =
            EventLoop.builder().onUnhandled(unhandled::add).on(new VertxHost(context));

    private final AtomicInteger made = new AtomicInteger();
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final CompletableFuture<Throwable> failed = new CompletableFuture<>();

    @AfterEach
    void nothingGoesUnhandled() {
        fixture.close();
        assertThat(unhandled).isEmpty();
    }

    private AsyncStream<Integer> counting() {
        return AsyncStream.generate(out -> {
            try {
                while (true) {
                    out.emit(made.incrementAndGet());
                }
            } finally {
                stopped.complete(null);
            }
        });
    }

    private static <T> AsyncStream<T> failing(Exception failure) {
        return AsyncStream.generate(out -> {
            throw failure;
        });
    }

    private void settle() throws Exception {
        for (int turn = 0; turn < 20; turn++) {
            on(context, loop::idle).await();
        }
    }

    private void answer(HttpServerResponse response, AsyncStream<Buffer> rows) {
        ReadStream<Buffer> body = VertxPromises.toReadStream(rows, context);
        response.setChunked(true).closeHandler(closed -> body.handler(null));
        body.pipe().endOnFailure(false).to(response).onFailure(failure -> response.reset());
    }

    private Socket connect(Handler<HttpServerResponse> answer) throws IOException {
        int port = vertx.createHttpServer()
                .requestHandler(request -> answer.handle(request.response()))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        Socket client = new Socket(InetAddress.getLoopbackAddress(), port);
        client.getOutputStream().write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(US_ASCII));
        return client;
    }

    @Test
    void handlersRunOnTheContextAndTheProducerOnItsLoop() throws Exception {
        List<Object> seen = new CopyOnWriteArrayList<>();
        CompletableFuture<Context> ended = new CompletableFuture<>();
        AsyncStream<EventLoop> loops = AsyncStream.generate(out -> out.emit(EventLoop.current()));

        VertxPromises.toReadStream(loops, context)
                .handler(item -> seen.addAll(List.of(item, Vertx.currentContext(), Context.isOnEventLoopThread())))
                .endHandler(none -> ended.complete(Vertx.currentContext()));

        assertThat(ended.get()).isSameAs(context);
        assertThat(seen).containsExactly(loop, context, true);
    }

    @Test
    void itGivesWhatIsFetchedAndTheProducerIsOneAhead() throws Exception {
        List<Integer> received = new CopyOnWriteArrayList<>();
        ReadStream<Integer> numbers = VertxPromises.toReadStream(counting(), context);
        settle();
        assertThat(made).as("with no handler").hasValue(0);

        numbers.pause().handler(item -> {
            received.add(item);
            if (item == 4) {
                numbers.pause();
            }
        });
        numbers.fetch(1).fetch(1);
        settle();
        assertThat(received).containsExactly(1, 2);
        assertThat(made).hasValue(3);

        // In one callback, or the pause at 4 could come between the two.
        on(context, () -> numbers.resume().fetch(5));
        settle();
        assertThat(received).containsExactly(1, 2, 3, 4);
        assertThatThrownBy(() -> numbers.fetch(-1)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void anEndHandlerThatIsSetLateIsStillCalled() throws Exception {
        ReadStream<Object> empty = VertxPromises.toReadStream(AsyncStream.from(List.of()), context);
        empty.handler(item -> {});
        settle();

        empty.endHandler(stopped::complete);

        stopped.get();
    }

    @Test
    void aWorkerContextCanCollectIt() {
        ReadStream<Integer> numbers =
                VertxPromises.toReadStream(counting().take(3), fixture.deploy(ThreadingModel.WORKER));

        assertThat(numbers.collect(Collectors.toList()).await()).containsExactly(1, 2, 3);
    }

    @Test
    void removingTheHandlerStopsTheProducerForGood() throws Exception {
        ReadStream<Integer> numbers = VertxPromises.toReadStream(counting(), context);
        numbers.exceptionHandler(failed::complete).handler(item -> numbers.handler(null));

        assertThat(failed.get()).isInstanceOf(CancellationException.class);
        assertThat(stopped).isDone();
        assertThatThrownBy(() -> numbers.handler(item -> {})).hasMessageContaining("use pause()");
    }

    @Test
    void whatAHandlerThrowsStopsTheProducerAndGoesToTheExceptionHandler() throws Exception {
        IllegalStateException failure = new IllegalStateException("full");

        VertxPromises.toReadStream(counting(), context)
                .exceptionHandler(failed::complete)
                .handler(item -> {
                    throw failure;
                });

        assertThat(failed.get()).isSameAs(failure);
        assertThat(stopped).isDone();
    }

    @Test
    void aFailureThatNoHandlerHearsIsReported() throws Exception {
        IOException failure = new IOException("lost");

        VertxPromises.toReadStream(failing(failure), context).handler(item -> {});

        assertThat(unhandled.take()).isSameAs(failure);
    }

    @Test
    void undeployingStopsTheProducerAndTellsTheReader() throws Exception {
        VertxPromises.toReadStream(counting(), context)
                .pause()
                .exceptionHandler(failed::complete)
                .handler(item -> {});
        settle();

        fixture.undeploy(context);

        assertThat(stopped).isDone();
        assertThat(failed.get()).isInstanceOf(CancellationException.class);
    }

    @Test
    void aPipeFillsAFileOrFailsAsTheStreamOrTheFileDoes(@TempDir Path folder) throws Exception {
        Path path = folder.resolve("lines");
        AsyncStream<Buffer> lines = counting().map(number -> Buffer.buffer(number + "\n"));
        IOException failure = new IOException("lost");

        pipe(lines.take(300), path, new OpenOptions()).await();
        assertThat(Files.readAllLines(path))
                .isEqualTo(
                        IntStream.rangeClosed(1, 300).mapToObj(String::valueOf).toList());

        assertThatThrownBy(pipe(failing(failure), path, new OpenOptions())::await)
                .isSameAs(failure);

        assertThatThrownBy(pipe(lines, path, new OpenOptions().setWrite(false))::await)
                .isInstanceOf(NonWritableChannelException.class);
    }

    private Future<Void> pipe(AsyncStream<Buffer> stream, Path path, OpenOptions options) throws Exception {
        return on(context, () -> {
            AsyncFile file = vertx.fileSystem().openBlocking(path.toString(), options);
            // A file whose write has thrown never finishes closing.
            return VertxPromises.toReadStream(stream, context)
                    .pipe()
                    .endOnFailure(options.isWrite())
                    .to(file.setWriteQueueMaxSize(16));
        });
    }

    @Test
    void aClientThatDoesNotReadHoldsUpThePipeAndOneThatLeavesEndsIt() throws Exception {
        AsyncStream<Buffer> large = counting().take(4096).map(number -> Buffer.buffer(new byte[64 << 10]));

        try (Socket client = connect(response -> VertxPromises.toReadStream(large, context)
                .pipeTo(response.setChunked(true))
                .onFailure(failed::complete))) {
            for (int before = 0; before == 0 || before != made.get(); settle()) {
                before = made.get();
            }
            assertThat(made.get()).isLessThan(1024);
        }

        stopped.get();
        assertThat(failed.get()).isNotNull();
    }

    @Test
    void theManualsAnswerStopsASilentProducerWhenItsClientLeaves() throws Exception {
        AsyncStream<Buffer> thenSilent = counting().map(number -> {
            Async.sleep(Duration.ofDays(number - 1));
            return Buffer.buffer("first");
        });

        try (Socket client = connect(response -> answer(response, thenSilent))) {
            assertThat(client.getInputStream().read()).isEqualTo('H');
        }

        stopped.get();
    }

    @Test
    void theManualsAnswerDoesNotEndCleanlyAfterAFailure() throws Exception {
        AsyncStream<Buffer> broken = AsyncStream.generate(out -> {
            out.emit(Buffer.buffer("first"));
            throw new IOException("lost");
        });

        try (Socket client = connect(response -> answer(response, broken))) {
            assertThat(new String(client.getInputStream().readAllBytes(), US_ASCII))
                    .endsWith("first\r\n");
        }
    }
}
