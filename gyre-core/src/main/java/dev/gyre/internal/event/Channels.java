package dev.gyre.internal.event;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.spi.Host;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The channels that a loop waits on. For the thread that holds the loop; changes reach the host at the end of a turn,
 * when that is the host's thread.
 */
public final class Channels {
    /** No selector tells of a channel that is closed locally, so the loop looks this often. */
    private static final long SWEEP_PERIOD = 250_000_000;

    final PromiseLoop loop;
    private final Map<SelectableChannel, Entry> entries = new LinkedHashMap<>();
    private final List<Entry> changed = new ArrayList<>();
    private int waiters;
    private long nextSweep = TimerQueue.NEVER;

    public Channels(PromiseLoop loop) {
        this.loop = loop;
    }

    void add(ChannelWait wait, SelectableChannel channel) {
        Entry entry = entries.computeIfAbsent(channel, Entry::new);
        entry.waits.add(wait);
        waiters++;
        entry.markChanged();
    }

    void remove(ChannelWait wait, SelectableChannel channel) {
        Entry entry = entries.get(channel);
        if (entry != null && entry.waits.remove(wait)) {
            waiters--;
            entry.markChanged();
        }
    }

    public boolean hasWaiters() {
        return waiters > 0;
    }

    public long nextSweep() {
        return nextSweep;
    }

    public void endTurn(long now) {
        if (entries.isEmpty() && changed.isEmpty()) {
            return;
        }
        // An entry that fails joins the list again, so it may grow meanwhile.
        for (int i = 0; i < changed.size(); i++) {
            changed.get(i).tellHost();
        }
        changed.clear();
        if (now >= nextSweep) {
            nextSweep = TimerQueue.NEVER;
            entries.values().stream()
                    .filter(entry -> !entry.channel.isOpen())
                    .toList()
                    .forEach(entry -> entry.fail(null));
            changed.clear();
        }
        nextSweep = entries.isEmpty() ? TimerQueue.NEVER : Math.min(nextSweep, now + SWEEP_PERIOD);
    }

    /** Cancels the waits that are not {@code spared}. The watches stay, since a clean-up may need the same channel. */
    public void cancelWaits(Set<Cell> spared) {
        if (waiters > 0) {
            entries.values().stream()
                    .flatMap(entry -> entry.waits.stream())
                    .filter(wait -> !spared.contains(wait))
                    .toList()
                    .forEach(Cell::cancelForClose);
        }
    }

    /** Ends the watches, once the loop has closed. */
    public void close() {
        if (!entries.isEmpty()) {
            List.copyOf(entries.values()).forEach(Entry::drop);
        }
        changed.clear();
        nextSweep = TimerQueue.NEVER;
    }

    /** A channel keeps its entry and its watch between waits, since registering is costly and cannot soon be redone. */
    private final class Entry {
        final SelectableChannel channel;
        final List<ChannelWait> waits = new ArrayList<>(2);
        private Host.@Nullable Watch watch;
        private int interest;
        private boolean isChanged;

        Entry(SelectableChannel channel) {
            this.channel = channel;
        }

        void markChanged() {
            if (!isChanged) {
                isChanged = true;
                changed.add(this);
            }
        }

        void tellHost() {
            isChanged = false;
            int wanted = 0;
            for (ChannelWait wait : waits) {
                wanted |= wait.operations;
            }
            if (wanted == interest) {
                return;
            }
            try {
                if (watch == null) {
                    watch = loop.host.watch(channel, ready -> loop.onLoop(() -> onReady(ready)));
                }
                interest = wanted;
                watch.interest(wanted);
            } catch (IOException | RuntimeException e) {
                fail(channel.isOpen() ? e : null);
            }
        }

        /** Rejects every wait: with {@code failure}, or as closed if there is none. */
        void fail(@Nullable Throwable failure) {
            for (ChannelWait wait : List.copyOf(waits)) {
                wait.settleAndCleanUp(Rejection.failure(failure == null ? new ClosedChannelException() : failure));
            }
            drop();
        }

        void drop() {
            entries.remove(channel, this);
            interest = 0;
            if (watch != null) {
                watch.close();
                watch = null;
            }
        }

        private void onReady(int operations) {
            if (watch == null) {
                return;
            }
            if (!channel.isOpen()) {
                fail(null);
                return;
            }
            // The host has no interest left, unless a change crossed its report; either way it must be told again.
            interest = -1;
            for (ChannelWait wait : List.copyOf(waits)) {
                if ((wait.operations & operations) != 0) {
                    wait.settleAndCleanUp(channel);
                }
            }
            markChanged();
        }
    }
}
