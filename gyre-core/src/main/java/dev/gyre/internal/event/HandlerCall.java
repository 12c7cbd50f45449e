package dev.gyre.internal.event;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.promise.Progress;
import dev.gyre.internal.promise.PromiseLoop;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * The promise of a handler that runs soon for {@code submit}, later for {@code schedule}, or again for {@code every}.
 */
public final class HandlerCall extends Delay {
    public static final long ENDLESS = Long.MAX_VALUE;
    private static final long NONE = -1;

    private final long period;
    private long remaining;
    private @Nullable Callable<?> handler;

    private HandlerCall(PromiseLoop loop, long deadline, long period, long count, Callable<?> handler) {
        super(loop, deadline);
        this.period = period;
        this.remaining = count;
        this.handler = loop.inContext(Objects.requireNonNull(handler, "handler"));
    }

    public static HandlerCall soon(PromiseLoop loop, Callable<?> handler) {
        return new HandlerCall(loop, NONE, NONE, 1, handler);
    }

    public static HandlerCall after(PromiseLoop loop, Duration delay, Callable<?> handler) {
        return new HandlerCall(loop, loop.deadlineAfter(delay), NONE, 1, handler);
    }

    public static HandlerCall every(PromiseLoop loop, Duration period, long count, Callable<?> handler) {
        return new HandlerCall(loop, loop.deadlineAfter(period), Durations.toNanos(period), count, handler);
    }

    @Override
    protected boolean needsOnlyTurns() {
        return deadline == NONE;
    }

    @Override
    protected void begin() {
        if (deadline == NONE) {
            elapse();
        } else {
            super.begin();
        }
    }

    @Override
    void elapse() {
        loop.ready.add(this);
    }

    @Override
    public void run() {
        Callable<?> toRun = handler;
        if (toRun == null) {
            return;
        }
        Object result = Handlers.call(toRun);
        boolean failed = result instanceof Rejection;
        if (period != NONE && !failed) {
            Progress.publish(this, result);
        }
        if (failed || --remaining == 0 || !isPending()) {
            cleanUp();
            finish(result);
        } else {
            deadline = nextDeadline();
            loop.admit(this);
        }
    }

    @Override
    protected void cleanUp() {
        super.cleanUp();
        handler = null;
    }

    @Override
    public String describe() {
        return deadline == NONE ? "a submitted handler" : super.describe();
    }

    private long nextDeadline() {
        long now = loop.now();
        long next = TimerQueue.after(deadline, period);
        if (next >= now) {
            return next;
        }
        return period == 0 ? now : TimerQueue.after(now, Math.floorMod(next - now, period));
    }
}
