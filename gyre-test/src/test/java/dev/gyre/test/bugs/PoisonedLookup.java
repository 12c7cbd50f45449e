package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.fail;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.util.concurrent.CancellationException;

/**
 * Callers share one lookup, which runs as part of the first of them. When that one is cancelled, all get its cancel.
 * The twin gives the lookup a task of its own.
 */
final class PoisonedLookup {
    private final boolean mended;
    private Promise<String> underWay;

    PoisonedLookup(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Promise<Boolean> first = Async.async("first caller", () -> Simulation.mayCancel(this::resolve));
        Promise<Void> second = Async.async("second caller", () -> {
            try {
                assertEquals("192.0.2.1", resolve());
            } catch (CancellationException e) {
                fail("the second caller got the first one's cancel");
            }
        });
        Promise.all(first, second).await();
    }

    private String resolve() throws Exception {
        if (underWay != null) {
            return underWay.await();
        }
        Deferred<String> result = Deferred.create();
        underWay = result.promise().shared();
        if (mended) {
            Async.async("lookup", () -> lookUp(result)).done();
        } else {
            lookUp(result);
        }
        return result.promise().await();
    }

    private void lookUp(Deferred<String> result) {
        try {
            Simulation.latency(ofMillis(30)).await();
            result.resolve("192.0.2.1");
        } catch (Exception e) {
            result.reject(e);
        } finally {
            underWay = null;
        }
    }
}
