package dev.gyre.test.internal.run;

import java.net.http.HttpTimeoutException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.BooleanSupplier;

/**
 * Gathers signs that a run waited for real work, which always loses to a virtual timer. None is proof, since code
 * inside the simulation may complete a future or be a transport. So they fail no run, and only explain one that has
 * failed.
 */
final class RealWork {
    // For the thread that holds the loop.
    private final Queue<BooleanSupplier> foreignWaits = new ArrayDeque<>();
    private boolean overtookAForeignWait;
    private boolean usedFakeHttp;

    void onForeignWait(BooleanSupplier isPending) {
        dropSettled();
        foreignWaits.add(isPending);
    }

    void onFakeExchange() {
        usedFakeHttp = true;
    }

    void onClockJump() {
        dropSettled();
        overtookAForeignWait |= !foreignWaits.isEmpty();
    }

    void explain(Throwable failure) {
        if (overtookAForeignWait) {
            failure.addSuppressed(new IllegalStateException("The clock jumped while a foreign future, or a promise of"
                    + " another loop, was pending. A simulation does not wait for real I/O or another thread, so a"
                    + " timeout on such work comes at once. If that is the cause, use FakeHttp, Simulation.latency or"
                    + " Async.blocking in its place, or test this in real time."));
        }
        if (!usedFakeHttp
                && (failure instanceof HttpTimeoutException || failure.getCause() instanceof HttpTimeoutException)) {
            failure.addSuppressed(new IllegalStateException("No FakeHttp took this request. A simulation does not wait"
                    + " for real I/O, so over a real transport the timeout comes at once. Use Http.using(a FakeHttp),"
                    + " or test this in real time."));
        }
    }

    /** Stops at the first that is pending, which is all that anyone asks about. */
    private void dropSettled() {
        while (!foreignWaits.isEmpty() && !foreignWaits.element().getAsBoolean()) {
            foreignWaits.remove();
        }
    }
}
