package dev.gyre.spi;

import dev.gyre.internal.io.SelectorThread;
import dev.gyre.internal.thread.Threads;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;

/**
 * What runs a loop: a thread, a wake-up and a clock. The loop keeps its own queues and timers, and asks its host only
 * to call it back. Four methods are required; the others have defaults that suit most hosts.
 *
 * <p>A host runs the callbacks that it is given one at a time, each happening before the next. "The host's thread"
 * means whichever thread runs them. {@code HostContract}, in {@code gyre-tck}, checks an implementation.
 */
public interface Host {
    /**
     * Runs {@code callback} soon on the host's thread, and never inside this call. Called from any thread. A busy loop
     * calls this after each turn, so the host should attend to its own work in between. A host that is shutting down
     * may drop callbacks, provided that it runs that of {@link #onShutdown(Runnable)}.
     *
     * @throws java.util.concurrent.RejectedExecutionException if the host has shut down; the loop then closes
     */
    void execute(Runnable callback);

    /**
     * Runs {@code callback} on the host's thread after a delay of zero up to a year. Called on the host's thread. To be
     * early is harmless, as the loop reads the clock and asks again.
     *
     * @throws java.util.concurrent.RejectedExecutionException optionally, if the host has shut down
     */
    Registration schedule(Runnable callback, long delayNanos);

    /** Says whether the caller is the host's thread, which a wait would freeze. Called from any thread, and often. */
    boolean isHostThread();

    /**
     * Says whether the caller is in a callback of this host, where {@code EventLoop.current()} is the loop on it.
     * Called from any thread. Override it if several hosts share one thread.
     */
    default boolean inCallback() {
        return isHostThread();
    }

    /**
     * Arranges to run {@code closeLoop} when the host shuts down, on the host's thread if it still has one. That call
     * unwinds the loop's tasks before it returns, and needs no further callback; from inside the loop it only begins
     * to, and may be run again from outside to finish. It waits for clean-ups, up to the loop's {@code closeTimeout}.
     * Called once for each loop, from any thread.
     *
     * @throws java.util.concurrent.RejectedExecutionException if the host has shut down already
     */
    Registration onShutdown(Runnable closeLoop);

    /**
     * What the loop calls; by default, {@link #onShutdown(Runnable)}. A host that can put off its end overrides this,
     * so that clean-ups keep its I/O and block none of its threads. It runs {@code beginClosing} on its thread in place
     * of {@code closeLoop}, and goes on running callbacks until the registration is cancelled, which tells it that the
     * loop has closed.
     */
    default Registration onShutdown(Runnable closeLoop, Runnable beginClosing) {
        return onShutdown(closeLoop);
    }

    /** Reads a monotonic clock, in nanoseconds from any origin. Called from any thread. */
    default long nanoTime() {
        return System.nanoTime();
    }

    /** Gives a source of random numbers that any thread may use. Called from any thread. */
    default RandomGenerator random() {
        return () -> ThreadLocalRandom.current().nextLong();
    }

    /**
     * Runs a blocking call on some other thread, with room for at least 64 at once. Called from the host's thread or
     * from a task. The default is a pool of daemon threads that all loops share.
     */
    default void offload(Runnable call) {
        Threads.POOL.execute(call);
    }

    /**
     * Starts to watch a non-blocking channel, with no interest yet. Called on the host's thread. Several loops may
     * watch one channel, and a loop may watch one again after closing its watch. The default is one selector thread
     * that all loops share.
     *
     * @param onReady takes the ready operations, as bits of {@link java.nio.channels.SelectionKey}, from any thread
     * @throws IOException if the channel is closed or cannot be watched
     */
    default Watch watch(SelectableChannel channel, IntConsumer onReady) throws IOException {
        SelectorThread.RemoteWatch watch = SelectorThread.watch(channel, onReady);
        return new Watch() {
            @Override
            public void interest(int operations) {
                watch.interest(operations);
            }

            @Override
            public void close() {
                watch.close();
            }
        };
    }

    /**
     * Wraps the body of a new task, to give the task's thread whatever the host's libraries look for there. Called on
     * the thread that creates the task; the result runs on the task's thread, and must run {@code body} once.
     */
    default Runnable wrapTask(Runnable body) {
        return body;
    }

    /** A callback that the host has yet to run. */
    @FunctionalInterface
    interface Registration {
        /** Drops the callback, if it is not too late. Called from any thread, possibly after the host has shut down. */
        void cancel();
    }

    /** The host's watch on one channel. */
    interface Watch {
        /**
         * Replaces the operations of interest; zero means none. The host reports once, and then has no interest until
         * this is called again. It need not notice a channel that was closed locally. Called on the host's thread.
         */
        void interest(int operations);

        /**
         * Ends the watch and leaves the channel as it is. Called from any thread, possibly after the host has shut
         * down.
         */
        void close();
    }
}
