package dev.gyre.netty.internal;

import dev.gyre.EventLoop;
import dev.gyre.spi.Host;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/**
 * Knows the one Gyre loop of each place, such as a Netty event loop. It holds a place only while a loop is open there.
 *
 * @param <P> the type of the places
 */
public final class LoopRegistry<P> {
    private final Function<P, Host> newHost;
    private final ReentrantLock lock = new ReentrantLock();

    /** Under the lock. How many loops are open in each place, whoever made them. */
    private final Map<P, Integer> open = new HashMap<>();

    /** Written under the lock, and read by any thread. */
    private final Map<P, EventLoop> chosen = new ConcurrentHashMap<>();

    /** The hosts must call {@link #track} from {@code onShutdown}, and answer a {@link LoopProbe}. */
    public LoopRegistry(Function<P, Host> newHost) {
        this.newHost = newHost;
    }

    public EventLoop loopOf(P place) {
        EventLoop known = chosen.get(place);
        return known != null ? known : choose(place);
    }

    /** Counts a loop as open in {@code place} until its shutdown hook is cancelled, through the result. */
    public Host.Registration track(P place, Host.Registration hook) {
        count(place, 1);
        AtomicBoolean cancelled = new AtomicBoolean();
        return () -> {
            if (cancelled.compareAndSet(false, true)) {
                count(place, -1);
            }
            hook.cancel();
        };
    }

    private EventLoop choose(P place) {
        lock.lock();
        try {
            EventLoop loop = chosen.get(place);
            if (loop == null && open.containsKey(place)) {
                loop = LoopProbe.find(place);
            }
            if (loop == null || isClosed(loop)) {
                loop = EventLoop.on(newHost.apply(place));
            }
            // A host that is shutting down may have closed it already, and then nothing would take it out again.
            if (!isClosed(loop)) {
                chosen.put(place, loop);
            }
            return loop;
        } finally {
            lock.unlock();
        }
    }

    private void count(P place, int change) {
        lock.lock();
        try {
            if (open.merge(place, change, Integer::sum) == 0) {
                open.remove(place);
            }
            EventLoop loop = chosen.get(place);
            if (loop != null && isClosed(loop)) {
                chosen.remove(place);
            }
        } finally {
            lock.unlock();
        }
    }

    private static boolean isClosed(EventLoop loop) {
        return loop.asScheduledExecutor().isShutdown();
    }
}
