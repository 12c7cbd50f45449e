package dev.gyre;

import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The promise of {@link Async#blocking}. Cancelled, it rejects at once and interrupts the call. */
final class BlockingCall<T extends @Nullable Object> extends Promise<T> implements Runnable {
    // Guarded by lock, so that an interrupt cannot reach whatever the thread runs next.
    private final Object lock = new Object();
    private @Nullable Callable<?> body;
    private @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();
    private @Nullable Thread thread;

    // Written by the call's thread, before it tells the loop; read by the loop's holder.
    private volatile @Nullable Rejection failure;

    BlockingCall(Loop loop, Callable<? extends T> body) {
        super(loop);
        this.body = loop.inContext(Objects.requireNonNull(body, "call"));
    }

    /** Runs off the loop. */
    @Override
    public void run() {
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
    void begin() {
        loop.blocking.add(this);
    }

    @Override
    boolean stop(Cancellation walk, Rejection why) {
        Rejection untold = failure;
        if (untold != null && (flags & IGNORED) == 0) {
            // It came before any interrupt, so it is a failure of its own.
            Cell failed = new Promise<Object>(loop);
            failed.record(untold);
            walk.overtake(failed);
        }
        return super.stop(walk, why);
    }

    @Override
    void cleanUp() {
        loop.blocking.onCancelled(this);
        synchronized (lock) {
            body = null;
            loader = null;
            if (thread != null) {
                thread.interrupt();
            }
        }
    }

    @Override
    String describe() {
        return "a blocking call";
    }

    private void tellLoop(@Nullable Object outcome) {
        if (outcome instanceof Rejection rejection) {
            failure = rejection;
        }
        if (!loop.post(() -> loop.blocking.onReturned(this, outcome))) {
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
