package dev.gyre.stream;

import dev.gyre.stream.Source.Sink;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One run of {@code merge}, or of {@code buffer}, which is a merge of one source with more room. */
final class Merging<T> extends ReadAhead<T> {
    private final String name;
    private final List<Source<? extends T>> sources;
    private final int capacityEach;

    private final Queue<T> items = new ArrayDeque<>();

    /** Where each of the items came from. */
    private final Queue<Lane> senders = new ArrayDeque<>();

    Merging(String name, List<Source<? extends T>> sources, int capacityEach) {
        this.name = name;
        this.sources = sources;
        this.capacityEach = capacityEach;
    }

    @Override
    void startProducers() {
        for (Source<? extends T> source : sources) {
            produce(name, source, new Lane(), true);
        }
    }

    @Override
    @Nullable
    T next() throws Exception {
        while (items.isEmpty()) {
            if (!isProducing()) {
                return null;
            }
            news.await();
        }
        senders.remove().onTaken();
        return items.remove();
    }

    private final class Lane implements Sink<T> {
        private final Signal room = new Signal();
        private int untaken;

        @Override
        public boolean accept(T item) throws Exception {
            items.add(item);
            senders.add(this);
            news.wake();
            if (++untaken == capacityEach) {
                room.await();
            }
            return true;
        }

        void onTaken() {
            untaken--;
            room.wake();
        }
    }
}
