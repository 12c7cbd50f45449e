package dev.gyre.test.stream;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.stream.AsyncStream;
import java.time.Duration;

/** A producer of 0, 1, 2 and so on, whose clean-up takes time. */
final class Counter {
    int emitted;
    int open;
    int runs;

    AsyncStream<Integer> upTo(int end) {
        return upTo(end, () -> {});
    }

    AsyncStream<Integer> upTo(int end, CheckedRunnable afterLast) {
        return AsyncStream.generate(out -> {
            open++;
            runs++;
            try {
                for (int item = 0; item < end; item++) {
                    Operator.slowly(item);
                    emitted++;
                    out.emit(item);
                }
                afterLast.run();
            } finally {
                Async.uncancellable(() -> Async.sleep(Duration.ofMillis(5)));
                open--;
            }
        });
    }
}
