package dev.gyre.http.internal.body;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Throws away the body of a redirect. Reading it saves the connection, which is worth only so many bytes and so much
 * time: whether it ends, breaks, runs long or stalls, the request moves on.
 */
public final class SkippedBody implements BodySink {
    private static final int MOST_BYTES = 64 << 10;
    private static final Duration MOST_TIME = Duration.ofSeconds(1);

    private final Runnable next;
    private final AtomicBoolean over = new AtomicBoolean();
    private final Promise<?> timer;

    public SkippedBody(EventLoop loop, Runnable next) {
        this.next = next;
        // A closing loop has no time to give, though it may still serve the request for a clean-up.
        this.timer = loop.delay(MOST_TIME).then(due -> moveOn(), closing -> moveOn());
        timer.ignore();
    }

    @Override
    public void data(List<ByteBuffer> bytes, long total, Runnable more) {
        if (total <= MOST_BYTES) {
            more.run();
        } else {
            end();
        }
    }

    @Override
    public void end() {
        moveOn();
        timer.cancel();
    }

    @Override
    public void cut(IOException cause) {
        end();
    }

    @Override
    public void abort(Throwable cause) {
        over.set(true);
        timer.cancel();
    }

    private boolean moveOn() {
        boolean first = over.compareAndSet(false, true);
        if (first) {
            next.run();
        }
        return first;
    }
}
