package dev.gyre.stream;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import java.util.concurrent.CancellationException;

/** Makes the gap between two items act as an await, so that a stream which never waits can still be stopped. */
final class Pace {
    static final int ITEMS_PER_TURN = 1024;

    private static final Retry ONCE = Retry.attempts(1);

    private final EventLoop loop = EventLoop.current();
    private final Promise<Boolean> settled = Promise.resolved(true);
    private int items;

    /** Says whether the caller is a task that is on its loop. Of the calls that need one, a retry costs least. */
    static boolean isInTask() {
        try {
            return Async.<Boolean>retry(ONCE, () -> true);
        } catch (Exception needsATask) {
            return false;
        }
    }

    /** Comes after an item and not before it, so that a cancel drops none that has been taken from a queue. */
    void afterItem() throws Exception {
        if (++items % ITEMS_PER_TURN == 0) {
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
