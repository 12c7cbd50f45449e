package dev.gyre.internal.registry;

import dev.gyre.EventLoop;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.thread.Mode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The loops of this JVM, those of {@code Async.run} included. They are listed only once someone has asked for that. */
public final class AllLoops {
    // Any thread. Weak, since a loop from create() need never be closed.
    private static final Set<Loop> LISTED = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
    private static final AtomicLong UNHANDLED = new AtomicLong();
    private static volatile boolean listing;

    private AllLoops() {}

    /** Has {@link #open} give the loops that are made from now on. */
    public static void startListing() {
        listing = true;
    }

    /** Gives the listed loops that are open, oldest first. */
    public static List<EventLoop> open() {
        List<Loop> listed;
        synchronized (LISTED) {
            LISTED.removeIf(Loop::isClosed);
            listed = new ArrayList<>(LISTED);
        }
        return listed.stream()
                .sorted(Comparator.comparingLong(loop -> loop.settings.serial()))
                .map(Loop::facade)
                .toList();
    }

    /** Counts the failures that any loop has reported. */
    public static long unhandledFailures() {
        return UNHANDLED.get();
    }

    /** Names the way of switching tasks that a loop on a platform thread uses. */
    public static String bestMode() {
        return Mode.best().toString();
    }

    public static void onMade(Loop loop) {
        if (listing) {
            LISTED.add(loop);
        }
    }

    public static void onUnhandledFailure() {
        UNHANDLED.incrementAndGet();
    }
}
