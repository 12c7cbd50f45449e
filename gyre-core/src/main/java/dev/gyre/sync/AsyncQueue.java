package dev.gyre.sync;

import dev.gyre.Promise;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * A bounded first-in, first-out queue whose writers suspend while it is full and whose readers suspend while it is
 * empty. Each item goes to one reader, and waiters are served in the order in which they came. Items cannot be null.
 *
 * <p>A queue belongs to no loop. Tasks of any loops may share it with plain threads, which block instead,
 * interruptibly. Putting an item happens-before taking it. A handler cannot wait, so it is refused {@link #take} and
 * the iterator, and {@link #put} on a full queue; it may call the rest.
 *
 * <p>A call that throws has moved no item. A cancelled task takes nothing, but can still put where there is room, as a
 * {@code finally} that gives back a pooled object needs. If a task is cancelled after it was served, the call returns
 * normally and its next wait throws. After 1,024 puts or takes in a row with no wait, a task gives way for a turn, so
 * that it cannot starve its loop.
 *
 * @param <T> the items
 */
public final class AsyncQueue<T> implements Iterable<T>, AutoCloseable {
    private static final String PUT_IN_HANDLER = "AsyncQueue.put may suspend, and was called in a handler or a host's"
            + " callback, which cannot. Call offer, which never waits, or move this code into Async.async(...).";
    private static final String TAKE_IN_HANDLER = "Reading an AsyncQueue may suspend, and was tried in a handler or a"
            + " host's callback, which cannot. Move this code into Async.async(...), or subscribe to publisher().";

    private final Buffer<T> buffer;
    private final @Nullable QueueFiller<T> filler;
    private final Checkpoint writing = new Checkpoint(PUT_IN_HANDLER);
    private final Checkpoint reading = new Checkpoint(TAKE_IN_HANDLER);

    private AsyncQueue(Buffer<T> buffer, @Nullable QueueFiller<T> filler) {
        this.buffer = buffer;
        this.filler = filler;
    }

    /**
     * Makes an empty queue with room for {@code capacity} items. It takes memory only as it fills.
     *
     * @throws IllegalArgumentException if that is less than one
     */
    public static <T> AsyncQueue<T> bounded(int capacity) {
        return new AsyncQueue<>(newBuffer(capacity), null);
    }

    /**
     * Subscribes to {@code source} now, and gives a queue of its items that ends or fails as it does. It is never asked
     * for more than {@code capacity} items beyond those taken. Closing or failing the queue cancels the subscription,
     * so a reader that may stop early should use try-with-resources. Nothing else can add to this queue.
     *
     * @throws IllegalArgumentException if the capacity is less than one
     */
    public static <T> AsyncQueue<T> from(Flow.Publisher<? extends T> source, int capacity) {
        Objects.requireNonNull(source, "source");
        Buffer<T> buffer = newBuffer(capacity);
        QueueFiller<T> filler = new QueueFiller<>(buffer, capacity);
        source.subscribe(filler);
        return new AsyncQueue<>(buffer, filler);
    }

    /**
     * Adds {@code item}, and waits for room first if need be.
     *
     * @throws IllegalStateException if the queue has ended or ends meanwhile, with its failure, if any, as the cause
     * @throws CancellationException if the task is cancelled and would have to wait, or the queue has lost its last
     *     subscriber
     * @throws CompletionException around the {@link InterruptedException} of a plain thread, whose flag is kept
     */
    public void put(T item) {
        requireAddable(item);
        try {
            writing.passIfToldToStop();
            if (buffer.offer(item)) {
                writing.didNotWait();
                return;
            }
            writing.pass();
            writing.waited();
            if (WaitingLine.await(buffer.lineUpToWrite(item), buffer) == null) {
                throw refusal();
            }
        } catch (InterruptedException interrupt) {
            throw unchecked(interrupt);
        }
    }

    /**
     * Adds {@code item} if that needs no wait. Returns false, with nothing added, if the queue is full or has ended.
     */
    public boolean offer(T item) {
        requireAddable(item);
        return buffer.offer(item);
    }

    /**
     * Removes the oldest item, and waits for one first if need be. After the last item of a queue that has failed, this
     * throws that very failure.
     *
     * @throws NoSuchElementException after the last item of a closed queue
     */
    public T take() throws Exception {
        T item = takeUnlessDrained();
        if (item == null) {
            ending().await();
            throw noMoreItems();
        }
        return item;
    }

    /**
     * Gives an iterator that takes items until the queue ends. Its {@code hasNext} waits for the next item and removes
     * it, so each reader needs an iterator of its own. Checked exceptions are wrapped as by {@link Promise#join}.
     */
    @Override
    public Iterator<T> iterator() {
        return new Reader();
    }

    /**
     * Ends the queue, unless it has ended. Readers get what is queued and then the end. Writers are refused, those that
     * are waiting too.
     */
    @Override
    public void close() {
        end(null);
    }

    /** As {@link #close}, but after what is queued, each reader gets {@code reason} thrown. */
    public void fail(Throwable reason) {
        end(Objects.requireNonNull(reason, "fail was given null. To end the queue with no failure, call close()."));
    }

    /**
     * Gives a publisher whose subscribers are readers of this queue: each takes only what it has requested, and no item
     * goes to two. Items and the end are signalled by handlers on the loop that was current at {@code subscribe}. If
     * that loop closes first, the subscriber gets a {@link CancellationException}.
     *
     * <p>When the last subscriber leaves an open queue, the queue fails with a {@link CancellationException}, which
     * stops its writers or its source. What is queued can still be read.
     */
    public Flow.Publisher<T> publisher() {
        return subscriber ->
                new QueueSubscription<>(this, buffer).start(Objects.requireNonNull(subscriber, "subscriber"));
    }

    @Override
    public String toString() {
        return "AsyncQueue[" + buffer + "]";
    }

    void onTaken() {
        if (filler != null) {
            filler.onTaken();
        }
    }

    private static <T> Buffer<T> newBuffer(int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException(
                    "The capacity is " + capacity + ", so the queue could hold no item. Pass 1 or more.");
        }
        return new Buffer<>(capacity);
    }

    private void requireAddable(T item) {
        Objects.requireNonNull(item, "An AsyncQueue cannot hold null. Use Optional or a value that stands for none.");
        if (filler != null) {
            throw new IllegalStateException("This queue came from AsyncQueue.from, and all its room is promised to its"
                    + " publisher. To merge sources, copy each into one AsyncQueue.bounded(...).");
        }
    }

    private @Nullable T takeUnlessDrained() throws InterruptedException {
        reading.pass();
        T item = buffer.poll();
        if (item != null) {
            onTaken();
            reading.didNotWait();
            return item;
        }
        reading.waited();
        item = WaitingLine.await(buffer.lineUpToRead(), buffer);
        if (item != null) {
            onTaken();
        }
        return item;
    }

    private void end(@Nullable Throwable reason) {
        if (buffer.end(reason) && filler != null) {
            filler.cancel();
        }
    }

    /** Gives how the queue ended as a promise, so that a failure is thrown just as an await would throw it. */
    private Promise<Boolean> ending() {
        Throwable failure = buffer.failure();
        Promise<Boolean> ending = failure == null ? Promise.resolved(true) : Promise.rejected(failure);
        ending.ignore();
        return ending;
    }

    private IllegalStateException refusal() {
        Throwable failure = buffer.failure();
        if (failure == null) {
            return new IllegalStateException("This queue is closed, so the item was not added. Close a queue after its"
                    + " writers have finished, or have them catch this and stop.");
        }
        IllegalStateException refusal = failure instanceof CancellationException
                ? new CancellationException("This queue was cancelled, so the item was not added.")
                : new IllegalStateException("This queue has failed, so the item was not added.");
        refusal.initCause(failure);
        return refusal;
    }

    private static NoSuchElementException noMoreItems() {
        return new NoSuchElementException(
                "This queue is closed and has no more items. To read up to its end, use for (var item : queue).");
    }

    private static CompletionException unchecked(InterruptedException interrupt) {
        Thread.currentThread().interrupt();
        return new CompletionException(interrupt);
    }

    /** For one thread at a time. */
    private final class Reader implements Iterator<T> {
        private @Nullable T taken;

        @Override
        public boolean hasNext() {
            if (taken == null) {
                try {
                    taken = takeUnlessDrained();
                } catch (InterruptedException interrupt) {
                    throw unchecked(interrupt);
                }
                if (taken == null) {
                    ending().join();
                }
            }
            return taken != null;
        }

        @Override
        public T next() {
            T item = hasNext() ? taken : null;
            if (item == null) {
                throw noMoreItems();
            }
            taken = null;
            return item;
        }
    }
}
