package dev.gyre.internal.promise;

import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.Thenable;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.Fields;
import dev.gyre.internal.thread.StackRoom;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A promise that any thread may settle. A thread first wins the claim, with one compare-and-set; the loop then makes
 * the claim the cell's state, at once if the winner holds the loop and else through the inbox.
 */
public class DeferredPromise extends Cell {
    private static final Object ADOPTING = new Object();
    private static final VarHandle CLAIM = Fields.handle(MethodHandles.lookup(), "claim", Object.class);

    // Any thread, once: null, then an outcome or ADOPTING.
    private volatile @Nullable Object claim;

    // The loop's holder; after it has closed, guarded by its closedLock.
    private @Nullable List<Runnable> cancelActions;

    public DeferredPromise(PromiseLoop loop) {
        super(loop);
    }

    /** Settles this unless something else has. Any thread. */
    public final boolean complete(Object outcome) {
        if (!tryClaim(outcome)) {
            return false;
        }
        if (loop.isHeldByCaller()) {
            applyClaim();
        } else if (!loop.post(this::applyClaim)) {
            expire();
        }
        return true;
    }

    /** Follows {@code other} unless something has settled this. Any thread. */
    public final boolean follow(Thenable<?> other) {
        UnaryOperator<Runnable> context = loop.context();
        Thenable<?> inContext = context == null ? other : ContextCall.subscribing(context, other);
        if (!tryClaim(ADOPTING)) {
            return false;
        }
        if (!loop.onLoop(() -> Adoption.adopt(this, inContext))) {
            expire();
        }
        return true;
    }

    @SuppressWarnings("unchecked")
    public final <T extends @Nullable Object> void runExecutor(Thenable<T> executor) {
        try {
            executor.subscribe(
                    (Deferred<T>) loop.settings.constructors().deferred().apply(this));
        } catch (Throwable thrown) {
            complete(Rejection.failure(thrown));
        }
    }

    /** Any thread. */
    public final void onCancel(CheckedRunnable stopTheWork) {
        whenCancelled(loop.handler(stopTheWork));
    }

    /** As {@link #onCancel}, for a step that is ready made. */
    final void whenCancelled(Runnable action) {
        if (!loop.onLoop(() -> addCancelAction(action)) && isCancellation(expire())) {
            action.run();
        }
    }

    /** Says whether some thread could still settle this. Any thread. */
    public final boolean isOpen() {
        return claim == null;
    }

    public final boolean isAdopting() {
        return claim == ADOPTING;
    }

    final boolean hasCancelActions() {
        return cancelActions != null;
    }

    private void applyClaim() {
        Object outcome = claim;
        if (outcome != null && isPending()) {
            settleAndCleanUp(outcome);
        }
    }

    @Override
    public final @Nullable Object peek() {
        Object claimed = claim;
        return claimed == null || claimed == ADOPTING ? super.peek() : claimed;
    }

    @Override
    protected boolean stop(Cancellation walk, Rejection why) {
        if (CLAIM.compareAndSet(this, (Object) null, (Object) why) || isAdopting()) {
            return super.stop(walk, why);
        }
        // An outcome that another thread has claimed is on its way, and stands.
        walk.overtake(this);
        return false;
    }

    @Override
    public final void cancelFromOutside() {
        // At once where possible, so that a producer's very next resolve returns false.
        if (!complete(Rejection.cancelled(Cancellation.REQUESTED))) {
            super.cancelFromOutside();
        }
    }

    @Override
    protected void cleanUp() {
        List<Runnable> actions = cancelActions;
        if (actions != null) {
            cancelActions = null;
            if (isCancellation(outcome())) {
                actions.forEach(loop.ready::add);
            }
        }
    }

    @Override
    public final Object expire() {
        List<Runnable> actions;
        Object outcome;
        synchronized (loop.closedLock) {
            CLAIM.compareAndSet(this, (Object) null, (Object) Rejection.cancelled(loop.closedMessage()));
            Object claimed = claim;
            if (claimed != null && claimed != ADOPTING && isPending()) {
                waiters = null;
                record(claimed);
            }
            outcome = super.expire();
            actions = cancelActions;
            cancelActions = null;
        }
        if (actions != null && isCancellation(outcome)) {
            actions.forEach(Runnable::run);
        }
        return outcome;
    }

    @Override
    public String describe() {
        return "a deferred";
    }

    private boolean tryClaim(Object claimed) {
        // A claim cannot be taken back, so its winner must be able to pass it on.
        StackRoom.require();
        if (loop.isClosed()) {
            expire();
            return false;
        }
        return CLAIM.compareAndSet(this, (Object) null, claimed);
    }

    private void addCancelAction(Runnable action) {
        undoBypass();
        if (isPending()) {
            if (cancelActions == null) {
                cancelActions = new ArrayList<>(1);
            }
            cancelActions.add(action);
        } else if (isCancellation(outcome())) {
            loop.ready.add(action);
        }
    }

    private static boolean isCancellation(@Nullable Object outcome) {
        return outcome instanceof Rejection rejection && rejection.isCancellation;
    }
}
