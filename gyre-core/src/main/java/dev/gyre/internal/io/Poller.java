package dev.gyre.internal.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;

/** One-shot watches on a selector. One thread at a time, but for {@link #wake}. */
public final class Poller {
    private final Selector selector;
    private final List<SelectionKey> selected = new ArrayList<>();

    public Poller() throws IOException {
        selector = Selector.open();
    }

    public KeyWatch watch(SelectableChannel channel, IntConsumer onReady) throws IOException {
        SelectionKey key = channel.keyFor(selector);
        if (key != null && !key.isValid()) {
            // A cancelled key blocks a new one until the next select. Readiness is reported again by the one after.
            selector.selectNow(ignored -> {});
            key = null;
        }
        if (key == null) {
            key = channel.register(selector, 0, new CopyOnWriteArrayList<KeyWatch>());
        }
        KeyWatch watch = new KeyWatch(key, onReady);
        watchesOf(key).add(0, watch);
        return watch;
    }

    /** Reports what is ready, after waiting for it at most {@code nanos}, rounded up to whole milliseconds. */
    public void select(long nanos) {
        try {
            if (nanos <= 0) {
                selector.selectNow(selected::add);
            } else {
                selector.select(selected::add, (nanos - 1) / 1_000_000 + 1);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        for (SelectionKey key : selected) {
            report(key);
        }
        selected.clear();
    }

    public void wake() {
        selector.wakeup();
    }

    public void close() {
        try {
            selector.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void report(SelectionKey key) {
        int ready;
        try {
            ready = key.readyOps();
        } catch (CancelledKeyException closed) {
            return;
        }
        for (KeyWatch watch : watchesOf(key)) {
            if ((watch.wanted & ready) != 0) {
                watch.interest(0);
                watch.onReady.accept(ready);
            }
        }
    }

    /** A channel has one key in a selector, which the watches of all loops on it share. */
    public static final class KeyWatch {
        private final SelectionKey key;
        private final IntConsumer onReady;
        private int wanted;

        KeyWatch(SelectionKey key, IntConsumer onReady) {
            this.key = key;
            this.onReady = onReady;
        }

        public void interest(int operations) {
            wanted = operations;
            int all = 0;
            for (KeyWatch watch : watchesOf(key)) {
                all |= watch.wanted;
            }
            try {
                key.interestOps(all);
            } catch (CancelledKeyException closed) {
                // The loop looks for closed channels itself.
            }
        }

        public void close() {
            interest(0);
            if (watchesOf(key).remove(this) && watchesOf(key).isEmpty()) {
                key.cancel();
            }
        }
    }

    @SuppressWarnings("unchecked")
    private static List<KeyWatch> watchesOf(SelectionKey key) {
        return (List<KeyWatch>) key.attachment();
    }
}
