package dev.gyre.stream;

import dev.gyre.CheckReturnValue;
import dev.gyre.CheckedConsumer;
import dev.gyre.CheckedFunction;
import dev.gyre.EventLoop;
import dev.gyre.stream.Source.Sink;
import dev.gyre.sync.AsyncQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Flow;

/**
 * Values that take time to come: pages of an API, rows of a query, events. Every body may await. Items cannot be null.
 *
 * <p>A stream is an immutable recipe, which any thread may hold. Each call of {@link #forEach}, {@link #toList} or
 * {@link #first}, and each subscriber, runs it anew. However that reader ends, the producer's {@code finally} has run,
 * and every task of the stream has ended, before the call returns.
 *
 * <p>The producer runs in the reader's task, unless a stage in between works ahead: {@code buffer}, {@code batch},
 * {@code merge}, or a {@code map} with a limit. Such a stage runs it in a task of its own, which it cancels when the
 * reader ends, and drops what the reader has not taken. A failure there is thrown after the items that were ready. If
 * the reader ends before it gets that far, the failure is logged.
 *
 * <p>A cancel takes effect between items, even if nothing waits. After each 1,024 items a stream gives way for a turn.
 *
 * @param <T> the items
 */
public final class AsyncStream<T> {
    private static final int PUBLISHER_DEMAND = 16;

    private final Source<T> source;

    private AsyncStream(Source<T> source) {
        this.source = source;
    }

    /**
     * How a producer hands over its items.
     *
     * @param <T> the items
     */
    public interface Emitter<T> {
        /**
         * Hands {@code item} to the reader, and returns when another is wanted. It counts as an await.
         *
         * @throws java.util.concurrent.CancellationException when the reader has ended, for whatever reason. The
         *     producer must let it pass, or else the stream fails with an {@link IllegalStateException}.
         * @throws IllegalStateException if the caller is not the producer's own task, or is in {@code Async.offLoop}
         */
        void emit(T item);
    }

    /**
     * Gives the stream of what {@code producer} emits, which ends when that returns or throws. At the head of a chain,
     * name the type: {@code AsyncStream.<String>generate(...)}.
     */
    @CheckReturnValue
    public static <T> AsyncStream<T> generate(CheckedConsumer<? super Emitter<T>> producer) {
        Objects.requireNonNull(producer, "producer");
        return new AsyncStream<>(sink -> Generator.<T>run(producer, sink));
    }

    /**
     * Gives the stream of {@code items}, with a new iterator for each reader. That may suspend, as the iterator of an
     * {@link AsyncQueue} does. A reader that leaves does not close the queue.
     */
    @CheckReturnValue
    public static <T> AsyncStream<T> from(Iterable<? extends T> items) {
        Objects.requireNonNull(items, "items");
        return items instanceof AsyncQueue<? extends T> queue
                ? new AsyncStream<>(sink -> Stages.<T>drain(queue, sink))
                : new AsyncStream<>(sink -> Stages.<T>iterate(items, sink));
    }

    /**
     * Gives the stream of what {@code publisher} sends. Each reader subscribes, asks for at most 16 items more than it
     * has taken, and cancels the subscription if it ends early.
     */
    @CheckReturnValue
    public static <T> AsyncStream<T> from(Flow.Publisher<? extends T> publisher) {
        Objects.requireNonNull(publisher, "publisher");
        return new AsyncStream<>(sink -> {
            try (AsyncQueue<T> queue = AsyncQueue.from(publisher, PUBLISHER_DEMAND)) {
                Stages.<T>drain(queue, sink);
            }
        });
    }

    /**
     * Runs all {@code streams} at once, each at most one item ahead, and gives their items as they come. It ends when
     * all have. The first failure cancels the others.
     */
    @CheckReturnValue
    public static <T> AsyncStream<T> merge(List<? extends AsyncStream<? extends T>> streams) {
        List<Source<? extends T>> sources = new ArrayList<>();
        for (AsyncStream<? extends T> stream : Objects.requireNonNull(streams, "streams")) {
            sources.add(Objects.requireNonNull(stream, "One of the streams to merge is null").source);
        }
        return new AsyncStream<>(sink -> new Merging<T>("stream merge", sources, 1).run(sink));
    }

    /** Gives what {@code body} returns for each item, one at a time. */
    @CheckReturnValue
    public <U> AsyncStream<U> map(CheckedFunction<? super T, ? extends U> body) {
        Objects.requireNonNull(body, "body");
        return new AsyncStream<>(sink -> source.run(item -> sink.accept(Stages.<T, U>apply(body, item))));
    }

    /**
     * Runs {@code body} for several items at once, in other tasks, and gives the results in the items' order. At most
     * {@code limit} items are under way, counting those that are done and not yet delivered. The first body that fails
     * cancels the others. If the producer fails, the bodies that have begun finish first.
     */
    @CheckReturnValue
    public <U> AsyncStream<U> map(int limit, CheckedFunction<? super T, ? extends U> body) {
        return this.<U>mapConcurrently(limit, true, body);
    }

    /** As {@link #map(int, CheckedFunction)}, but each result comes when it is ready, so a slow one holds up none. */
    @CheckReturnValue
    public <U> AsyncStream<U> mapUnordered(int limit, CheckedFunction<? super T, ? extends U> body) {
        return this.<U>mapConcurrently(limit, false, body);
    }

    /** Gives the items of the stream that {@code body} returns for each item, one stream after another. */
    @CheckReturnValue
    public <U> AsyncStream<U> flatMap(CheckedFunction<? super T, ? extends AsyncStream<? extends U>> body) {
        Objects.requireNonNull(body, "body");
        return new AsyncStream<>(sink -> {
            Stages.Concatenation<U> all = new Stages.Concatenation<>(sink);
            source.run(item -> {
                AsyncStream<? extends U> inner = Objects.requireNonNull(
                        body.apply(item),
                        "The body of flatMap returned null. For no items, return AsyncStream.from(List.of()).");
                return all.append(inner.source);
            });
        });
    }

