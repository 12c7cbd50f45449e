package dev.gyre.sync;

import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.internal.task.GateLedger;
import dev.gyre.sync.WaitingLine.Place;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Lets a fixed number of tasks at a time run a body, and suspends the rest until their turn, first come first served.
 * With one permit it is a mutex that, unlike a JDK lock, may be held across an await.
 *
 * <p>Tasks of any number of loops may share a gate, and the end of one body happens-before the start of the body that
 * gets its permit. A gate is not reentrant: a nested {@code run} needs a permit of its own.
 */
public final class Gate {
    private static final String NEEDS_A_TASK = "Gate.run needs a task, because it may suspend, and was called in a"
            + " handler, in blocking code or outside any task. Move this code into Async.async(...) or Async.run(...).";

    private final int permits;
    private final Checkpoint checkpoint = new Checkpoint(NEEDS_A_TASK);
    private final GateLedger ledger;
    private final Object lock = new Object();

    // Any thread, under the lock. While a permit is free, no one waits.
    private final WaitingLine<Object> line = new WaitingLine<>();
    private int free;

    // Only with one permit, and written only by its holder. So a thread finds itself here just while it holds that.
    private @Nullable Thread holder;

    private Gate(int permits) {
        this.permits = permits;
        this.free = permits;
        this.ledger = new GateLedger(permits, this::release);
    }

    /**
     * Makes a gate that admits {@code permits} tasks at a time.
     *
     * @throws IllegalArgumentException if that is less than one
     */
    public static Gate of(int permits) {
        if (permits < 1) {
            throw new IllegalArgumentException(
                    "The number of permits is " + permits + ", so no task could ever pass. Pass 1 or more.");
        }
        return new Gate(permits);
    }

    /**
     * Waits for a permit, runs {@code body} on the caller's own thread, and gives the permit back however that ends.
     *
     * @throws java.util.concurrent.CancellationException if the task is cancelled before the body starts, which it then
     *     never does
     * @throws IllegalStateException outside a task, if the task holds this gate's only permit already, or if the body
     *     returns a {@link Promise} instead of awaiting it
     */
    public <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        GateLedger.Visit visit = ledger.arrive();
        if (visit == null) {
            throw new IllegalStateException(NEEDS_A_TASK);
        }
        if (holder == Thread.currentThread()) {
            throw new IllegalStateException("Gate.run was called by the task that holds this gate's only permit, so it"
                    + " would wait for itself. A gate is not reentrant: run the inner body without it.");
        }
        checkpoint.pass();
        boolean waited = acquire(visit);
        T result;
        try {
            if (waited) {
                // The task may have been cancelled after the permit was handed to it.
                checkpoint.pass();
            }
            holder = permits == 1 ? Thread.currentThread() : null;
            visit.onEnter();
            result = body.call();
        } finally {
            visit.leave();
        }
        if (result instanceof Promise) {
            throw new IllegalStateException("The body of Gate.run returned a Promise, so the permit went back before"
                    + " the work was done: it forgot to await. Call await() on that promise inside the body.");
        }
        return result;
    }

    /** As {@link #run(Callable)}, with no result. */
    public void run(CheckedRunnable body) throws Exception {
        Objects.requireNonNull(body, "body");
        this.<@Nullable Void>run(() -> {
            body.run();
            return null;
        });
    }

    @Override
    public String toString() {
        synchronized (lock) {
            return "Gate[" + free + " of " + permits + " free]";
        }
    }

    /** Takes a permit, and says whether it had to wait for it. */
    private boolean acquire(GateLedger.Visit visit) throws InterruptedException {
        Place<Object> place;
        synchronized (lock) {
            if (free > 0) {
                free--;
                return false;
            }
            place = new Place<>(null);
            line.add(place);
        }
        visit.onWait();
        try {
            WaitingLine.await(place, lock);
        } finally {
            visit.onWaitOver();
        }
        return true;
    }

    private void release() {
        holder = null;
        synchronized (lock) {
            if (line.serveFirst(null) == null) {
                free++;
            }
        }
    }
}
