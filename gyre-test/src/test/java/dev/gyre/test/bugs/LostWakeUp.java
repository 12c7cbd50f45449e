package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.test.Simulation;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CancellationException;

/**
 * A condition wakes one waiter, which is cancelled before it runs. The others sleep on, though there is work. In the
 * twin, a cancelled waiter passes its wake-up on.
 */
final class LostWakeUp {
    private final boolean mended;
    private final Queue<Deferred<Void>> sleepers = new ArrayDeque<>();
    private final Queue<Runnable> jobs = new ArrayDeque<>();

    LostWakeUp(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Async.scope(scope -> {
            scope.async("first worker", () -> Simulation.mayCancel(this::runOneJob))
                    .ignore();
            scope.async("second worker", () -> runOneJob()).ignore();
            Deferred<Void> done = Deferred.create();
            Simulation.latency(ofMillis(10)).await();
            jobs.add(() -> done.resolve(null));
            wakeOne();
            done.promise().await();
            scope.cancel();
            return null;
        });
    }

    private void runOneJob() throws Exception {
        while (jobs.isEmpty()) {
            Deferred<Void> wakeUp = Deferred.create();
            sleepers.add(wakeUp);
            try {
                wakeUp.promise().await();
            } catch (CancellationException e) {
                sleepers.remove(wakeUp);
                if (mended) {
                    wakeOne();
                }
                throw e;
            }
        }
        jobs.remove().run();
    }

    private void wakeOne() {
        boolean woken = false;
        while (!woken && !sleepers.isEmpty()) {
            woken = sleepers.remove().resolve(null);
        }
    }
}
