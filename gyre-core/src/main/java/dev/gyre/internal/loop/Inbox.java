package dev.gyre.internal.loop;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls from any thread to one consumer. A single word says what is queued, whether the consumer sleeps and whether it
 * has gone, so one compare-and-set both delivers a call and tells the sender what else it must do.
 */
public final class Inbox {
    /** What became of a call. */
    public enum Delivery {
        QUEUED,
        /** Queued, and the sender must wake the consumer. */
        WAKE,
        REFUSED
    }

    private static final class Node {
        final Runnable call;

        @Nullable
        Node next;

        Node(Runnable call) {
            this.call = call;
        }
    }

    private static final Node ASLEEP = new Node(() -> {});
    private static final Node CLOSED = new Node(() -> {});
    private static final VarHandle TOP = Fields.handle(MethodHandles.lookup(), "top", Node.class);

    // Any thread pushes; only the consumer takes, sleeps or closes. Null means empty and awake.
    private volatile @Nullable Node top;

    public Delivery offer(Runnable call) {
        Node node = new Node(call);
        while (true) {
            Node seen = top;
            if (seen == CLOSED) {
                return Delivery.REFUSED;
            }
            node.next = seen == ASLEEP ? null : seen;
            if (TOP.compareAndSet(this, seen, node)) {
                return seen == ASLEEP ? Delivery.WAKE : Delivery.QUEUED;
            }
        }
    }

    /** Wakes up, and gives {@code taker} what has arrived so far. Later calls wait, so a flood cannot trap it. */
    public void takeBatch(Consumer<Runnable> taker) {
        Node seen = top;
        if (seen != null && seen != CLOSED) {
            take(null, taker);
        }
    }

    /** Goes to sleep, unless a call has arrived. */
    public boolean trySleep() {
        return TOP.compareAndSet(this, (Node) null, ASLEEP);
    }

    /** Closes, unless a call has arrived. */
    public boolean tryClose() {
        return TOP.compareAndSet(this, (Node) null, CLOSED);
    }

    /** Closes, and gives {@code taker} the last calls. */
    public void close(Consumer<Runnable> taker) {
        take(CLOSED, taker);
    }

    public boolean isEmpty() {
        Node seen = top;
        return seen == null || seen == ASLEEP || seen == CLOSED;
    }

    public boolean isClosed() {
        return top == CLOSED;
    }

    private void take(@Nullable Node replacement, Consumer<Runnable> taker) {
        Node newest = (Node) TOP.getAndSet(this, replacement);
        Node oldest = null;
        for (Node node = newest == ASLEEP ? null : newest; node != null; ) {
            Node older = node.next;
            node.next = oldest;
            oldest = node;
            node = older;
        }
        // The place in the batch is a local, since a field would share a cache line with the senders' word.
        while (oldest != null) {
            Runnable call = oldest.call;
            oldest = oldest.next;
            taker.accept(call);
        }
    }
}
