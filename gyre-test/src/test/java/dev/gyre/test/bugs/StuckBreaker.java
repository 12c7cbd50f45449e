package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.gyre.test.Simulation;
import java.io.IOException;

/**
 * An open circuit breaker lets one trial call through. If that call reports neither success nor failure, here because
 * it is cancelled, every later call is refused. The twin frees the trial's place however it ends.
 */
final class StuckBreaker {
    private final boolean mended;
    private boolean open;
    private boolean trialUnderWay;

    StuckBreaker(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        for (int i = 0; i < 3; i++) {
            Simulation.mayCancel(() -> assertTrue(call(), "the breaker refuses calls with no trial under way"));
        }
    }

    /** Gives false if the breaker refuses the call. */
    private boolean call() throws Exception {
        if (trialUnderWay) {
            return false;
        }
        trialUnderWay = open;
        try {
            Simulation.latency(ofMillis(50)).await();
            Simulation.mayFail(() -> new IOException("service unavailable"));
            record(true);
        } catch (IOException e) {
            record(false);
        } finally {
            if (mended) {
                trialUnderWay = false;
            }
        }
        return true;
    }

    private void record(boolean success) {
        open = !success;
        trialUnderWay = false;
    }
}
