package dev.gyre.internal.runtime;

import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.thread.Threads;

/** Runs a loop on a thread of its own, until it closes. */
public final class ThreadRunner extends DrivenRunner {
    private final boolean daemon;

    /** A daemon keeps nothing of its creator; any other keeps the JVM alive until the loop closes. */
    public ThreadRunner(Settings settings, boolean daemon) {
        super(settings, new OwnHost());
        this.daemon = daemon;
    }

    @Override
    public void start() {
        var unused = driverLock.tryTake();
        String name = loop.settings.displayName();
        Thread thread = daemon
                ? Threads.daemon(name, this::runUntilClosed)
                : new Thread(null, this::runUntilClosed, name, 0, false);
        thread.setDaemon(daemon);
        thread.start();
    }

    @Override
    boolean onInterrupt() {
        return false;
    }
}
