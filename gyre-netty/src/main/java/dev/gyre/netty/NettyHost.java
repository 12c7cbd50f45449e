package dev.gyre.netty;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.gyre.netty.internal.LoopProbe;
import dev.gyre.netty.internal.LoopRegistry;
import dev.gyre.spi.Host;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.IntConsumer;

/**
 * Runs a Gyre loop on the thread of one event loop of Netty 4.1 or later: {@code
 * NettyHost.loopOf(channel.eventLoop())}. In that Netty loop's callbacks it is then {@code EventLoop.current()}. For a
 * loop with settings of your own, give a new host to {@code EventLoop.builder().on}, once for each Netty loop.
 *
 * <p>Handlers run on Netty's thread. A task has a thread of its own, so there {@code inEventLoop()} is false, and Netty
 * queues its writes as it does any other thread's. Shutting Netty down closes the Gyre loop; by then Netty may have
 * closed its channels.
 */
public final class NettyHost implements Host {
    private static final LoopRegistry<EventLoop> LOOPS = new LoopRegistry<>(NettyHost::new);

    /** For how long after Netty's look at its sockets a callback may go ahead of the next look. */
    private static final long LONGEST_WITHOUT_IO = 1_000_000;

    private final EventLoop eventLoop;

    // Netty's thread alone.
    private boolean inOwnCallback;
    private long lookedAtIo = System.nanoTime() - LONGEST_WITHOUT_IO;

    /**
     * Makes a host of {@code eventLoop}, which may be of any transport.
     *
     * @throws IllegalArgumentException if it is the loop of an {@code EmbeddedChannel}, which has no thread
     */
    public NettyHost(EventLoop eventLoop) {
        this.eventLoop = Objects.requireNonNull(eventLoop, "eventLoop");
        try {
            var unused = eventLoop.terminationFuture();
        } catch (UnsupportedOperationException embedded) {
            throw new IllegalArgumentException(
                    "The loop of an EmbeddedChannel has no thread and never shuts down, so it cannot be a host. Test"
                            + " with a LocalChannel on a group made from LocalIoHandler.newFactory().",
                    embedded);
        }
    }

    /**
     * Gives the Gyre loop on {@code eventLoop}: the one that is there, or else a new one with the default settings. Any
     * thread may call this, and all get the same loop until that has closed.
     *
     * @throws RejectedExecutionException if there is none, and Netty is shutting down
     * @throws IllegalArgumentException if it is the loop of an {@code EmbeddedChannel}
     */
    public static dev.gyre.EventLoop loopOf(EventLoop eventLoop) {
        return LOOPS.loopOf(Objects.requireNonNull(eventLoop, "eventLoop"));
    }

    @Override
    public void execute(Runnable callback) {
        if (eventLoop.inEventLoop() && (inOwnCallback || System.nanoTime() - lookedAtIo >= LONGEST_WITHOUT_IO)) {
            // Netty drains its task queue for up to a second before it looks at I/O. A due timer waits for that look.
            var unused = eventLoop.schedule(() -> runAfterIo(callback), 0, NANOSECONDS);
        } else if (!offer(() -> run(callback))) {
            throw hasShutDown();
        }
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        Future<?> timer = eventLoop.schedule(callback, delayNanos, NANOSECONDS);
        return () -> runOnLoop(() -> timer.cancel(false));
    }

    @Override
    public boolean isHostThread() {
        return eventLoop.inEventLoop();
    }

    @Override
    public boolean inCallback() {
        return isHostThread() || LoopProbe.seeks(eventLoop);
    }

    @Override
    public Registration onShutdown(Runnable closeLoop) {
        if (eventLoop.isShuttingDown()) {
            throw hasShutDown();
        }
        return LOOPS.track(eventLoop, ShutdownHook.add(eventLoop, this::runOnLoop, closeLoop));
    }

    /** Uses Netty's own selector on an NIO loop of Netty 4.2, and else the selector thread that all loops share. */
    @Override
    public Watch watch(SelectableChannel channel, IntConsumer onReady) throws IOException {
        Watch watch =
                NettyVersion.HAS_IO_HANDLES ? NioWatch.tryRegister(eventLoop, this::runOnLoop, channel, onReady) : null;
        return watch != null ? watch : Host.super.watch(channel, onReady);
    }

    private void runAfterIo(Runnable callback) {
        lookedAtIo = System.nanoTime();
        run(callback);
    }

    private void run(Runnable callback) {
        inOwnCallback = true;
        try {
            callback.run();
        } finally {
            inOwnCallback = false;
        }
    }

    /** Runs {@code action} on Netty's thread, now or soon; or never, if Netty has shut down. */
    private void runOnLoop(Runnable action) {
        if (eventLoop.inEventLoop()) {
            action.run();
        } else {
            offer(action);
        }
    }

    /** Queues {@code task} unless Netty has shut down. A bounded queue that is full refuses too, but only for now. */
    private boolean offer(Runnable task) {
        try {
            eventLoop.execute(task);
        } catch (RejectedExecutionException refused) {
            if (eventLoop.isShuttingDown()) {
                return false;
            }
            var unused = GlobalEventExecutor.INSTANCE.schedule(() -> offer(task), 1, MILLISECONDS);
        }
        return true;
    }

    private static RejectedExecutionException hasShutDown() {
        return new RejectedExecutionException(
                "The Netty event loop has been shut down, so nothing can run on it. Use one that is running.");
    }
}
