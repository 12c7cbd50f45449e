package dev.gyre.stream;

import dev.gyre.CheckedFunction;
import dev.gyre.Promise;
import dev.gyre.stream.Source.Sink;
import dev.gyre.sync.AsyncQueue;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CompletionException;

/** The parts of a stream that are plain calls in the reader's task. */
final class Stages {
    private Stages() {}

    static <T> void iterate(Iterable<? extends T> items, Sink<? super T> sink) throws Throwable {
        Pace pace = new Pace();
        int passed = 0;
        for (T item : items) {
            Objects.requireNonNull(item, "AsyncStream.from met null, which a stream cannot hold. Use Optional.");
            if (!sink.accept(item)) {
                return;
            }
            pace.afterItem(++passed);
        }
    }

    /** As {@link #iterate}, but the queue's failure is thrown as it is, where its iterator would wrap it. */
    static <T> void drain(AsyncQueue<? extends T> queue, Sink<? super T> sink) throws Throwable {
        var items = queue.iterator();
        while (true) {
            try {
                if (!items.hasNext()) {
                    return;
                }
            } catch (UncheckedIOException | CompletionException wrapped) {
                if (!Thread.currentThread().isInterrupted()) {
                    queue.take();
                }
                throw wrapped;
            }
            if (!sink.accept(items.next())) {
                return;
            }
        }
    }

    static <T, U> U apply(CheckedFunction<? super T, ? extends U> body, T item) throws Throwable {
        U result = body.apply(item);
        if (result instanceof Promise) {
            throw new IllegalStateException("The body of a stream's map returned a Promise, so it ended before its work"
                    + " did: it forgot to await. Call await() on that promise inside the body.");
        }
        return Objects.requireNonNull(
                result,
                "The body of a stream's map returned null, which a stream cannot hold. Return the item or an Optional.");
    }

    static <T> boolean test(CheckedFunction<? super T, Boolean> test, T item) throws Throwable {
        return Objects.requireNonNull(test.apply(item), "The test of a stream returned null. Return true or false.");
    }

    /** Passes on a number of items, which is not zero, and declines more as soon as the last has passed. */
    static final class Take<T> implements Sink<T> {
        private final Sink<? super T> sink;
        private long left;

        Take(long count, Sink<? super T> sink) {
            this.left = count;
            this.sink = sink;
        }

        @Override
        public boolean accept(T item) throws Throwable {
            return sink.accept(item) && --left > 0;
        }
    }

    /** Takes the items of one source after another, and tells the reader's end from that of a source. */
    static final class Concatenation<T> implements Sink<T> {
        private final Sink<? super T> sink;
        private boolean wanted = true;

        Concatenation(Sink<? super T> sink) {
            this.sink = sink;
        }

        boolean append(Source<? extends T> source) throws Throwable {
            source.run(this);
            return wanted;
        }

        @Override
        public boolean accept(T item) throws Throwable {
            wanted = sink.accept(item);
            return wanted;
        }
    }
}
