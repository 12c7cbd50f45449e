package dev.gyre.internal.task;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.blocking.BlockingThread;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.Handlers;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The promise of {@code Async.blocking}. Cancelled, it rejects at once, and abandons the call after stopping it. */
public final class BlockingCall extends Cell {
    private final BlockingCalls calls;
    private final BlockingBody blocking = new BlockingBody(/* isInTask= */ false);

    // Guarded by blocking, between the call's thread and the loop's holder.
    private @Nullable Callable<?> body;
    private @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();
    private @Nullable Rejection failure;
    private boolean abandoned;

    // Set by whoever tells the loop of the end, which a simulator does later than the call's thread would.
    private volatile boolean hasEnded;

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
        Rejection untold;
        synchronized (blocking) {
            abandoned = true;
            untold = failure;
        }
        if (untold != null && !isIgnored()) {
            if (hasEnded || loop.simulator == null) {
                // It came before the cancel, so it is a failure like any other.
                walk.overtake(settled(loop, untold));
            } else {
                loop.failures.reportAbandoned(untold.reason());
            }
        }
        return super.stop(walk, why);
    }

    @Override
    protected void cleanUp() {
        calls.queued.remove(this);
        synchronized (blocking) {
            body = null;
            loader = null;
            blocking.cancel();
        }
    }

    @Override
    public String describe() {
        return "a blocking call";
    }

    private void tellLoop(@Nullable Object outcome) {
        hasEnded = true;
        if (!loop.post(() -> calls.onReturned(this, outcome))) {
            expire();
        }
    }

    private @Nullable Object call(Thread self) {
        Callable<?> toRun;
        synchronized (blocking) {
            toRun = body;
            if (toRun == null) {
                return null;
            }
            self.setContextClassLoader(loader);
            body = null;
            loader = null;
        }
        Object outcome = Handlers.call(() -> blocking.<@Nullable Object>run(toRun));
        Thread.interrupted();
        BlockingThread.forgetCaller();
        Rejection thrown = outcome instanceof Rejection rejection ? rejection : null;
        synchronized (blocking) {
            if (!abandoned) {
                failure = thrown;
                return outcome;
            }
        }
        if (!isIgnored()) {
            blocking.failuresAfterCancel(thrown == null ? null : thrown.reason())
                    .forEach(loop.failures::reportAbandoned);
        }
        return null;
    }
}
