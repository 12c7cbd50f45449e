package dev.gyre.stress.soak;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/** Operations in which other threads take part. */
final class ThreadWork {
    private ThreadWork() {}

    static Promise<Integer> contestedDeferred(Operation op) {
        Deferred<Integer> deferred = Deferred.create();
        AtomicInteger winners = new AtomicInteger();
        Runnable win = () -> op.check(winners.incrementAndGet() == 1, "was settled twice");
        Runnable contend = () -> {
            if (deferred.resolve(op.ticket)) {
                win.run();
            }
        };
        deferred.onCancel(win::run);
        op.rig.outside.execute(contend);
        if (op.pick(2) == 0) {
            op.rig.loop.execute(contend);
        }
        return deferred.promise();
    }

    static Promise<Integer> future(Operation op) {
        return Promise.from(op.watch(PromiseWork.soon(op, op.ticket))
                .toCompletableFuture()
                .thenApplyAsync(value -> value, op.rig.outside));
    }

    static Promise<Integer> otherLoop(Operation op) {
        Promise<Integer> here = op.watch(PromiseWork.soon(op, op.ticket));
        return TaskWork.onThisLoop(op, op.rig.otherLoop.submit(() -> 0).thenCompose(zero -> here));
    }

    static Promise<Integer> blocking(Operation op) {
        return Async.blocking(op.counted(() -> op.ticket));
    }

    static Promise<Integer> interruptedCall(Operation op) {
        Promise<Integer> endless = Async.blocking(op.counted(() -> {
            Thread.sleep(Duration.ofHours(1).toMillis());
            return -1;
        }));
        return op.expectFailure(TimeoutException.class, op.watch(endless).timeout(op.moment()));
    }

    static Promise<Integer> offLoop(Operation op) {
        return op.task(() -> {
            Thread self = Thread.currentThread();
            try {
                return Async.offLoop(() -> Thread.currentThread() == self ? op.ticket : -1);
            } finally {
                op.check(!Thread.interrupted(), "kept the interrupt of a cancel");
            }
        });
    }

    static Promise<Integer> interruptedOffLoop(Operation op) {
        return op.expectFailure(
                TimeoutException.class,
                op.task(() -> Async.timeout(
                        op.moment(),
                        () -> Async.offLoop(() -> {
                            Thread.sleep(Duration.ofHours(1).toMillis());
                            return -1;
                        }))));
    }

    static Promise<Integer> interruptedTask(Operation op) {
        return op.task(() -> {
            Thread self = Thread.currentThread();
            Deferred<Integer> interrupted = Deferred.create();
            op.rig.outside.execute(() -> {
                self.interrupt();
                interrupted.resolve(op.ticket);
            });
            Integer value = op.watch(interrupted.promise()).await();
            op.check(Thread.interrupted(), "lost its interrupt");
            return value;
        });
    }

    /** Cancelling a blocking call interrupts it, here while it awaits as a plain thread. */
    static Promise<Integer> interruptedAwait(Operation op) {
        Deferred<Integer> late = Deferred.create();
        Promise<Integer> call = Async.blocking(op.counted(late.promise()::await));
        op.watch(late.promise());
        return op.expectFailure(TimeoutException.class, op.watch(call).timeout(op.moment()))
                .always(() -> late.resolve(-1));
    }
}
