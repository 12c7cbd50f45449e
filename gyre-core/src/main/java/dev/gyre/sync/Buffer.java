package dev.gyre.sync;

import dev.gyre.sync.WaitingLine.Place;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The state of a queue: its items, who waits for what, and how it ended. Any thread, under this object's lock. No
 * method waits or runs user code.
 *
 * <pre>
 * line        waits while                            answer
 * readers     open and empty                         an item, or null at the end
 * writers     open and full                          its own item once queued, or null at the end
 * onlookers   open, or ended with items left         null
 * </pre>
 */
final class Buffer<T> {
    private final int capacity;
    private final ArrayDeque<T> items = new ArrayDeque<>();
    private final WaitingLine<T> readers = new WaitingLine<>();
    private final WaitingLine<T> writers = new WaitingLine<>();
    private final WaitingLine<T> onlookers = new WaitingLine<>();
    private boolean ended;
    private @Nullable Throwable failure;
    private int subscribers;

    Buffer(int capacity) {
        this.capacity = capacity;
    }

    /** Hands {@code item} to a reader or queues it. False if this is full or has ended. */
    synchronized boolean offer(T item) {
        if (ended || items.size() >= capacity) {
            return false;
        }
        if (readers.serveFirst(item) == null) {
            items.addLast(item);
        }
        return true;
    }

    /** Takes the oldest item, if there is one, and lets a waiting writer into its room. */
    synchronized @Nullable T poll() {
        T item = items.pollFirst();
        if (item == null) {
            return null;
        }
        T admitted = items.size() < capacity ? writers.acceptFirstOffer() : null;
        if (admitted != null) {
            items.addLast(admitted);
        } else if (isDrained()) {
            onlookers.dismissAll();
        }
        return item;
    }

    /** Undoes the handing of {@code item} to a reader that has left without it, even if that overfills this. */
    synchronized void giveBack(T item) {
        if (readers.serveFirst(item) == null) {
            items.addFirst(item);
        }
    }

    /** Gives the caller a place as a reader, which is served already if there is no need to wait any more. */
    synchronized Place<T> lineUpToRead() {
        Place<T> place = new Place<>(null);
        if (items.isEmpty() && !ended) {
            readers.add(place);
        } else if (place.serve(items.peekFirst())) {
            poll();
        }
        return place;
    }

    /** As {@link #lineUpToRead}, for a writer. */
    synchronized Place<T> lineUpToWrite(T item) {
        Place<T> place = new Place<>(item);
        if (ended) {
            place.serve(null);
        } else if (items.size() >= capacity) {
            writers.add(place);
        } else if (place.serve(item)) {
            offer(item);
        }
        return place;
    }

    /** Gives a place to a caller that has just seen, under the lock, that this is not drained. */
    synchronized Place<T> lineUpForTheEnd() {
        Place<T> place = new Place<>(null);
        onlookers.add(place);
        return place;
    }

    /** Ends this, with a failure or with null for none. False if it had ended already. */
    synchronized boolean end(@Nullable Throwable reason) {
        if (ended) {
            return false;
        }
        ended = true;
        failure = reason;
        writers.dismissAll();
        readers.dismissAll();
        if (isDrained()) {
            onlookers.dismissAll();
        }
        return true;
    }

    synchronized boolean isDrained() {
        return ended && items.isEmpty();
    }

    synchronized @Nullable Throwable failure() {
        return failure;
    }

    synchronized void addSubscriber() {
        subscribers++;
    }

    /** Says whether that was the last. */
    synchronized boolean removeSubscriber() {
        return --subscribers == 0;
    }

    @Override
    public synchronized String toString() {
        return items.size() + " of " + capacity + ", " + (!ended ? "open" : failure == null ? "closed" : "failed");
    }
}
