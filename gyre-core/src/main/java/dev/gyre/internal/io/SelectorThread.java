package dev.gyre.internal.io;

import dev.gyre.internal.thread.Threads;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A selector on a daemon thread, for hosts that cannot watch a channel. It lives while any watch is open. */
public final class SelectorThread {
    // Guarded by the class, as is each instance's count of watches.
    private static @Nullable SelectorThread running;

    private int watches;

    // Any thread adds; the selector's thread runs them, and alone touches the poller and the flag.
    private final Queue<Runnable> changes = new ConcurrentLinkedQueue<>();
    private final Poller poller = new Poller();
    private boolean retired;

    private SelectorThread() throws IOException {}

    public static synchronized RemoteWatch watch(SelectableChannel channel, IntConsumer onReady) throws IOException {
        SelectorThread thread = running;
        if (thread == null) {
            thread = new SelectorThread();
            Threads.daemon("gyre-selector", thread::serve).start();
            running = thread;
        }
        thread.watches++;
        return thread.new RemoteWatch(channel, onReady);
    }

    private static synchronized void release(SelectorThread thread) {
        if (--thread.watches == 0) {
            running = null;
            thread.retired = true;
        }
    }

    private void serve() {
        while (!retired) {
            poller.select(Long.MAX_VALUE);
            Thread.interrupted();
            for (Runnable change = changes.poll(); change != null; change = changes.poll()) {
                change.run();
            }
        }
        poller.close();
    }

    private void submit(Runnable change) {
        changes.add(change);
        poller.wake();
    }

    public final class RemoteWatch {
        private final SelectableChannel channel;
        private final IntConsumer onReady;

        // The selector's thread alone.
        private Poller.@Nullable KeyWatch watch;
        private boolean closed;

        RemoteWatch(SelectableChannel channel, IntConsumer onReady) {
            this.channel = channel;
            this.onReady = onReady;
        }

        public void interest(int operations) {
            submit(() -> {
                if (!closed) {
                    apply(operations);
                }
            });
        }

        private void apply(int operations) {
            try {
                if (watch == null) {
                    watch = poller.watch(channel, onReady);
                }
                watch.interest(operations);
            } catch (IOException | RuntimeException unwatchable) {
                // Closed, or put back in blocking mode: the waiter's next call on the channel meets that.
                onReady.accept(operations);
            }
        }

        public void close() {
            submit(() -> {
                if (!closed) {
                    closed = true;
                    if (watch != null) {
                        watch.close();
                    }
                    release(SelectorThread.this);
                }
            });
        }
    }
}
