package dev.gyre.internal.promise;

import dev.gyre.CheckedConsumer;
import dev.gyre.CheckedFunction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;

/**
 * Sends progress updates downstream. An update reaches every promise at once and queues their listeners, so it is ahead
 * of any outcome that follows. Updates are in the form of {@link Cell#fulfilment}. For the thread that holds the loop.
 */
public final class Progress {
    private Progress() {}

    public static void publish(Cell origin, Object update) {
        origin.undoBypass();
        if (!origin.isPending()) {
            return;
        }
        Deque<Cell> reached = null;
        for (Cell cell = origin; cell != null; cell = reached == null ? null : reached.poll()) {
            RareState rare = cell.rareState();
            rare.latest = update;
            if (rare.listeners != null) {
                for (CheckedFunction<Object, ?> listener : rare.listeners) {
                    tell(cell.loop, listener, update);
                }
            }
            for (Waiter waiter = cell.waiters; waiter != null; waiter = waiter.next) {
                Cell onward = waiter.relay(update);
                if (onward != null) {
                    reached = reached == null ? new ArrayDeque<>() : reached;
                    reached.add(onward);
                }
            }
        }
    }

    /** Gives a waiter that has just joined {@code source} the latest update. */
    static void catchUp(Cell source, Waiter waiter) {
        RareState rare = source.rareStateIfAny();
        Object latest = rare == null ? null : rare.latest;
        Cell onward = latest == null ? null : waiter.relay(latest);
        if (latest != null && onward != null) {
            publish(onward, latest);
        }
    }

    /** Any thread. */
    public static void addListener(Cell cell, CheckedConsumer<Object> listener) {
        CheckedFunction<Object, ?> handler = cell.loop.inContext(Handlers.<Object>returningNull(listener));
        cell.loop.onLoop(() -> listen(cell, handler));
    }

    private static void listen(Cell cell, CheckedFunction<Object, ?> listener) {
        cell.undoBypass();
        if (cell.isPending()) {
            RareState rare = cell.rareState();
            if (rare.listeners == null) {
                rare.listeners = new ArrayList<>(2);
            }
            rare.listeners.add(listener);
            if (rare.latest != null) {
                tell(cell.loop, listener, rare.latest);
            }
        }
    }

    private static void tell(PromiseLoop loop, CheckedFunction<Object, ?> listener, Object update) {
        loop.soon(() -> listener.apply(Cell.valueOf(update)));
    }
}