    /** Gives the items that pass {@code test}. */
    @CheckReturnValue
    public AsyncStream<T> filter(CheckedFunction<? super T, Boolean> test) {
        Objects.requireNonNull(test, "test");
        return new AsyncStream<>(sink -> source.run(item -> !Stages.<T>test(test, item) || sink.accept(item)));
    }

    /** Gives the items before the first that fails {@code test}, and stops the producer there. */
    @CheckReturnValue
    public AsyncStream<T> takeWhile(CheckedFunction<? super T, Boolean> test) {
        Objects.requireNonNull(test, "test");
        return new AsyncStream<>(sink -> source.run(item -> Stages.<T>test(test, item) && sink.accept(item)));
    }

    /** Gives the first {@code count} items, and stops the producer without asking for another. With 0 it never runs. */
    @CheckReturnValue
    public AsyncStream<T> take(long count) {
        if (count < 0) {
            throw new IllegalArgumentException("The count to take is " + count + ". Pass 0 or more.");
        }
        return new AsyncStream<>(sink -> {
            if (count > 0) {
                source.run(new Stages.Take<T>(count, sink));
            }
        });
    }

    /** Lets the producer work up to {@code capacity} items ahead of the reader, in a task of its own. */
    @CheckReturnValue
    public AsyncStream<T> buffer(int capacity) {
        requirePositive(capacity, "The capacity is %d, so the buffer could hold no item.");
        return new AsyncStream<>(sink -> new Merging<T>("stream buffer", List.of(source), capacity).run(sink));
    }

    /**
     * Gives the items in unmodifiable lists, none of them empty. A list is ready when it has {@code size} items, when
     * {@code longestWait} has passed since its first came, or when the producer ends or fails. The producer fills the
     * next list while the reader is busy.
     */
    @CheckReturnValue
    public AsyncStream<List<T>> batch(int size, Duration longestWait) {
        requirePositive(size, "The size is %d, so a batch could hold no item.");
        if (Objects.requireNonNull(longestWait, "longestWait").isNegative()) {
            throw new IllegalArgumentException("The longest wait is " + longestWait + ". Pass zero or more.");
        }
        return new AsyncStream<>(sink -> new Batching<>(source, size, longestWait).run(sink));
    }

    /**
     * Cancels the producer, and fails with a {@link java.util.concurrent.TimeoutException}, if it takes longer than
     * {@code longestSilence} to give an item or to end. The reader's own time does not count. For a limit on the whole,
     * put {@code Async.timeout} around the reader.
     */
    @CheckReturnValue
    public AsyncStream<T> timeout(Duration longestSilence) {
        if (Objects.requireNonNull(longestSilence, "longestSilence").compareTo(Duration.ZERO) <= 0) {
            throw new IllegalArgumentException(
                    "The longest silence is " + longestSilence + ", so no item could be in time. Pass more than zero.");
        }
        return new AsyncStream<>(sink -> new SilenceLimit<T>(longestSilence, sink).run(source));
    }

    /**
     * Runs {@code body} for each item, one at a time, in this task, and throws the very exception that ends the stream.
     * The body must await what it starts, since a promise that it drops is not waited for.
     *
     * @throws IllegalStateException outside a task
     */
    public void forEach(CheckedConsumer<? super T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        read("forEach", item -> {
            body.accept(item);
            return true;
        });
    }

    /** As {@link #forEach}, and gives all the items as an unmodifiable list. */
    public List<T> toList() throws Exception {
        List<T> items = new ArrayList<>();
        read("toList", items::add);
        return Collections.unmodifiableList(items);
    }

    /** As {@link #forEach}, but it gives the first item, if there is one, and stops the producer. */
    public Optional<T> first() throws Exception {
        List<T> found = new ArrayList<>(1);
        read("first", item -> !found.add(item));
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    /**
     * Gives a publisher that runs this stream for each subscriber, in a new task of the loop that is current at {@code
     * subscribe}. That task signals the subscriber, which must not block, and is at most one item ahead of its demand.
     * Cancelling the subscription cancels the task. If the loop closes first, the subscriber gets a {@link
     * java.util.concurrent.CancellationException}.
     */
    public Flow.Publisher<T> publisher() {
        return subscriber -> StreamSubscription.start(source, Objects.requireNonNull(subscriber, "subscriber"));
    }

    private <U> AsyncStream<U> mapConcurrently(
            int limit, boolean keepsOrder, CheckedFunction<? super T, ? extends U> body) {
        requirePositive(limit, "The limit is %d, so no item could ever run.");
        Objects.requireNonNull(body, "body");
        return new AsyncStream<>(sink -> new ConcurrentMapping<T, U>(source, limit, keepsOrder, body).run(sink));
    }

    private void read(String call, Sink<T> reader) throws Exception {
        if (!EventLoop.current().inTask()) {
            throw new IllegalStateException("AsyncStream." + call + " needs a task, because it may suspend, and was"
                    + " called in a handler, in blocking code or outside any task. Move this code into"
                    + " Async.async(...) or Async.run(...), or subscribe to publisher().");
        }
        new Pace().unwindIfCancelled();
        try {
            source.run(reader);
        } catch (Throwable thrown) {
            throw Verdict.rethrow(thrown);
        }
    }

    private static void requirePositive(int number, String problem) {
        if (number < 1) {
            throw new IllegalArgumentException(problem.replace("%d", String.valueOf(number)) + " Pass 1 or more.");
        }
    }
}
