package dev.gyre.internal.runtime;

import dev.gyre.internal.diagnosis.Dump;
import dev.gyre.internal.failure.AwaitTrace;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.promise.Cancellation;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.task.RootTask;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.thread.Threads;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call of {@code Async.runMain}: a run that the JVM's shutdown cancels, and then waits for. */
public final class MainRun {
    /** Closing gives up by itself after its timeout, unless the loop or its caller is blocked. */
    private static final long SLACK = 1_000_000_000L;

    private static final long MILLIS_PER_LOOK = 50;

    private static final String WHY = "The JVM is shutting down.";

    private final CallerRunner runner;

    // Between the main thread and the hook's.
    private final CountDownLatch ended = new CountDownLatch(1);
    private volatile boolean exiting;
    private volatile boolean bodyEnded;

    public MainRun(CallerRunner runner) {
        this.runner = runner;
    }

    public void run(Callable<?> body) throws Exception {
        // Without onUnhandled they are in what the run throws, which is printed.
        runner.shutdown.onStuck = message -> {
            if (exiting && runner.loop.settings.onUnhandled() != null) {
                System.err.println(message);
            }
        };
        Thread hook = Threads.daemon("gyre-main-exit", this::cancelAndWait);
        Runtime.getRuntime().addShutdownHook(hook);
        Object outcome = Handlers.call(() -> runner.<@Nullable Object>runInPlace(() -> {
            try {
                if (exiting) {
                    // The signal came before there was a task to cancel.
                    throw new CancellationException(WHY);
                }
                return body.call();
            } finally {
                bodyEnded = true;
                if (exiting) {
                    runner.shutdown.request();
                }
            }
        }));
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            if (outcome instanceof Rejection rejection) {
                print(rejection.reason());
            }
            ended.countDown();
            // As System.exit, or the code after runMain would take this for success.
            new Semaphore(0).acquireUninterruptibly();
        }
        Handlers.unwrap(outcome);
    }

    /** A log may have been shut down by now. */
    private static void print(Throwable thrown) {
        if (thrown instanceof CancellationException) {
            Arrays.stream(thrown.getSuppressed())
                    .filter(each -> !(each instanceof AwaitTrace) && !Throwables.isMereCancellation(each))
                    .forEach(each -> each.printStackTrace(System.err));
        } else {
            thrown.printStackTrace(System.err);
        }
    }

    private void cancelAndWait() {
        if (isExitCalledFromInside()) {
            return;
        }
        exiting = true;
        runner.loop.post(this::cancelBody);
        long progress = runner.shutdown.lastProgress();
        long sameSince = System.nanoTime();
        try {
            while (!ended.await(MILLIS_PER_LOOK, TimeUnit.MILLISECONDS)) {
                long waited = System.nanoTime() - sameSince;
                if (bodyEnded && runner.shutdown.lastProgress() != progress) {
                    progress = runner.shutdown.lastProgress();
                    sameSince = System.nanoTime();
                } else if (waited > runner.loop.settings.closeTimeout() + SLACK) {
                    System.err.println("The JVM exits without these tasks, which have outlasted closeTimeout.\n"
                            + Dump.brief(runner.tasks));
                    // The run will not end, so it cannot throw the failures of the other tasks.
                    runner.loop.failures.flushOnClose();
                    Stream.ofNullable(runner.loop.failures.takeException()).forEach(MainRun::print);
                    return;
                } else if (waited > runner.loop.settings.closeTimeout()) {
                    // The body is out of time. The other tasks have the slack for their clean-ups.
                    runner.shutdown.request();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Only the body, whose clean-up may want to drain the loop. Its end closes that, which cancels the rest. */
    private void cancelBody() {
        if (bodyEnded) {
            runner.shutdown.request();
        } else {
            runner.tasks.oldestFirst().stream()
                    .filter(RootTask.class::isInstance)
                    .forEach(body -> Cancellation.cancel(body, WHY));
        }
    }

    /** A task or handler that has called {@code System.exit} waits for the hook, so the hook cannot wait for it. */
    private boolean isExitCalledFromInside() {
        Stream<Thread> running = runner.tasks.oldestFirst().stream()
                .filter(task -> task.isOffLoop() || task == runner.loop.running)
                .map(Task::thread);
        return Stream.concat(running, Stream.ofNullable(runner.loop.driver))
                .filter(Objects::nonNull)
                .flatMap(thread -> Arrays.stream(thread.getStackTrace()))
                .anyMatch(frame -> frame.getClassName().equals("java.lang.Runtime")
                        && frame.getMethodName().equals("exit"));
    }
}
