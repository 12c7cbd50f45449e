package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/**
 * A queue hands an item straight to a waiting taker, which is cancelled before it runs, and so the item is gone. In the
 * twin an item stays in the queue until a taker that is running removes it.
 */
final class LostItem {
    private final boolean mended;
    private final Queue<String> items = new ArrayDeque<>();
    private final Queue<Deferred<String>> takers = new ArrayDeque<>();

    LostItem(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        List<String> taken = new ArrayList<>();
        Promise<Boolean> consumer = Async.async("consumer", () -> Simulation.mayCancel(() -> taken.add(take())));
        Simulation.latency(ofMillis(10)).await();
        offer("order 1");
        consumer.await();
        assertEquals(1, taken.size() + items.size(), "the item is neither taken nor queued");
    }

    private void offer(String item) {
        boolean handedOver = false;
        while (!handedOver && !takers.isEmpty()) {
            handedOver = takers.remove().resolve(item) && !mended;
        }
        if (!handedOver) {
            items.add(item);
        }
    }

    private String take() throws Exception {
        while (items.isEmpty()) {
            Deferred<String> taker = Deferred.create();
            takers.add(taker);
            String item = taker.promise().await();
            if (!mended) {
                return item;
            }
        }
        return items.remove();
    }
}
