package dev.gyre.http.internal.client;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lets so many exchanges run for each origin, and the rest in order of arrival. Thread-safe. */
final class OriginPermits {
    /** Is never called under the lock. */
    interface Waiter {
        String origin();

        /** Offers a permit to one that had to wait. Returns false if it cannot use it. */
        boolean admit();

        /** Says that the permit which it could not use has gone to another. */
        void turnAway();
    }

    private static final class Lane {
        final Set<Waiter> running = new HashSet<>();
        final Set<Waiter> waiting = new LinkedHashSet<>();
    }

    private final int limit;

    // Any thread, holding this object's lock. An idle origin has no entry, so a crawler does not pile them up.
    private final Map<String, Lane> lanes = new HashMap<>();

    OriginPermits(int limit) {
        this.limit = limit;
    }

    /** Returns true if the waiter has a permit now; otherwise it is admitted later. */
    synchronized boolean enter(Waiter waiter) {
        Lane lane = lanes.computeIfAbsent(waiter.origin(), origin -> new Lane());
        boolean free = lane.running.size() < limit;
        (free ? lane.running : lane.waiting).add(waiter);
        return free;
    }

    /** Gives up the waiter's permit or its place in line, if it has either. */
    void leave(Waiter waiter) {
        Waiter next = passOn(waiter);
        while (next != null && !next.admit()) {
            Waiter unable = next;
            next = passOn(unable);
            unable.turnAway();
        }
    }

    private synchronized @Nullable Waiter passOn(Waiter leaving) {
        Lane lane = lanes.get(leaving.origin());
        if (lane == null) {
            return null;
        }
        if (!lane.running.remove(leaving)) {
            lane.waiting.remove(leaving);
            return null;
        }
        if (lane.waiting.isEmpty()) {
            if (lane.running.isEmpty()) {
                lanes.remove(leaving.origin());
            }
            return null;
        }
        Iterator<Waiter> line = lane.waiting.iterator();
        Waiter next = line.next();
        line.remove();
        lane.running.add(next);
        return next;
    }
}
