package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;

/**
 * Invalidating a key does nothing to a load that is under way, which then fills the cache with what it read before the
 * write. The twin keeps a value only if nothing was invalidated during its load.
 */
final class StaleFill {
    private final boolean mended;
    private String stored = "old";
    private String cached;
    private int invalidations;

    StaleFill(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Promise.all(Async.async("reader", () -> get()), Async.async("writer", () -> update("new")))
                .await();
        assertEquals("new", get(), "the cache is stale");
    }

    private String get() throws Exception {
        if (cached != null) {
            return cached;
        }
        int before = invalidations;
        Simulation.latency(ofMillis(5)).await();
        String row = stored;
        Simulation.latency(ofMillis(5)).await();
        if (!mended || invalidations == before) {
            cached = row;
        }
        return row;
    }

    private void update(String row) throws Exception {
        Simulation.latency(ofMillis(20)).await();
        stored = row;
        Simulation.latency(ofMillis(5)).await();
        invalidations++;
        cached = null;
    }
}
