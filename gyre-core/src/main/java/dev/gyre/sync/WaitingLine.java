package dev.gyre.sync;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Waiters, served in order. All state is guarded by the owner's lock, which every method but {@link #await} expects its
 * caller to hold.
 *
 * <p>A waiter is served if and only if its deferred was resolved. That fails once it has been cancelled or its loop has
 * closed, and the next in line is tried. It happens under the lock, where it runs no user code, so that a waiter which
 * is cancelled a moment later can still find out what it was given.
 */
final class WaitingLine<T> {
    /** One wait, on the loop of the thread that made it. */
    static final class Place<T> {
        /** What the waiter wants to hand in, if anything. */
        final @Nullable T offer;

        private final Deferred<@Nullable T> call = Deferred.<@Nullable T>create();
        private @Nullable Set<Place<T>> line;
        private boolean served;
        private @Nullable T answer;

        Place(@Nullable T offer) {
            this.offer = offer;
        }

        Promise<@Nullable T> called() {
            return call.promise();
        }

        /** Gives what this was served with, or null. */
        @Nullable
        T answer() {
            return answer;
        }

        /** Takes this out of line and wakes it, unless it has been served or has stopped waiting. */
        boolean serve(@Nullable T given) {
            leave();
            if (!call.resolve(given)) {
                return false;
            }
            served = true;
            answer = given;
            return true;
        }

        private void leave() {
            if (line != null) {
                line.remove(this);
                line = null;
            }
        }
    }

    private final Set<Place<T>> places = new LinkedHashSet<>();

    /**
     * Waits, without {@code lock}, until {@code place} is served, and gives its answer. If this throws, it was not
     * served and never will be. A cancellation or interrupt that comes too late is left for the caller's next wait.
     */
    static <T> @Nullable T await(Place<T> place, Object lock) throws InterruptedException {
        try {
            return place.called().awaitOrThrow(InterruptedException.class);
        } catch (Throwable stopped) {
            synchronized (lock) {
                if (!place.served) {
                    place.leave();
                    throw stopped;
                }
                if (stopped instanceof InterruptedException) {
                    Thread.currentThread().interrupt();
                }
                return place.answer;
            }
        }
    }

    void add(Place<T> place) {
        place.line = places;
        places.add(place);
    }

    /** Serves the first that still waits, and gives it; or null if there is none. */
    @Nullable
    Place<T> serveFirst(@Nullable T answer) {
        for (Place<T> place = first(); place != null; place = first()) {
            if (place.serve(answer)) {
                return place;
            }
        }
        return null;
    }

    /** Accepts the offer of the first that still waits, which gets it as its answer; or gives null. */
    @Nullable
    T acceptFirstOffer() {
        for (Place<T> place = first(); place != null; place = first()) {
            if (place.serve(place.offer)) {
                return place.offer;
            }
        }
        return null;
    }

    /** Serves everyone with null. */
    void dismissAll() {
        while (serveFirst(null) != null) {}
    }

    private @Nullable Place<T> first() {
        return places.isEmpty() ? null : places.iterator().next();
    }
}
