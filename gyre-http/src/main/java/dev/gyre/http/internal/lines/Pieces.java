package dev.gyre.http.internal.lines;

import dev.gyre.stream.AsyncStream;
import dev.gyre.sync.AsyncQueue;
import java.net.http.HttpResponse.BodySubscriber;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;

/**
 * A response's body, for one task to read. Unlike the JDK's {@code ofPublisher}, it can be closed before it is read,
 * and before the response has come. Any thread.
 */
final class Pieces implements BodySubscriber<Pieces>, AutoCloseable {
    private static final int AHEAD = 4;

    private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();

    /** Bounded by what is requested. */
    private final AsyncQueue<List<ByteBuffer>> queue = AsyncQueue.bounded(Integer.MAX_VALUE);

    private volatile boolean ended;

    AsyncStream<ByteBuffer> stream() {
        return AsyncStream.from(queue).flatMap(piece -> {
            subscription.join().request(1);
            return AsyncStream.from(piece);
        });
    }

    @Override
    public CompletionStage<Pieces> getBody() {
        return CompletableFuture.completedFuture(this);
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        if (subscription.complete(given)) {
            given.request(AHEAD);
        } else {
            given.cancel();
        }
    }

    @Override
    public void onNext(List<ByteBuffer> piece) {
        var unused = queue.offer(piece);
    }

    @Override
    public void onError(Throwable cause) {
        ended = true;
        queue.fail(cause);
    }

    @Override
    public void onComplete() {
        ended = true;
        queue.close();
    }

    @Override
    public void close() {
        queue.close();
        if (!ended) {
            var unused = subscription.thenAccept(Flow.Subscription::cancel);
        }
    }
}
