package dev.gyre.internal.thread;

import java.security.PrivilegedAction;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The platform threads that outlive their creator, and so must keep nothing of it. */
public final class Threads {
    private static final ThreadGroup ROOT_GROUP = rootGroup();

    /** For blocking calls. All loops share it, and each limits its own calls, so none starves another. */
    public static final Executor POOL = newPool("gyre-blocking-");

    private Threads() {}

    /** Makes an unstarted daemon thread with no inherited thread locals, and with Gyre's own class loader. */
    public static Thread daemon(String name, Runnable body) {
        PrivilegedAction<Thread> make = () -> new Thread(ROOT_GROUP, body, name, 0, false);
        Thread thread = Runtime.version().feature() < 24 ? withoutCallersDomains(make) : make.run();
        thread.setDaemon(true);
        thread.setContextClassLoader(Threads.class.getClassLoader());
        return thread;
    }

    /** Makes a pool that has a thread for each job at once, and lets idle ones end. */
    static Executor newPool(String prefix) {
        AtomicInteger made = new AtomicInteger();
        return new ThreadPoolExecutor(
                0,
                Integer.MAX_VALUE,
                10,
                TimeUnit.SECONDS,
                new SynchronousQueue<>(),
                worker -> daemon(prefix + made.incrementAndGet(), worker));
    }

    // Before Java 24 a new thread holds the protection domain, and so the loader, of every class on the stack.
    @SuppressWarnings("removal")
    private static Thread withoutCallersDomains(PrivilegedAction<Thread> make) {
        return java.security.AccessController.doPrivileged(make);
    }

    private static ThreadGroup rootGroup() {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        while (group.getParent() != null) {
            group = group.getParent();
        }
        return group;
    }
}
