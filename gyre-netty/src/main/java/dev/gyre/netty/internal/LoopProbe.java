package dev.gyre.netty.internal;

import dev.gyre.EventLoop;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Finds the loop that a user has put on a host. A host is never told its loop, but {@code EventLoop.current()} gives it
 * to a thread that the host says is in its callback. The host's own thread may be waiting for the caller, and the
 * caller may have a loop of its own, so a new thread asks.
 */
public final class LoopProbe extends Thread {
    private final Object place;
    private final CompletableFuture<@Nullable EventLoop> found = new CompletableFuture<>();

    // This thread alone.
    private boolean answered;

    private LoopProbe(Object place) {
        super(null, null, "gyre-loop-probe", 0, /* inheritThreadLocals= */ false);
        this.place = place;
        setDaemon(true);
    }

    /** Says whether the caller is looking for the loop in {@code place}. For {@code Host.inCallback}. */
    public static boolean seeks(Object place) {
        if (Thread.currentThread() instanceof LoopProbe probe && probe.place == place) {
            probe.answered = true;
            return true;
        }
        return false;
    }

    /** Gives the oldest open loop in {@code place}, or null. */
    static @Nullable EventLoop find(Object place) {
        LoopProbe probe = new LoopProbe(place);
        probe.start();
        return probe.found.join();
    }

    @Override
    public void run() {
        try {
            EventLoop current = EventLoop.current();
            found.complete(answered ? current : null);
        } catch (Throwable t) {
            found.completeExceptionally(t);
        }
    }
}
