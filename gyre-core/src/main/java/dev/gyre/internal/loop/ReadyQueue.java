package dev.gyre.internal.loop;

import org.jspecify.annotations.Nullable;

/** A first-in, first-out ring that gives back the memory of a burst. One thread at a time; any may read the size. */
public final class ReadyQueue {
    private static final int INITIAL_CAPACITY = Settings.SHRUNK ? 2 : 16;
    private static final int RETAINED_CAPACITY = Settings.SHRUNK ? 2 : 1 << 14;

    private @Nullable Object[] ring = new Object[INITIAL_CAPACITY];
    private int head;
    private int size;

    public void add(Runnable step) {
        if (size == ring.length) {
            grow();
        }
        @Nullable Object[] slots = ring;
        slots[(head + size) & (slots.length - 1)] = step;
        size++;
    }

    public @Nullable Runnable peek() {
        @Nullable Object[] slots = ring;
        return (Runnable) slots[head & (slots.length - 1)];
    }

    /** Removes what {@link #peek} has just returned. */
    public void removeFirst() {
        @Nullable Object[] slots = ring;
        slots[head++ & (slots.length - 1)] = null;
        size--;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public int size() {
        return size;
    }

    public void trim() {
        if (size == 0 && ring.length > RETAINED_CAPACITY) {
            ring = new Object[INITIAL_CAPACITY];
        }
    }

    private void grow() {
        @Nullable Object[] larger = new Object[ring.length * 2];
        int first = head & (ring.length - 1);
        System.arraycopy(ring, first, larger, 0, ring.length - first);
        System.arraycopy(ring, 0, larger, ring.length - first, first);
        ring = larger;
        head = 0;
    }
}
