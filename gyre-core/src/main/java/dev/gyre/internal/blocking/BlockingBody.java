package dev.gyre.internal.blocking;

import dev.gyre.CheckedRunnable;
import dev.gyre.internal.thread.Threads;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.nio.channels.ClosedByInterruptException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of the body of {@code offLoop} or {@code blocking}, which another thread may cancel. The cancel is delivered
 * once, as soon as nothing puts it off: to the body's stops if it has any, and else as an interrupt.
 */
public final class BlockingBody {
    /** Causes can form a circle, so a search through them needs an end. */
    private static final int MOST_CAUSES = 32;

    /** One open {@code cancelWith}. */
    private static final class Stop {
        final CheckedRunnable action;

        @Nullable
        CompletableFuture<?> running;

        Stop(CheckedRunnable action) {
            this.action = action;
        }
    }

    // All guarded by this, so that no interrupt or stop can reach what the thread runs next.
    private final List<Stop> stops = new ArrayList<>(0);
    private final List<Throwable> stopFailures = new ArrayList<>(0);
    private @Nullable BlockingThread thread;
    private int shields;
    private boolean ended;
    private boolean cancelled;
    private boolean delivered;
    private boolean interrupted;
    private boolean stopped;

    /** The flag was set already when the cancel set it, so it is not the cancel's to clear. */
    private boolean hadOtherInterrupt;

    /** The body is that of {@code offLoop}, and so runs on the thread of a task. */
    public final boolean isInTask;

    public BlockingBody(boolean isInTask) {
        this.isInTask = isInTask;
    }

    /** Gives the body that the caller is in, if any. */
    public static @Nullable BlockingBody current() {
        return BlockingThread.currentBody();
    }

    /** Runs {@code body} on the calling thread, and leaves no interrupt of its own behind. */
    public <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        BlockingThread self = BlockingThread.current();
        BlockingBody outer = self.switchTo(this);
        try {
            synchronized (this) {
                thread = self;
                deliver();
            }
            return body.call();
        } finally {
            synchronized (this) {
                thread = null;
                ended = true;
                if (interrupted && !hadOtherInterrupt) {
                    Thread.interrupted();
                }
            }
            self.switchTo(outer);
        }
    }

    /** Does nothing once the body has ended. Any thread. */
    public synchronized void cancel() {
        cancelled |= !ended;
        deliver();
    }

    /** Runs {@code body} with {@code stop} in place of the interrupt. Called from this body. */
    public <T extends @Nullable Object> T cancelWith(CheckedRunnable stop, Callable<? extends T> body)
            throws Exception {
        Stop entry = new Stop(stop);
        synchronized (this) {
            if (cancelled && shields == 0) {
                throw new CancellationException("This blocking code was cancelled before it got to cancelWith.");
            }
            stops.add(entry);
        }
        try {
            return body.call();
        } finally {
            CompletableFuture<?> running;
            synchronized (this) {
                stops.remove(entry);
                running = entry.running;
            }
            if (running != null) {
                running.join();
            }
        }
    }

    /** Runs {@code body} with any cancel put off until it ends. Called from this body. */
    public <T extends @Nullable Object> T shield(Callable<? extends T> body) throws Exception {
        synchronized (this) {
            shields++;
            takeBackInterrupt();
        }
        try {
            return body.call();
        } finally {
            synchronized (this) {
                shields--;
                deliver();
            }
        }
    }

    public synchronized boolean wasCancelled() {
        return cancelled;
    }

    /** Says whether the body, which has ended with {@code thrown} or null, was interrupted other than by a cancel. */
    public synchronized boolean wasInterruptedFromOutside(@Nullable Throwable thrown) {
        if (interrupted) {
            return hadOtherInterrupt;
        }
        return Thread.currentThread().isInterrupted() || (thrown != null && tellsOfOwnInterrupt(thrown));
    }

    /** Says whether {@code thrown}, which came after the cancel, is only the body's answer to that. */
    public synchronized boolean isAnsweredBy(Throwable thrown) {
        return stopped
                || causes(thrown)
                        .anyMatch(cause -> cause instanceof InterruptedException
                                || cause instanceof InterruptedIOException
                                || cause instanceof ClosedByInterruptException
                                || cause instanceof CancellationException
                                || (interrupted && cause instanceof SocketException));
    }

    /**
     * Gives what went wrong after the cancel, other than answers to it, in a body that threw {@code thrown} or null.
     */
    public synchronized List<Throwable> failuresAfterCancel(@Nullable Throwable thrown) {
        List<Throwable> failures = new ArrayList<>();
        if (thrown != null && !isAnsweredBy(thrown)) {
            failures.add(thrown);
        } else if (thrown != null) {
            // A resource may have failed to close while the answer was on its way out.
            causes(thrown)
                    .flatMap(cause -> Arrays.stream(cause.getSuppressed()))
                    .filter(suppressed -> (suppressed instanceof Exception || suppressed instanceof Error)
                            && !isAnsweredBy(suppressed))
                    .forEach(failures::add);
        }
        failures.addAll(stopFailures);
        return failures;
    }

    /** Undoes an interrupt that the body has yet to meet. Called from this body. */
    synchronized void takeBackInterrupt() {
        if (interrupted && delivered && Thread.interrupted()) {
            delivered = false;
        }
    }

    synchronized void deliver() {
        BlockingThread target = thread;
        if (!cancelled || delivered || shields > 0 || target == null) {
            return;
        }
        if (!stops.isEmpty() && startStops()) {
            stopped = true;
            delivered = true;
        } else if (!target.holdsInterrupts()) {
            hadOtherInterrupt |= target.thread.isInterrupted();
            target.thread.interrupt();
            interrupted = true;
            delivered = true;
        }
    }

    /** Gives false if the JVM has no thread for them. */
    private boolean startStops() {
        try {
            for (Stop stop : stops) {
                stop.running = CompletableFuture.runAsync(() -> runStop(stop.action), Threads.POOL);
            }
            return true;
        } catch (OutOfMemoryError noThreads) {
            stopFailures.add(noThreads);
            return false;
        }
    }

    private void runStop(CheckedRunnable action) {
        try {
            action.run();
        } catch (Throwable thrown) {
            synchronized (this) {
                stopFailures.add(thrown);
            }
        }
    }

    /** What a future wraps was thrown on another thread. */
    private static boolean tellsOfOwnInterrupt(Throwable thrown) {
        return causes(thrown)
                .takeWhile(cause -> !(cause instanceof ExecutionException || cause instanceof CompletionException))
                .anyMatch(InterruptedException.class::isInstance);
    }

    private static Stream<Throwable> causes(Throwable thrown) {
        return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).limit(MOST_CAUSES);
    }
}
