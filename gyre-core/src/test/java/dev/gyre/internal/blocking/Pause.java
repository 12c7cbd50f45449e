package dev.gyre.internal.blocking;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** A point at which blocking code waits, so that a test can act while it is there. Any thread. */
final class Pause {
    private final CompletableFuture<Boolean> reached = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    /** Waits for {@link #release}, or an interrupt. */
    boolean block() throws Exception {
        reached.complete(true);
        return released.get();
    }

    /** Waits for {@link #release} whatever interrupts it, and says whether anything did. The flag stays set. */
    boolean blockDeaf() {
        reached.complete(true);
        released.join();
        return Thread.currentThread().isInterrupted();
    }

    void release() {
        released.complete(true);
    }

    /** Suspends the calling task until the blocking code has got here. */
    void awaitReached() throws Exception {
        Promise.from(reached.copy()).await();
    }

    /** Cancels {@code work} while it is here, and lets it go on. */
    void cancelAndRelease(Promise<?> work) throws Exception {
        awaitReached();
        work.cancel();
        release();
    }

    static boolean untilInterrupted() throws InterruptedException {
        new CountDownLatch(1).await();
        return false;
    }

    /** Stands for a call that outlasts its time limit: it waits for the interrupt, and takes no notice of it. */
    static void outlastTheInterrupt() {
        Eventually.until("an interrupt", Thread.currentThread()::isInterrupted);
    }

    /** Says whether the task on {@code thread} is waiting to get its loop back. */
    static boolean hasEndedItsBody(Thread thread) {
        return Arrays.stream(thread.getStackTrace())
                .anyMatch(frame -> frame.getMethodName().equals("rejoinLoop"));
    }

    /** Starts a task that does nothing but run {@code body} off the loop. */
    static <T> Promise<T> offLoopInATask(Callable<T> body) {
        return Async.async(() -> Async.offLoop(body));
    }
}
