package dev.gyre.stress.races;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.gyre.Async;
import dev.gyre.Promise;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** A task on its way back from {@code offLoop}. */
public final class Leaving {
    private Leaving() {}

    /**
     * The loop cancels a task just as its body ends. The body's own thread is the other side of the race, so one actor
     * is enough.
     */
    @JCStressTest
    @Outcome(id = "row, cancelled", expect = ACCEPTABLE, desc = "The value came, no flag stayed, the next await threw")
    @State
    public static class CancelAgainstEndOfOffLoop {
        private final Sample sample = new Sample();
        private final CompletableFuture<Boolean> inside = new CompletableFuture<>();
        private final Promise<String> task = sample.loop.async(this::leaveAndReturn);

        @Actor
        public void canceller() {
            sample.loop.tick();
            inside.join();
            // From a handler that is queued before the task can come back.
            sample.raceOnLoop(task::cancel);
        }

        @Arbiter
        public void check(L_Result r) {
            r.r1 = Sample.resultOf(() -> sample.loop.await(task));
            sample.loop.close();
        }

        private String leaveAndReturn() throws Exception {
            String value = Async.offLoop(() -> {
                inside.complete(true);
                sample.start.cross();
                return "row";
            });
            try {
                sample.loop.idle().join();
                return value + ", not cancelled";
            } catch (CancellationException expected) {
                return value + (Thread.interrupted() ? ", interrupted" : ", cancelled");
            }
        }
    }
}
