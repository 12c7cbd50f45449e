package dev.gyre.internal.promise;

import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A consumer that lives outside its promise's loop: a blocked thread, a {@code CompletableFuture} or another loop. The
 * loop lists these, so that closing it leaves none waiting. Any thread may open and end one.
 */
public abstract class OutsideConsumer extends Waiter {
    final Cell target;
    public final Thread creator = Thread.currentThread();

    /**
     * Any thread. Its consumer was cancelled on another loop, by a scope or timeout that cannot wait. A failure
     * that gets here before the withdrawal does is dropped, as it would have been prevented on a single loop.
     */
    volatile boolean excusesFailures;

    // The loop's holder, who may withdraw this while another thread's call to attach it is still in the inbox.
    private boolean withdrawn;

    protected OutsideConsumer(Cell target) {
        this.target = target;
    }

    public static <T extends @Nullable Object> CompletableFuture<T> toFuture(Cell promise) {
        CompletableFuture<T> future = new CompletableFuture<>();
        OutsideConsumer consumer = new OutsideConsumer(promise) {
            @Override
            protected void deliver(Object outcome) {
                if (!(outcome instanceof Rejection rejection)) {
                    future.complete(Cell.<T>valueOf(outcome));
                } else if (future.completeExceptionally(rejection.reason())) {
                    rejection.dismiss();
                }
            }

            @Override
            public boolean isAwaited() {
                // Its dependents may be mere callbacks, so ask what the thread is parked on.
                Object blocker = LockSupport.getBlocker(creator);
                return blocker instanceof FutureTask
                        || (blocker != null
                                && blocker.getClass().getNestHost() == CompletableFuture.class
                                && future.getNumberOfDependents() > 1);
            }
        };
        consumer.open();
        var unused = future.whenComplete((value, thrown) -> consumer.withdraw());
        return future;
    }

    /** Hands over the outcome, at most once, and dismisses a rejection if there is someone to take it. Any thread. */
    protected abstract void deliver(Object outcome);

    /** Runs on the loop once this is in its target's list. */
    void attached() {}

    /** Says whether something is held up until this is delivered. Any thread. */
    public boolean isAwaited() {
        return true;
    }

    public final void open() {
        Object outcome = target.peek();
        if (outcome != null) {
            deliver(outcome);
            return;
        }
        PromiseLoop loop = target.loop;
        loop.outsideConsumers.add(this);
        boolean accepted = loop.onLoop(() -> {
            if (withdrawn) {
                new Cancellation(null).forgo(target);
            } else {
                target.attach(this);
                attached();
            }
        });
        if (!accepted) {
            expire();
        }
        loop.owner.onOutsideConsumer();
    }

    /** Stops waiting, as a consumer that no longer wants the work done. */
    final void withdraw() {
        if (target.loop.outsideConsumers.remove(this)) {
            target.loop.onLoop(() -> {
                withdrawn = true;
                OvertakenFailures overtaken = new OvertakenFailures();
                Cancellation.withdraw(this, overtaken);
                if (excusesFailures) {
                    overtaken.dropArrived();
                } else {
                    overtaken.decline(null);
                }
            });
        }
    }

    /** Stops waiting, and leaves the work running. */
    public final void abandon() {
        if (target.loop.outsideConsumers.remove(this)) {
            target.loop.onLoop(this::detach);
        }
    }

    /** Delivers what there is once the loop has closed. */
    public final void expire() {
        Object outcome = target.peek();
        if (outcome != null && target.loop.outsideConsumers.remove(this)) {
            deliver(outcome);
        }
    }

    @Override
    public final void run() {
        Object outcome = takeOutcome();
        if (outcome != null) {
            if (target.loop.outsideConsumers.remove(this)) {
                deliver(outcome);
            }
            if (excusesFailures) {
                Cell.dismiss(outcome);
            }
            target.watchIfRejected();
        }
    }
}
