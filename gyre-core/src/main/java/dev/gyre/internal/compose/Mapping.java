package dev.gyre.internal.compose;

import dev.gyre.Async;
import dev.gyre.CheckedFunction;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.Scope;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.task.MapFeeder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code map} or {@code forEach}, on the public API alone. A feeder starts a task for each item, in a
 * scope, so that each inherits the caller's context and not another item's. Only those tasks touch the fields, so
 * one at a time.
 */
public final class Mapping<A extends @Nullable Object, T extends @Nullable Object> {
    public static final int UNLIMITED = Integer.MAX_VALUE;

    private final int limit;
    private final CheckedFunction<? super A, ? extends T> body;
    private final @Nullable List<@Nullable T> results;
    private final Deferred<@Nullable Object> whole = Deferred.create();
    private MapFeeder.@Nullable Room roomForMore;
    private boolean pulling;
    private boolean exhausted;
    private int running;
    private long done;

    private Mapping(int limit, CheckedFunction<? super A, ? extends T> body, boolean keepsResults) {
        if (limit < 1) {
            throw new IllegalArgumentException(
                    "The limit is " + limit + ", so no item could ever run. Pass 1 or more.");
        }
        this.limit = limit;
        this.body = Objects.requireNonNull(body, "body");
        this.results = keepsResults ? new ArrayList<>() : null;
    }

    public static <A extends @Nullable Object, T extends @Nullable Object> Promise<List<T>> map(
            Iterable<? extends A> items, int limit, CheckedFunction<? super A, ? extends T> body) {
        Iterable<? extends A> input =
                limit == UNLIMITED && items instanceof Collection<? extends A> all ? new ArrayList<A>(all) : items;
        return new Mapping<A, T>(limit, body, true).start("map", input);
    }

    public static <A extends @Nullable Object> Promise<@Nullable Void> forEach(
            Iterable<? extends A> items, int limit, CheckedFunction<? super A, @Nullable Void> body) {
        return new Mapping<A, @Nullable Void>(limit, body, false).start("forEach", items);
    }

    // Adopting the feeder, rather than returning it, lets a cancellation reject at once while the tasks unwind.
    @SuppressWarnings("unchecked")
    private <R extends @Nullable Object> Promise<R> start(String name, Iterable<? extends A> items) {
        Objects.requireNonNull(items, "items");
        whole.adopt(
                Async.<@Nullable Object>async(name, () -> Async.<@Nullable Object>scope(scope -> feed(scope, items))));
        return (Promise<R>) whole.promise();
    }

    private @Nullable Object feed(Scope scope, Iterable<? extends A> items) throws Exception {
        MapFeeder feeder = new MapFeeder();
        Iterator<? extends A> iterator = items.iterator();
        if (limit == UNLIMITED) {
            while (iterator.hasNext()) {
                A item = iterator.next();
                int index = reserve();
                spawn(scope, () -> process(item, index));
            }
        } else {
            while (!exhausted) {
                MapFeeder.Room room = feeder.new Room();
                roomForMore = room;
                pulling = true;
                spawn(scope, () -> pullAndProcess(iterator));
                room.await();
            }
        }
        return results == null ? null : Collections.unmodifiableList(results);
    }

    private static void spawn(Scope scope, CheckedRunnable work) throws Exception {
        Promise<@Nullable Void> task = scope.async(work);
        if (task.state() == Promise.State.REJECTED) {
            // The scope has been cancelled, and this await says so.
            task.await();
        }
    }

    // One task does both, so that no cancellation can come between an item leaving a queue and reaching the body.
    private void pullAndProcess(Iterator<? extends A> iterator) {
        if (!iterator.hasNext()) {
            exhausted = true;
            pulling = false;
            wakeFeederIfRoom();
            return;
        }
        A item = iterator.next();
        pulling = false;
        int index = reserve();
        wakeFeederIfRoom();
        process(item, index);
    }

    private int reserve() {
        running++;
        if (results == null) {
            return 0;
        }
        results.add(null);
        return results.size() - 1;
    }

    private void process(A item, int index) {
        T result;
        try {
            result = Handlers.<T>requireAwaited(body.apply(item), "map");
        } catch (Throwable thrown) {
            throw Throwables.rethrow(thrown);
        }
        if (results != null) {
            results.set(index, result);
        }
        running--;
        whole.progress(++done);
        wakeFeederIfRoom();
    }

    private void wakeFeederIfRoom() {
        if (roomForMore != null && !pulling && running < limit) {
            roomForMore.signal();
        }
    }
}
