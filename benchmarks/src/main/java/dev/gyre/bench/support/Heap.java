package dev.gyre.bench.support;

import java.lang.management.ManagementFactory;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Measures live heap, and reports it to JMH as the counter {@code bytes}. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.EVENTS)
public class Heap {
    public double bytes;

    private long before;

    public void begin() {
        before = live();
    }

    /** Reports what has been added since {@link #begin}, for each of {@code count} things. */
    public void end(int count) {
        // To a tenth of a byte: anything finer is the JVM's own allocation, and could tip an exact ratio.
        bytes = Math.round(10.0 * (live() - before) / count) / 10.0;
    }

    private static long live() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
