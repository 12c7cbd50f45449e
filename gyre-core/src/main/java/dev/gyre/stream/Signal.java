package dev.gyre.stream;

import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Where one task waits for another of its loop to change something. A wake with no one waiting is forgotten. */
final class Signal {
    private final EventLoop loop = EventLoop.current();
    private @Nullable Deferred<Boolean> waiting;

    void await() throws Exception {
        Deferred<Boolean> call = loop.deferred();
        waiting = call;
        call.promise().await();
    }

    void await(Duration atMost) throws Exception {
        Promise<?> timer = loop.schedule(atMost, () -> wake());
        try {
            await();
        } finally {
            timer.cancel();
        }
    }

    void wake() {
        Deferred<Boolean> call = waiting;
        if (call != null) {
            waiting = null;
            call.resolve(true);
        }
    }
}
