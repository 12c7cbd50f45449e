package dev.gyre;

import dev.gyre.internal.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/** Several loops, each on a thread of its own, so that work uses several cores. Any thread may call any method. */
public final class LoopGroup implements AutoCloseable {
    private final List<EventLoop> loops;
    private final Loop.Group group;
    private final AtomicLong picks = new AtomicLong();

    LoopGroup(List<EventLoop> loops, Loop.Group group) {
        this.loops = List.copyOf(loops);
        this.group = group;
    }

    /**
     * Starts that many loops, whose threads keep the JVM alive until the group is closed.
     *
     * @throws IllegalArgumentException if that is less than one
     */
    public static LoopGroup start(int loops) {
        return EventLoop.builder().startGroup(loops);
    }

    /** Gives each of the loops in turn. */
    public EventLoop next() {
        return loops.get(Math.floorMod(picks.getAndIncrement(), loops.size()));
    }

    /** Gives the same loop for keys that are equal, so that state which only that loop touches needs no lock. */
    public EventLoop forKey(Object key) {
        // Mixed, since hash codes often share a factor with the number of loops.
        long mixed = Objects.requireNonNull(key, "key").hashCode() * 0x9E3779B97F4A7C15L;
        return loops.get((int) (((mixed >>> 32) * loops.size()) >>> 32));
    }

    /** Gives the loops, as an unmodifiable list. */
    public List<EventLoop> loops() {
        return loops;
    }

    /** As {@link EventLoop#drain}, for all the loops together: live work on one may still start tasks on another. */
    @CheckReturnValue
    public Promise<Boolean> drain(Duration grace) {
        long start = System.nanoTime();
        long lateBefore = group.lateTasks.get();
        return Promise.all(loops.stream().map(loop -> loop.drain(grace)).toList())
                .thenCompose(each -> {
                    boolean inTime = !each.contains(false);
                    // A loop that had run dry may have been sent more by one that had not.
                    return group.lateTasks.get() == lateBefore
                            ? Promise.resolved(inTime)
                            : drain(grace.minusNanos(System.nanoTime() - start)).then(rest -> inTime && rest);
                });
    }

    /**
     * Closes all the loops together, as {@link EventLoop#close} does one. From inside any of them it returns at once.
     */
    @Override
    public void close() {
        loops.forEach(loop -> loop.runner.beginToClose());
        if (loops.stream().noneMatch(loop -> loop.runner.isCallerInside())) {
            loops.forEach(EventLoop::close);
        }
    }

    @Override
    public String toString() {
        return "LoopGroup" + loops;
    }
}
