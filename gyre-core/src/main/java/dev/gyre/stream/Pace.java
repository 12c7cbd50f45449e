package dev.gyre.stream;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.util.concurrent.CancellationException;

/** Makes the gap between two items act as an await, so that a stream which never waits can still be stopped. */
final class Pace {
    static final int ITEMS_PER_TURN = 1024;

    private final EventLoop loop = EventLoop.current();
    private final Promise<Boolean> settled = Promise.resolved(true);
    private int items;

    boolean isInTask() {
        return loop.inTask();
    }

    /** Comes after an item and not before it, so that a cancel drops none that has been taken from a queue. */
    void afterItem() throws Exception {
        afterItem(++items);
    }

    /** For a caller that can count in a register. */
    void afterItem(int count) throws Exception {
        if (count % ITEMS_PER_TURN == 0) {
            loop.idle().await();
        } else {
            unwindIfCancelled();
        }
    }

    void unwindIfCancelled() throws Exception {
        settled.await();
    }

    boolean isCancelled() {
        try {
            return !settled.join();
        } catch (CancellationException cancelled) {
            return true;
        }
    }
}
