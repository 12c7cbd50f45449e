package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.test.Simulation;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * A producer has one message in flight at a time, to keep their order, but queues a retry behind later messages. The
 * twin puts it back at the front.
 */
final class ReorderedRetry {
    private final boolean mended;
    private final Deque<Integer> unsent = new ArrayDeque<>(List.of(1, 2, 3));
    private final List<Integer> log = new ArrayList<>();

    ReorderedRetry(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        flush();
        assertEquals(log.stream().sorted().toList(), log, "the messages are out of order");
    }

    private void flush() throws Exception {
        int retriesLeft = 5;
        while (!unsent.isEmpty() && retriesLeft >= 0) {
            int message = unsent.remove();
            try {
                append(message);
            } catch (IOException e) {
                retriesLeft--;
                if (mended) {
                    unsent.addFirst(message);
                } else {
                    unsent.addLast(message);
                }
            }
        }
    }

    private void append(int message) throws Exception {
        Simulation.latency(ofMillis(10)).await();
        Simulation.mayFail(() -> new IOException("too few replicas"));
        log.add(message);
    }
}
