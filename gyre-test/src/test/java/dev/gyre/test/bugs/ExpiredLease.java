package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import dev.gyre.test.Simulation;
import java.io.IOException;

/**
 * A job outlasts the lease on its lock, and another node takes the lock. The first then unlocks, which frees a lock
 * that is no longer its own. The twin unlocks only if the lock still names it.
 */
final class ExpiredLease {
    private final boolean mended;
    private String owner;
    private long expiry;

    ExpiredLease(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        FakeHttp feed = FakeHttp.create().on("GET", "https://feed.test/", Reply.ok("rates"));
        try (Http http = Http.using(feed.unreliable())) {
            Promise.all(
                            Async.async("node A", () -> importRates("A", http)),
                            Async.async("node B", () -> importRates("B", http)))
                    .await();
        }
    }

    private void importRates(String node, Http http) throws Exception {
        while (!tryLock(node)) {
            Async.sleep(ofSeconds(1));
        }
        try {
            http.get("https://feed.test/").await();
            Simulation.latency(ofSeconds(15)).await();
        } catch (IOException feedIsDown) {
            // The next import will catch up.
        }
        unlock(node);
    }

    private boolean tryLock(String node) throws Exception {
        Simulation.latency(ofMillis(2)).await();
        if (isLocked()) {
            return false;
        }
        owner = node;
        expiry = EventLoop.current().nanoTime() + ofSeconds(20).toNanos();
        return true;
    }

    private void unlock(String node) throws Exception {
        Simulation.latency(ofMillis(2)).await();
        boolean anothers = isLocked() && !node.equals(owner);
        if (!mended || node.equals(owner)) {
            owner = null;
        }
        assertTrue(!anothers || isLocked(), "a node has freed another's lock");
    }

    private boolean isLocked() {
        return owner != null && EventLoop.current().nanoTime() < expiry;
    }
}
