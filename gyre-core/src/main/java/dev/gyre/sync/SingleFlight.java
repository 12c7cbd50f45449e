package dev.gyre.sync;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Shares one running load between all who ask for its key meanwhile, so that a hundred misses of a cache make one
 * request. It remembers nothing once a load has ended. Tasks of any loops and plain threads may share one.
 *
 * <p>A load is a task of its first caller's loop, and runs in that caller's context. So if its result depends on who
 * asks, put the user in the key.
 *
 * @param <K> the keys, which are compared with {@code equals}
 * @param <V> what a load gives
 */
public final class SingleFlight<K, V extends @Nullable Object> {
    private final Checkpoint checkpoint = new Checkpoint("SingleFlight.run may suspend, and was called in a handler or"
            + " a host's callback, which cannot. Move this code into Async.async(...).");

    // Any thread, under its own lock.
    private final Map<K, Flight> flights = new HashMap<>();

    private SingleFlight() {}

    /** Makes one with no load under way. */
    public static <K, V extends @Nullable Object> SingleFlight<K, V> create() {
        return new SingleFlight<>();
    }

    /**
     * Waits for the running load of {@code key}, or starts {@code load} if there is none, and gives its result or
     * throws its very exception.
     *
     * <p>A caller that is cancelled leaves at once, and the load goes on for the others. When the last has left, the
     * load is cancelled, and the next caller starts a new one. If the load's loop closes, the callers of other loops
     * start again.
     *
     * @throws IllegalStateException in a handler, if a load asks for its own key, or if it returns a {@link Promise}
     *     instead of awaiting it
     */
    public V run(K key, Callable<? extends V> load) throws Exception {
        Objects.requireNonNull(key, "key");
        Objects.requireNonNull(load, "load");
        while (true) {
            checkpoint.pass();
            Flight flight;
            boolean leads;
            synchronized (flights) {
                flight = flights.computeIfAbsent(key, Flight::new);
                if (flight.loader == Thread.currentThread()) {
                    throw new IllegalStateException("A load of SingleFlight asked for its own key, so it would wait for"
                            + " itself. Call the inner code directly.");
                }
                leads = flight.callers++ == 0;
            }
            try {
                if (leads) {
                    flight.start(load);
                }
                return flight.result.promise().await();
            } catch (CancellationException | RejectedExecutionException stopped) {
                if (leads || !flight.hasLostItsLoop()) {
                    throw stopped;
                }
            } finally {
                flight.leave();
            }
        }
    }

    @Override
    public String toString() {
        synchronized (flights) {
            return "SingleFlight[" + flights.size() + " loading]";
        }
    }

    private final class Flight {
        final K key;
        final Deferred<V> result = Deferred.<V>create();

        // Under the lock.
        int callers;

        // Written by the load, and read by any thread.
        volatile @Nullable Thread loader;
        volatile boolean hasFailed;

        Flight(K key) {
            this.key = key;
            // The count of callers decides, since the engine hears late of one that is on another loop.
            var unused = result.promise().shared();
        }

        void start(Callable<? extends V> load) {
            try {
                result.adopt(Async.<V>async("single flight", () -> call(load)));
            } catch (Throwable notStarted) {
                result.reject(notStarted);
            }
        }

        /** While a caller is left, nothing else rejects the result without the load having failed. */
        boolean hasLostItsLoop() {
            return result.promise().state() == Promise.State.REJECTED && !hasFailed;
        }

        void leave() {
            boolean wasLast;
            synchronized (flights) {
                wasLast = --callers == 0;
                if (wasLast || result.promise().state() != Promise.State.PENDING) {
                    flights.remove(key, this);
                }
            }
            if (wasLast) {
                result.promise().cancel();
            }
        }

        private V call(Callable<? extends V> load) throws Exception {
            loader = Thread.currentThread();
            boolean failed = true;
            try {
                V value = load.call();
                if (value instanceof Promise) {
                    throw new IllegalStateException("A load of SingleFlight returned a Promise, so it ended before its"
                            + " work did: it forgot to await. Call await() on that promise inside the load.");
                }
                failed = false;
                return value;
            } finally {
                synchronized (flights) {
                    flights.remove(key, this);
                }
                hasFailed = failed && !isCancelled();
            }
        }

        private boolean isCancelled() {
            try {
                return !Promise.resolved(true).join();
            } catch (CancellationException cancelled) {
                return true;
            }
        }
    }
}
