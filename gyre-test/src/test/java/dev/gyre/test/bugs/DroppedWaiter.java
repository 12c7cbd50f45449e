package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A pool takes a waiter off its queue, and then opens a connection for it in place of a broken one. If that fails too,
 * no one tells the waiter. The twin gives it the failure.
 */
final class DroppedWaiter {
    private final boolean mended;
    private final Queue<Deferred<Void>> waiters = new ArrayDeque<>();
    private boolean lent;

    DroppedWaiter(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Promise.all(Async.async("first mail", () -> send()), Async.async("second mail", () -> send()))
                .await();
    }

    /** Gives false if the mail could not be sent. */
    private boolean send() throws Exception {
        try {
            acquire();
            boolean broken = true;
            try {
                roundTrip("connection reset");
                broken = false;
            } finally {
                release(broken);
            }
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private void acquire() throws Exception {
        if (lent) {
            Deferred<Void> turn = Deferred.create();
            waiters.add(turn);
            turn.promise().await();
        }
        lent = true;
    }

    private void release(boolean broken) throws Exception {
        while (!waiters.isEmpty()) {
            Deferred<Void> next = waiters.remove();
            try {
                if (broken) {
                    roundTrip("connection refused");
                }
                next.resolve(null);
                return;
            } catch (IOException e) {
                if (mended) {
                    next.reject(e);
                }
            }
        }
        lent = false;
    }

    private static void roundTrip(String trouble) throws Exception {
        Simulation.latency(ofMillis(40)).await();
        Simulation.mayFail(() -> new IOException(trouble));
    }
}
