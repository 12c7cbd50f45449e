package dev.gyre.internal.task;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.Handlers;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The promise of {@code Async.blocking}. Cancelled, it rejects at once and interrupts the call. */
public final class BlockingCall extends Cell {
    private final BlockingCalls calls;

    // Guarded by lock, so that an interrupt cannot reach whatever the thread runs next.
    private final Object lock = new Object();
    private @Nullable Callable<?> body;
    private @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();
    private @Nullable Thread thread;

    // Written by the call's thread, before it tells the loop; read by the loop's holder.
    private volatile @Nullable Rejection failure;

    public BlockingCall(BlockingCalls calls, Callable<?> body) {
        super(calls.loop);
        this.calls = calls;
        this.body = loop.inContext(Objects.requireNonNull(body, "call"));
    }

    void runOffLoop() {
        Thread self = Thread.currentThread();
        ClassLoader poolsLoader = self.getContextClassLoader();
        CurrentLoop visit = CurrentLoop.enter(loop);
        try {
            Object outcome = call(self);
            if (loop.simulator == null) {
                tellLoop(outcome);
            } else {
                loop.simulator.onCallEnded(() -> tellLoop(outcome));
            }
        } finally {
            self.setContextClassLoader(poolsLoader);
            visit.leave();
        }
    }

    @Override
    protected void begin() {
        calls.add(this);
    }

    @Override
    protected boolean stop(Cancellation walk, Rejection why) {
        Rejection untold = failure;
        if (untold != null && !isIgnored()) {
            // It came before any interrupt, so it is a failure of its own.
            walk.overtake(settled(loop, untold));
        }
        return super.stop(walk, why);
    }

    @Override
    protected void cleanUp() {
        calls.queued.remove(this);
        synchronized (lock) {
            body = null;
            loader = null;
            if (thread != null) {
                thread.interrupt();
            }
        }
    }

    @Override
    public String describe() {
        return "a blocking call";
    }

    private void tellLoop(@Nullable Object outcome) {
        if (outcome instanceof Rejection rejection) {
            failure = rejection;
        }
        if (!loop.post(() -> calls.onReturned(this, outcome))) {
            expire();
        }
    }

    private @Nullable Object call(Thread self) {
        Callable<?> toRun;
        synchronized (lock) {
            toRun = body;
            if (toRun == null) {
                return null;
            }
            self.setContextClassLoader(loader);
            body = null;
            loader = null;
            thread = self;
        }
        Object outcome = Handlers.call(toRun);
        synchronized (lock) {
            thread = null;
            Thread.interrupted();
        }
        return outcome;
    }
}
