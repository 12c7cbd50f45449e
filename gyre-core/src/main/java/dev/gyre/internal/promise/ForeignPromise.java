package dev.gyre.internal.promise;

import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Roster;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A promise that work outside the loop is bound to settle. The loop waits for it, and cancels it on closing. */
public class ForeignPromise extends DeferredPromise {
    /** Null unless a simulator does the work. Set before the loop hears of this promise. */
    private @Nullable String simulatedWork;

    private Roster<Cell>.@Nullable Entry listed;

    public ForeignPromise(PromiseLoop loop) {
        super(loop);
        loop.noteIfCleanUp(this);
    }

    public static Cell of(PromiseLoop loop, CompletionStage<?> stage) {
        ForeignPromise promise = new ForeignPromise(loop);
        if (stage instanceof SimulatedHost.OwnFuture) {
            promise.simulatedWork = stage.toString();
        }
        var unused = stage.whenComplete(promise::end);
        promise.enrol(() -> {
            try {
                stage.toCompletableFuture().cancel(true);
            } catch (UnsupportedOperationException cannotBeCancelled) {
                // A stage may refuse to convert, and then runs to its end.
            }
        });
        return promise;
    }

    /** Takes the outcome of the work, which has failed if {@code thrown} is not null. Any thread. */
    public final void end(@Nullable Object value, @Nullable Throwable thrown) {
        complete(thrown == null ? fulfilment(value) : rejectionOf(thrown));
    }

    /** Has the loop wait for this, and run {@code stopTheWork} if it is cancelled. Any thread. */
    public final void enrol(PromiseLoop.@Nullable Action stopTheWork) {
        if (isOpen()) {
            if (stopTheWork != null) {
                whenCancelled(loop.reporting(stopTheWork));
            }
            loop.onLoop(() -> loop.admit(this));
        }
    }

    @Override
    protected final void begin() {
        listed = loop.foreign.add(this);
        if (loop.simulator != null && simulatedWork == null) {
            loop.simulator.onForeignWait(this::isPending);
        }
    }

    @Override
    protected void cleanUp() {
        super.cleanUp();
        if (listed != null) {
            listed.leave();
            listed = null;
        }
    }

    @Override
    public String describe() {
        return simulatedWork != null ? simulatedWork : "a foreign future";
    }

    private static Rejection rejectionOf(Throwable thrown) {
        Throwable reason = thrown;
        while (reason instanceof CompletionException && reason.getCause() != null) {
            reason = reason.getCause();
        }
        return reason instanceof CancellationException cancellation
                ? Rejection.cancelled(cancellation)
                : Rejection.failure(reason);
    }
}
