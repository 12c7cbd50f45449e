package dev.gyre.internal.runtime;

import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.io.Poller;
import dev.gyre.internal.loop.TimerQueue;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Gyre's own host. It parks between turns, and opens a selector only when a channel is first watched. */
final class OwnHost implements DrivenHost {

    // Any thread adds; the driving thread runs them.
    private final Queue<Runnable> callbacks = new ConcurrentLinkedQueue<>();

    // Written by the driving thread; read by the threads that wake it.
    private volatile @Nullable Thread sleeper;
    private volatile @Nullable Poller poller;

    // The driving thread alone, which is also the one that cancels. A loop sets one timer at a time.
    private @Nullable Runnable timer;
    private long deadline;

    @Override
    public void execute(Runnable callback) {
        callbacks.add(callback);
        Thread thread = sleeper;
        if (thread != null) {
            Poller selecting = poller;
            if (selecting == null) {
                LockSupport.unpark(thread);
            } else {
                selecting.wake();
            }
        }
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        timer = callback;
        deadline = System.nanoTime() + delayNanos;
        return () -> timer = null;
    }

    @Override
    public Watch watch(SelectableChannel channel, IntConsumer onReady) throws IOException {
        Poller selecting = poller;
        if (selecting == null) {
            selecting = new Poller();
            poller = selecting;
        }
        Poller.KeyWatch watch = selecting.watch(channel, onReady);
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

    @Override
    public void poll() {
        pause(0);
        runCallbacks();
    }

    @Override
    public boolean await() {
        sleeper = Thread.currentThread();
        long untilTimer = timer == null ? TimerQueue.NEVER : deadline - System.nanoTime();
        pause(callbacks.isEmpty() ? untilTimer : 0);
        sleeper = null;
        runCallbacks();
        Runnable due = timer;
        if (due != null && deadline - System.nanoTime() <= 0) {
            timer = null;
            due.run();
        }
        return true;
    }

    @Override
    public void close() {
        Poller selecting = poller;
        if (selecting != null) {
            selecting.close();
        }
    }

    private void pause(long nanos) {
        Poller selecting = poller;
        if (selecting != null) {
            selecting.select(nanos);
        } else if (nanos == TimerQueue.NEVER) {
            LockSupport.park(this);
        } else if (nanos > 0) {
            LockSupport.parkNanos(this, nanos);
        }
    }

    private void runCallbacks() {
        for (Runnable callback = callbacks.poll(); callback != null; callback = callbacks.poll()) {
            callback.run();
        }
    }
}
