package dev.gyre.vertx;

import dev.gyre.EventLoop;
import dev.gyre.netty.NettyHost;
import dev.gyre.netty.internal.LoopProbe;
import dev.gyre.netty.internal.LoopRegistry;
import dev.gyre.spi.Host;
import io.vertx.core.Closeable;
import io.vertx.core.Completable;
import io.vertx.core.Context;
import io.vertx.core.internal.ContextInternal;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.IntConsumer;

/**
 * Runs a Gyre loop on a Vert.x event-loop context: {@code VertxHost.loopOf(context)}. In the callbacks of that context
 * and of its duplicates it is then {@code EventLoop.current()}. For a loop with settings of your own, give a new host
 * to {@code EventLoop.builder().on}, once for each verticle instance.
 *
 * <p>Handlers run on the context's thread, in the context. A task has a thread of its own, on which {@code
 * Vertx.currentContext()} is the duplicate in which the task was started, with its locals, or else this context; so
 * Vert.x clients may be called from it. Undeploying the verticle, or closing Vert.x, closes the loop and completes only
 * after its tasks have unwound.
 */
public final class VertxHost implements Host {
    private static final LoopRegistry<Context> LOOPS = new LoopRegistry<>(VertxHost::new);

    private final ContextInternal context;
    private final NettyHost netty;

    // The context's thread alone.
    private boolean dispatching;

    /**
     * Makes a host of {@code context}.
     *
     * @throws IllegalArgumentException if it is not an event-loop context
     * @throws IllegalStateException if Vert.x is older than 5.0
     */
    public VertxHost(Context context) {
        check(context);
        this.context = (ContextInternal) context;
        // Vert.x's own timers take whole milliseconds, and runOnContext would let a busy loop hold off I/O.
        this.netty = new NettyHost(this.context.nettyEventLoop());
    }

    /**
     * Gives the Gyre loop on {@code context}, or on the context of which that is a duplicate: the one that is there, or
     * else a new one with the default settings. Any thread may call this, and all get the same loop until that has
     * closed.
     *
     * @throws RejectedExecutionException if there is none, and the verticle has been undeployed or Vert.x closed
     * @throws IllegalArgumentException if it is not an event-loop context
     * @throws IllegalStateException if Vert.x is older than 5.0
     */
    public static EventLoop loopOf(Context context) {
        check(context);
        return LOOPS.loopOf(((ContextInternal) context).unwrap());
    }

    private static void check(Context context) {
        VertxVersion.require("VertxHost");
        Objects.requireNonNull(
                context,
                "The context is null. Outside a verticle or a Vert.x callback, pass vertx.getOrCreateContext().");
        if (!context.isEventLoopContext()) {
            throw new IllegalArgumentException("A " + context.threadingModel() + " context has no thread of its own to"
                    + " lend. Deploy the verticle with ThreadingModel.EVENT_LOOP and put its blocking calls in"
                    + " Async.offLoop(...) or Async.blocking(...), or use EventLoop.start().");
        }
    }

    @Override
    public void execute(Runnable callback) {
        netty.execute(() -> dispatch(callback));
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        return netty.schedule(() -> dispatch(callback), delayNanos);
    }

    @Override
    public boolean isHostThread() {
        return netty.isHostThread();
    }

    /** Tells this context's callbacks from those of other verticles on the same thread. */
    @Override
    public boolean inCallback() {
        if (!isHostThread()) {
            return LoopProbe.seeks(context);
        }
        ContextInternal current = ContextInternal.current();
        return current != null && (current == context || current.unwrap() == context);
    }

    @Override
    public Registration onShutdown(Runnable closeLoop) {
        return addCloseHook(closed -> close(closeLoop, closed));
    }

    /** Vert.x waits for its close hooks, so the context goes on serving the loop's clean-ups and other verticles. */
    @Override
    public Registration onShutdown(Runnable closeLoop, Runnable beginClosing) {
        CompletableFuture<Boolean> loopClosed = new CompletableFuture<>();
        Registration hook = addCloseHook(closed -> {
            var unused = loopClosed.thenRun(closed::succeed);
            // Without a hop, tasks are cancelled before they can take their lost connections for failures.
            if (isHostThread()) {
                dispatch(beginClosing);
            } else {
                execute(beginClosing);
            }
        });
        return () -> {
            hook.cancel();
            loopClosed.complete(true);
        };
    }

    private Registration addCloseHook(Closeable hook) {
        if (!context.closeFuture().add(hook)) {
            throw new RejectedExecutionException("The context's verticle has been undeployed, or Vert.x has been"
                    + " closed, so nothing can run on it. Use a context that is still open.");
        }
        return LOOPS.track(context, () -> context.closeFuture().remove(hook));
    }

    /** Uses Vert.x's own selector on its NIO transport, and else the selector thread that all loops share. */
    @Override
    public Watch watch(SelectableChannel channel, IntConsumer onReady) throws IOException {
        return netty.watch(channel, onReady);
    }

    @Override
    public Runnable wrapTask(Runnable body) {
        ContextInternal creators = ContextInternal.current();
        ContextInternal tasks = creators != null && creators.unwrap() == context.unwrap() ? creators : context;
        return () -> {
            Thread thread = Thread.currentThread();
            ClassLoader inherited = thread.getContextClassLoader();
            ContextInternal previous = tasks.beginDispatch();
            try {
                // A dispatch installs the context's class loader, but a task starts with its creator's.
                thread.setContextClassLoader(inherited);
                body.run();
            } finally {
                tasks.endDispatch(previous);
            }
        };
    }

    private void dispatch(Runnable callback) {
        boolean outer = dispatching;
        dispatching = true;
        try {
            context.dispatch(callback);
        } finally {
            dispatching = outer;
        }
    }

    // Vert.x is closing the verticle's clients in this same pass. Without a hop, tasks are cancelled before they can
    // take their lost connections for failures.
    private void close(Runnable closeLoop, Completable<Void> closed) {
        if (isHostThread()) {
            boolean insideLoop = dispatching;
            dispatch(closeLoop);
            // Called from a handler, that could only begin to close the loop. Calling it again finishes that.
            if (!insideLoop) {
                closed.succeed();
                return;
            }
        }
        context.nettyEventLoop().execute(() -> close(closeLoop, closed));
    }
}
