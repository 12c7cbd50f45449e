package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.test.Simulation;
import java.util.BitSet;
import java.util.List;

/**
 * A consumer handles two messages at a time, and commits the offset of each as it ends. A crash would then skip an
 * earlier one that is still under way. The twin commits only up to the first message that has not ended.
 */
final class SkippedOffset {
    private final boolean mended;
    private final BitSet handled = new BitSet();
    private int committed;

    SkippedOffset(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Simulation.always("no unhandled message is committed", () -> committed <= handled.nextClearBit(0));
        Async.forEach(List.of(0, 1, 2, 3), 2, this::handle).await();
        assertEquals(4, committed);
    }

    private void handle(int offset) throws Exception {
        Simulation.latency(ofMillis(50)).await();
        handled.set(offset);
        committed = mended ? handled.nextClearBit(0) : Math.max(committed, offset + 1);
    }
}
