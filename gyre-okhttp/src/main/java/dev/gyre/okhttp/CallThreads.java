package dev.gyre.okhttp;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A daemon thread for each call in flight. OkHttp's dispatcher allows five calls to a host, and keeps the JVM alive.
 *
 * <p>A cached pool of the JDK's would wake a sleeping thread for every call, which costs a tenth of a small request.
 * Here calls pass through a queue, so under load a thread that has just finished takes the next one and never sleeps.
 */
final class CallThreads implements Executor {
    /** Idle threads take turns, so a trickle of calls would otherwise keep all those of a burst alive. */
    static final int MOST_IDLE = 128;

    private final long keepAliveNanos;

    // Any thread. Each call in the queue has a thread set aside for it, and each other idle thread is one permit.
    private final BlockingQueue<Runnable> calls = new LinkedBlockingQueue<>();
    private final Semaphore spare = new Semaphore(0);
    private final AtomicInteger started = new AtomicInteger();

    CallThreads(Duration keepAlive) {
        keepAliveNanos = keepAlive.toNanos();
    }

    @Override
    public void execute(Runnable call) {
        if (!spare.tryAcquire()) {
            String name = "gyre-okhttp-" + started.incrementAndGet();
            Thread thread = new Thread(null, this::serve, name, 0, /* inheritThreadLocals= */ false);
            thread.setContextClassLoader(CallThreads.class.getClassLoader());
            thread.setDaemon(true);
            thread.start();
        }
        calls.add(call);
    }

    private void serve() {
        for (Runnable call = next(); call != null; call = next()) {
            call.run();
            if (spare.availablePermits() >= MOST_IDLE) {
                return;
            }
            spare.release();
        }
    }

    /** Returns null once this thread has been idle for long, and no call counts on it. */
    private @Nullable Runnable next() {
        while (true) {
            try {
                Runnable call = calls.poll(keepAliveNanos, TimeUnit.NANOSECONDS);
                if (call != null || spare.tryAcquire()) {
                    return call;
                }
            } catch (InterruptedException leftByACall) {
                // It is not meant for the next one.
            }
        }
    }
}
