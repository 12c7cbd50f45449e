package dev.gyre.support;

import dev.gyre.EventLoop;
import dev.gyre.spi.Host;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** A host that runs only when told to, on the caller's thread, and whose clock moves only when told to. */
public final class ManualHost implements Host {
    private record Alarm(long due, Runnable callback) {}

    private final Thread owner = Thread.currentThread();
    // Any thread.
    private final Queue<Runnable> callbacks = new ConcurrentLinkedQueue<>();
    private final List<Alarm> alarms = new CopyOnWriteArrayList<>();
    // Written by the owner.
    private volatile long now;
    private boolean running;

    /** Runs callbacks until there are none. */
    public void runReady() {
        running = true;
        try {
            for (Runnable callback = callbacks.poll(); callback != null; callback = callbacks.poll()) {
                callback.run();
            }
        } finally {
            running = false;
        }
    }

    /** Moves the clock on, stopping at each alarm to run all that follows from it. */
    public void advance(Duration time) {
        long end = now + time.toNanos();
        runReady();
        while (true) {
            Alarm next = alarms.stream()
                    .filter(alarm -> alarm.due() <= end)
                    .min(Comparator.comparingLong(Alarm::due))
                    .orElse(null);
            if (next == null) {
                now = end;
                return;
            }
            alarms.remove(next);
            now = next.due();
            callbacks.add(next.callback());
            runReady();
        }
    }

    /** Moves the clock on and runs nothing, as a slow callback does. */
    public void spend(Duration time) {
        long later = now + time.toNanos();
        now = later;
    }

    /** Closes a loop of this host, which needs callbacks to do so. */
    public void close(EventLoop loop) {
        loop.execute(loop::close);
        runReady();
    }

    @Override
    public void execute(Runnable callback) {
        callbacks.add(callback);
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        Alarm alarm = new Alarm(now + delayNanos, callback);
        alarms.add(alarm);
        return () -> alarms.removeIf(other -> other == alarm);
    }

    @Override
    public boolean isHostThread() {
        return Thread.currentThread() == owner && running;
    }

    @Override
    public Registration onShutdown(Runnable closeLoop) {
        return () -> {};
    }

    @Override
    public long nanoTime() {
        return now;
    }
}
