package dev.gyre.sync;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Lets a fixed number of bodies begin in any period of the loop's clock, and suspends the other callers until their
 * turn, first come first served. It does not limit how many run at once: a {@link Gate} does that.
 *
 * <p>Tasks of any number of loops may share one. It holds no timer while no one waits, and needs no closing.
 */
public final class RateLimit {
    private final int starts;
    private final Duration period;

    /** The line. Only its first member watches the clock. */
    private final Gate first = Gate.of(1);

    // Any thread, inside the gate: the starts of the last period, oldest first.
    private final Queue<Long> recent = new ArrayDeque<>();

    private RateLimit(int starts, Duration period) {
        this.starts = starts;
        this.period = period;
    }

    /**
     * Makes a limit of {@code starts} in any {@code period}. They may all come at once; to space them evenly, allow one
     * in a shorter period.
     *
     * @throws IllegalArgumentException unless both are positive
     */
    public static RateLimit of(int starts, Duration period) {
        if (starts < 1) {
            throw new IllegalArgumentException(
                    "The number of starts is " + starts + ", so no body could ever run. Pass 1 or more.");
        }
        if (Objects.requireNonNull(period, "period").compareTo(Duration.ZERO) <= 0) {
            throw new IllegalArgumentException(
                    "The period is " + period + ", so nothing would be limited. Pass more than zero.");
        }
        return new RateLimit(starts, period);
    }

    /**
     * Waits until a start is allowed, and runs {@code body} on the caller's own thread. The start counts however the
     * body ends.
     *
     * @throws java.util.concurrent.CancellationException if the task is cancelled before the body starts. It has then
     *     used up nothing.
     * @throws IllegalStateException outside a task, or if the body returns a {@link Promise} instead of awaiting it
     */
    public <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        if (!EventLoop.current().inTask()) {
            throw new IllegalStateException("RateLimit.run needs a task, because it may suspend, and was called in a"
                    + " handler, in blocking code or outside any task. Move this code into Async.async(...) or"
                    + " Async.run(...).");
        }
        first.run(() -> awaitStart());
        T result = body.call();
        if (result instanceof Promise) {
            throw new IllegalStateException("The body of RateLimit.run returned a Promise, so it ended before its work"
                    + " did: it forgot to await. Call await() on that promise inside the body.");
        }
        return result;
    }

    /** As {@link #run(Callable)}, with no result. */
    public void run(CheckedRunnable body) throws Exception {
        Objects.requireNonNull(body, "body");
        this.<@Nullable Void>run(() -> {
            body.run();
            return null;
        });
    }

    @Override
    public String toString() {
        return "RateLimit[" + starts + " in " + period + "]";
    }

    private void awaitStart() {
        EventLoop loop = EventLoop.current();
        for (Duration wait = untilRoom(loop.nanoTime()); !wait.isZero(); wait = untilRoom(loop.nanoTime())) {
            Async.sleep(wait);
        }
        recent.add(loop.nanoTime());
    }

    private Duration untilRoom(long now) {
        while (!recent.isEmpty()) {
            Duration age = Duration.ofNanos(now - recent.element());
            // A start in the future is by another clock: that of an earlier simulation.
            if (!age.isNegative() && age.compareTo(period) < 0) {
                return recent.size() < starts ? Duration.ZERO : period.minus(age);
            }
            recent.remove();
        }
        return Duration.ZERO;
    }
}
