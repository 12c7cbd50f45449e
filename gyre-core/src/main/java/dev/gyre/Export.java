package dev.gyre;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A consumer that lives outside its promise's loop: a blocked thread, a {@code CompletableFuture} or another loop. The
 * loop lists these, so that closing it leaves none waiting. Any thread may open and end one.
 */
abstract class Export extends Waiter {
    final Cell target;
    final Thread creator = Thread.currentThread();

    /**
     * Any thread. Its consumer was cancelled on another loop, with an heir that cannot wait for this one. A failure
     * that gets here before the withdrawal does is dropped, as it would have been prevented on a single loop.
     */
    volatile boolean excusesFailures;

    // The loop's holder, who may withdraw this while another thread's call to attach it is still in the inbox.
    private boolean withdrawn;

    Export(Cell target) {
        this.target = target;
    }

    static <T extends @Nullable Object> CompletableFuture<T> toFuture(Promise<T> promise) {
        CompletableFuture<T> future = new CompletableFuture<>();
        Export export = new Export(promise) {
            @Override
            void deliver(Object outcome) {
                if (!(outcome instanceof Rejection rejection)) {
                    future.complete(Cell.<T>valueOf(outcome));
                } else if (future.completeExceptionally(rejection.reason())) {
                    rejection.dismiss();
                }
            }

            @Override
            boolean isAwaited() {
                // Its dependents may be mere callbacks, so ask what the thread is parked on.
                Object blocker = LockSupport.getBlocker(creator);
                return blocker instanceof FutureTask
                        || (blocker != null
                                && blocker.getClass().getNestHost() == CompletableFuture.class
                                && future.getNumberOfDependents() > 1);
            }
        };
        export.open();
        var unused = future.whenComplete((value, thrown) -> export.withdraw());
        return future;
    }

    /** Hands over the outcome, at most once, and dismisses a rejection if there is someone to take it. Any thread. */
    abstract void deliver(Object outcome);

    /** Runs on the loop once this is in its target's list. */
    void attached() {}

    /** Says whether something is held up until this is delivered. Any thread. */
    boolean isAwaited() {
        return true;
    }

    final void open() {
        Object outcome = target.peek();
        if (outcome != null) {
            deliver(outcome);
            return;
        }
        Loop loop = target.loop;
        loop.exports.add(this);
        boolean accepted = loop.onLoop(() -> {
            if (withdrawn) {
                Cancellation.forgo(target);
            } else {
                target.attach(this);
                attached();
            }
        });
        if (!accepted) {
            expire();
        }
        loop.runner.onExport();
    }

    /** Stops waiting, as a consumer that no longer wants the work done. */
    final void withdraw() {
        if (target.loop.exports.remove(this)) {
            target.loop.onLoop(() -> {
                withdrawn = true;
                Heir heir = new Heir();
                Cancellation.withdraw(this, heir);
                if (excusesFailures) {
                    heir.dropArrived();
                } else {
                    heir.decline(null);
                }
            });
        }
    }

    /** Stops waiting, and leaves the work running. */
    final void abandon() {
        if (target.loop.exports.remove(this)) {
            target.loop.onLoop(this::detach);
        }
    }

    /** Delivers what there is once the loop has closed. */
    final void expire() {
        Object outcome = target.peek();
        if (outcome != null && target.loop.exports.remove(this)) {
            deliver(outcome);
        }
    }

    @Override
    final void fire() {
        Object outcome = takeOutcome();
        if (outcome != null) {
            if (target.loop.exports.remove(this)) {
                deliver(outcome);
            }
            if (excusesFailures && outcome instanceof Rejection rejection) {
                rejection.dismiss();
            }
            target.watchIfRejected();
        }
    }
}
