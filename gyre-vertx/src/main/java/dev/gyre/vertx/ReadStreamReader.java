package dev.gyre.vertx;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.stream.AsyncStream;
import dev.gyre.stream.AsyncStream.Emitter;
import dev.gyre.sync.AsyncQueue;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.streams.ReadStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Holds a {@code ReadStream} paused, and fetches from it as one task takes its items. */
final class ReadStreamReader<T> {
    private static final int AHEAD = 16;

    /** Demand is saved up, since each fetch is a trip to the context. */
    private static final int BATCH = AHEAD / 2;

    private final ReadStream<T> source;
    private final @Nullable Context context = Vertx.currentContext();

    /** Fetching is what bounds it. Some sources hand over what they have in hand even when paused, and that is kept. */
    private final AsyncQueue<T> items = AsyncQueue.bounded(Integer.MAX_VALUE);

    // Any thread.
    private final AtomicBoolean claimed = new AtomicBoolean();
    private volatile boolean ended;

    // The reader's task only.
    private long taken;

    private ReadStreamReader(ReadStream<T> source) {
        this.source = source;
    }

    static <T> ReadStreamReader<T> takeOver(ReadStream<T> source) {
        ReadStreamReader<T> reader = new ReadStreamReader<>(source);
        try {
            source.pause();
            source.exceptionHandler(reader.items::fail);
            source.endHandler(none -> reader.end());
            source.handler(reader::add);
        } catch (IllegalStateException tooLate) {
            throw new IllegalStateException(
                    "This ReadStream has ended or been closed, so its items are gone. Convert it where Vert.x hands it"
                            + " over, before any await: request.send().map(VertxPromises::stream).",
                    tooLate);
        }
        return reader;
    }

    void read(Emitter<T> out) throws Exception {
        if (claimed.getAndSet(true)) {
            throw new IllegalStateException("A ReadStream can be read only once, and this one has had its reader. To"
                    + " open one for each reader, do that inside AsyncStream.generate.");
        }
        // While it follows this, the loop knows that it waits for the outside, and sees no stall.
        CompletableFuture<Boolean> underWay = new CompletableFuture<>();
        Promise.from(underWay).ignore();
        try {
            onContext(() -> source.fetch(AHEAD)).ignore();
            AsyncStream.from(items).forEach(item -> {
                out.emit(item);
                if (++taken % BATCH == 0 && !ended) {
                    onContext(() -> source.fetch(BATCH)).ignore();
                }
            });
        } finally {
            underWay.complete(true);
            items.close();
            if (!ended) {
                // It is waited for, or it might remove a handler that the caller sets next.
                Async.uncancellable(() -> onContext(this::release).await());
            }
        }
    }

    private void add(@Nullable T item) {
        if (item == null) {
            items.fail(new NullPointerException("The ReadStream gave null, which an AsyncStream cannot hold."));
        } else {
            var unused = items.offer(item);
        }
    }

    private void end() {
        ended = true;
        items.close();
    }

    private void release() {
        if (ended) {
            return;
        }
        if (source instanceof HttpClientResponse response) {
            // The rest may be endless, and until it is read the connection serves no one else.
            response.request().reset();
        } else {
            source.handler(null);
            source.endHandler(null);
            source.exceptionHandler(null);
        }
        source.resume();
    }

    /** If {@code call} throws, that fails a stream which is still being read. */
    private Promise<Boolean> onContext(Runnable call) {
        CompletableFuture<Boolean> made = new CompletableFuture<>();
        Runnable guarded = () -> {
            try {
                call.run();
            } catch (RuntimeException closed) {
                items.fail(closed);
            } finally {
                made.complete(true);
            }
        };
        try {
            if (context == null) {
                guarded.run();
            } else {
                context.runOnContext(none -> guarded.run());
            }
        } catch (RejectedExecutionException vertxIsClosed) {
            items.fail(vertxIsClosed);
            made.complete(true);
        }
        return Promise.from(made);
    }
}
