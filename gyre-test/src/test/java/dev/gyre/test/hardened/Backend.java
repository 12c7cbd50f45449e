package dev.gyre.test.hardened;

import static java.time.Duration.ofMillis;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Outside work that may fail and whose clean-up takes time, and a count of how much of it is under way. */
final class Backend {
    interface Caller {
        void run(int id) throws Exception;
    }

    int running;
    int calls;

    /** Runs this many callers at once, and waits for all. */
    static void together(int callers, Caller caller) throws Exception {
        List<Promise<Void>> tasks = new ArrayList<>();
        IntStream.range(0, callers).forEach(id -> tasks.add(Async.async("caller " + id, () -> caller.run(id))));
        Promise.all(tasks).await();
    }

    /** Says whether {@code body} ran to its end, with neither a cancel nor a failure of a back end. */
    static boolean completes(CheckedRunnable body) throws Exception {
        try {
            return !Simulation.mayCancel(body);
        } catch (IOException failed) {
            return false;
        }
    }

    static void pause() throws Exception {
        Simulation.latency(ofMillis(10)).await();
    }

    int call(int result) throws Exception {
        calls++;
        running++;
        try {
            pause();
            Simulation.mayFail(() -> new IOException("down"));
            return result;
        } finally {
            running--;
        }
    }

    int callAndCleanUp(int result) throws Exception {
        running++;
        try {
            return call(result);
        } finally {
            Async.uncancellable(Backend::pause);
            running--;
        }
    }
}
