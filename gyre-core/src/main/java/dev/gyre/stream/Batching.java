package dev.gyre.stream;

import dev.gyre.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of {@code batch}. The producer fills one batch while the reader has another. */
final class Batching<T> extends ReadAhead<List<T>> {
    private final EventLoop loop = EventLoop.current();
    private final Signal room = new Signal();
    private final Source<T> source;
    private final int size;
    private final Duration longestWait;

    private List<T> filling = new ArrayList<>();
    private long begunAt;

    Batching(Source<T> source, int size, Duration longestWait) {
        this.source = source;
        this.size = size;
        this.longestWait = longestWait;
    }

    @Override
    void startProducers() {
        produce("stream batch", source, this::add, true);
    }

    @Override
    @Nullable
    List<T> next() throws Exception {
        while (filling.isEmpty() && isProducing()) {
            news.await();
        }
        while (filling.size() < size && isProducing()) {
            Duration left = longestWait.minusNanos(loop.nanoTime() - begunAt);
            if (left.isNegative() || left.isZero()) {
                break;
            }
            news.await(left);
        }
        if (filling.isEmpty()) {
            return null;
        }
        List<T> batch = Collections.unmodifiableList(filling);
        filling = new ArrayList<>(batch.size());
        room.wake();
        return batch;
    }

    private boolean add(T item) throws Exception {
        if (filling.isEmpty()) {
            begunAt = loop.nanoTime();
            news.wake();
        }
        filling.add(item);
        if (filling.size() == size) {
            news.wake();
            room.await();
        }
        return true;
    }
}
