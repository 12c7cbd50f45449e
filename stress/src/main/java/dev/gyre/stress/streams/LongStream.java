package dev.gyre.stress.streams;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.AsyncStream;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;

/** Passes many items through every stage that holds some, and checks that each arrives, in order. */
public final class LongStream {
    private static final int REPORTS = 10;

    /** A prime, so that waits fall on every position in a batch and in the buffer. */
    private static final int ITEMS_PER_WAIT = 101;

    private final long items;
    private final long startedAt = System.nanoTime();

    // The reading task only.
    private long arrived;
    private int reports;

    private LongStream(long items) {
        this.items = items;
    }

    public static void main(String[] args) throws Exception {
        if (args.length != 1 || !args[0].matches("[1-9][0-9]{0,14}")) {
            System.err.println("stress-test: give the number of items in digits, such as 1000000.");
            System.exit(2);
        }
        Async.run(() -> new LongStream(Long.parseLong(args[0])).pass());
    }

    private void pass() throws Exception {
        AsyncStream.<Long>generate(out -> {
                    for (long item = 0; item < items; item++) {
                        out.emit(item);
                    }
                })
                .map(16, item -> {
                    if (item % ITEMS_PER_WAIT == 0) {
                        EventLoop.current().idle().await();
                    }
                    return -item;
                })
                .buffer(256)
                .batch(1000, Duration.ofSeconds(1))
                .forEach(this::check);
        if (arrived != items) {
            throw new AssertionError(arrived + " of " + items + " items arrived");
        }
    }

    private void check(List<Long> batch) {
        for (long item : batch) {
            if (item != -arrived++) {
                throw new AssertionError("Item " + -item + " came in place " + (arrived - 1));
            }
        }
        if (arrived * REPORTS / items > reports) {
            reports++;
            var memory = ManagementFactory.getMemoryMXBean();
            memory.gc();
            System.out.printf(
                    "%,d items after %d s; %,d KiB of the heap are live%n",
                    arrived,
                    Duration.ofNanos(System.nanoTime() - startedAt).toSeconds(),
                    memory.getHeapMemoryUsage().getUsed() / 1024);
        }
    }
}
