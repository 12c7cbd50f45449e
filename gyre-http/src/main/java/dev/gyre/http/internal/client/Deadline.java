package dev.gyre.http.internal.client;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.math.BigDecimal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A request's one timer. It lives on the caller's loop, so it also keeps that loop running, and tells when it closes.
 *
 * <p>Traffic does not move the timer: it leaves a time stamp, and a timer that finds a recent one sets itself again.
 */
final class Deadline {
    /** The request that this limits. It is called on the loop, or by whoever starts the timer on a closed one. */
    interface Owner {
        void timeOut();

        /** Hears that the loop is closing. */
        void abandon();

        /** Whether a response has been offered whose body no one has taken, so that a pause may never end. */
        boolean isUnclaimed();
    }

    private final EventLoop loop;
    private final Duration limit;
    private final boolean ofSilence;
    private final Owner owner;

    // Any thread.
    private volatile long silentSince;
    private volatile boolean paused;
    private volatile boolean stopped;
    private volatile @Nullable Promise<?> timer;

    /** Limits the time since the last sign of life if {@code ofSilence}, and otherwise the time since the start. */
    Deadline(EventLoop loop, Duration limit, boolean ofSilence, Owner owner) {
        this.loop = loop;
        this.limit = limit;
        this.ofSilence = ofSilence;
        this.owner = owner;
    }

    boolean isOfSilence() {
        return ofSilence;
    }

    void start() {
        resume();
        set(limit);
    }

    /** What follows is not the server's silence: the request waits for something on this side. */
    void pause() {
        if (ofSilence) {
            paused = true;
        }
    }

    /** Counts silence from now. */
    void resume() {
        if (ofSilence) {
            touch();
            paused = false;
        }
    }

    /** Notes a sign of life, without ending a pause. */
    void touch() {
        silentSince = loop.nanoTime();
    }

    void stop() {
        stopped = true;
        Promise<?> current = timer;
        if (current != null) {
            current.cancel();
        }
    }

    private void set(Duration delay) {
        Promise<?> due = loop.delay(delay);
        Promise<Boolean> next = due.then(
                nothing -> {
                    fired();
                    return true;
                },
                closed -> {
                    if (!stopped) {
                        owner.abandon();
                    }
                    return false;
                });
        timer = next;
        if (stopped) {
            next.cancel();
        } else if (due.state() == Promise.State.REJECTED) {
            owner.abandon(); // it has closed already, so the handler above may never run
        }
    }

    private void fired() {
        if (stopped) {
            return;
        }
        Duration left = Duration.ZERO;
        if (ofSilence) {
            left = paused && !owner.isUnclaimed() ? limit : limit.minusNanos(Math.max(0, sinceLastSign()));
        }
        if (left.compareTo(Duration.ZERO) > 0) {
            set(left);
        } else {
            owner.timeOut();
        }
    }

    private long sinceLastSign() {
        return loop.nanoTime() - silentSince;
    }

    @Override
    public String toString() {
        BigDecimal seconds = BigDecimal.valueOf(limit.getSeconds()).add(BigDecimal.valueOf(limit.getNano(), 9));
        return "after " + seconds.stripTrailingZeros().toPlainString() + (ofSilence ? " s of silence" : " s");
    }
}
