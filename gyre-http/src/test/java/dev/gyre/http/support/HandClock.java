package dev.gyre.http.support;

import dev.gyre.spi.Host;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;

/** A host whose time passes only when the test says so, and whose callbacks run on the test's thread. */
public final class HandClock implements Host {
    private record Due(long time, long order, Runnable callback) {}

    private final PriorityQueue<Due> due =
            new PriorityQueue<>(Comparator.comparingLong(Due::time).thenComparingLong(Due::order));
    private long now;
    private long orders;
    private boolean running;

    public void pass(Duration time) {
        long end = now + time.toNanos();
        running = true;
        while (!due.isEmpty() && due.peek().time() <= end) {
            Due next = due.remove();
            now = next.time();
            next.callback().run();
        }
        running = false;
        now = end;
    }

    @Override
    public void execute(Runnable callback) {
        schedule(callback, 0);
    }

    @Override
    public Registration schedule(Runnable callback, long delayNanos) {
        Due entry = new Due(now + delayNanos, orders++, callback);
        due.add(entry);
        return () -> due.remove(entry);
    }

    @Override
    public boolean isHostThread() {
        return running;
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
