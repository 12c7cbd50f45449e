package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CancellationException;

/**
 * A waiter for several permits is cancelled when it has some but not all, and keeps those for ever. The twin gives back
 * whatever the waiter holds.
 */
final class LeakedPermits {
    private final boolean mended;
    private final Queue<Claim> waiting = new ArrayDeque<>();
    private int free = 3;

    LeakedPermits(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Promise.all(
                        Async.async("small upload", () -> upload(2)),
                        Async.async("large upload", () -> Simulation.mayCancel(() -> upload(3))))
                .await();
        assertEquals(3, free, "permits have leaked");
    }

    private void upload(int permits) throws Exception {
        acquire(permits);
        try {
            Simulation.latency(ofMillis(100)).await();
        } finally {
            release(permits);
        }
    }

    private void acquire(int permits) throws Exception {
        Claim claim = new Claim(permits);
        waiting.add(claim);
        release(0);
        try {
            claim.met.promise().await();
        } catch (CancellationException e) {
            waiting.remove(claim);
            release(mended || claim.missing == 0 ? permits - claim.missing : 0);
            throw e;
        }
    }

    private void release(int permits) {
        free += permits;
        while (free > 0 && !waiting.isEmpty()) {
            Claim first = waiting.element();
            int given = Math.min(free, first.missing);
            free -= given;
            first.missing -= given;
            if (first.missing == 0) {
                waiting.remove().met.resolve(null);
            }
        }
    }

    private static final class Claim {
        final Deferred<Void> met = Deferred.create();
        int missing;

        Claim(int permits) {
            missing = permits;
        }
    }
}
