package dev.gyre.internal.queue;

import dev.gyre.internal.thread.StackRoom;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Timers by deadline, ties in the order added; removal frees one at once. One thread at a time; any may read the size.
 *
 * <p>It is a four-way heap of numbers alone. Each timer keeps one slot while its place in the heap changes, so sifting
 * touches no object: that spares a cache miss for each comparison, and the collector's barrier for each move.
 */
public final class TimerQueue {
    /** The deadline of a timer that never falls due. */
    public static final long NEVER = Long.MAX_VALUE;

    private static final int MIN_CAPACITY = Sizes.SHRUNK ? 1 : 16;
    private static final int REMOVED = -1;
    private static final long[] NO_LONGS = {};
    private static final int[] NO_INTS = {};
    private static final Timer[] NO_TIMERS = {};

    /** One entry. */
    public static final class Timer {
        private final long sequence;
        private final Runnable action;
        private int slot;

        private Timer(long sequence, Runnable action, int slot) {
            this.sequence = sequence;
            this.action = action;
            this.slot = slot;
        }
    }

    // By place in the heap. The places from `size` on hold the free slots.
    private long[] deadlineAt = NO_LONGS;
    private int[] slotAt = NO_INTS;

    // By slot.
    private int[] placeOf = NO_INTS;
    private @Nullable Timer[] timers = NO_TIMERS;

    private int size;
    private long added;

    /** Adds a delay to a time, both zero or more, and gives {@link #NEVER} on overflow. */
    public static long after(long time, long delay) {
        long sum = time + delay;
        return sum < time ? NEVER : sum;
    }

    public Timer add(long deadline, Runnable action) {
        StackRoom.require();
        if (size == timers.length) {
            resize(Math.max(MIN_CAPACITY, size * 2));
        }
        int slot = slotAt[size];
        Timer timer = new Timer(added++, action, slot);
        timers[slot] = timer;
        siftUp(size++, deadline, slot);
        return timer;
    }

    /** Removes a timer, if it is still queued. */
    public void remove(@Nullable Timer timer) {
        if (timer == null || timer.slot == REMOVED) {
            return;
        }
        int freed = timer.slot;
        int hole = placeOf[freed];
        int last = --size;
        long lastDeadline = deadlineAt[last];
        int lastSlot = slotAt[last];
        slotAt[last] = freed;
        timers[freed] = null;
        timer.slot = REMOVED;
        if (hole != last && siftUp(hole, lastDeadline, lastSlot) == hole) {
            siftDown(hole, lastDeadline, lastSlot);
        }
        if (timers.length > MIN_CAPACITY && size < timers.length / 8) {
            resize(timers.length / 2);
        }
    }

    /** Removes the first timer and gives its action, if it is due and among the first {@code addedBefore} added. */
    public @Nullable Runnable pollDue(long now, long addedBefore) {
        if (size == 0 || deadlineAt[0] > now) {
            return null;
        }
        Timer first = timerIn(slotAt[0]);
        if (first.sequence >= addedBefore) {
            return null;
        }
        remove(first);
        return first.action;
    }

    /** Counts the timers ever added. */
    public long added() {
        return added;
    }

    public long nextDeadline() {
        return size == 0 ? NEVER : deadlineAt[0];
    }

    public int size() {
        return size;
    }

    /** Puts a timer at {@code start} or above it, and gives that place. */
    private int siftUp(int start, long deadline, int slot) {
        int hole = start;
        while (hole > 0) {
            int parent = parentOf(hole);
            if (isBefore(deadlineAt[parent], slotAt[parent], deadline, slot)) {
                break;
            }
            place(hole, deadlineAt[parent], slotAt[parent]);
            hole = parent;
        }
        place(hole, deadline, slot);
        return hole;
    }

    private void siftDown(int start, long deadline, int slot) {
        int hole = start;
        while (size > 1 && hole <= parentOf(size - 1)) {
            int earliest = hole * 4 + 1;
            for (int child = earliest + 1, end = Math.min(earliest + 4, size); child < end; child++) {
                if (isBefore(deadlineAt[child], slotAt[child], deadlineAt[earliest], slotAt[earliest])) {
                    earliest = child;
                }
            }
            if (isBefore(deadline, slot, deadlineAt[earliest], slotAt[earliest])) {
                break;
            }
            place(hole, deadlineAt[earliest], slotAt[earliest]);
            hole = earliest;
        }
        place(hole, deadline, slot);
    }

    private boolean isBefore(long deadline, int slot, long otherDeadline, int otherSlot) {
        return deadline == otherDeadline
                ? timerIn(slot).sequence < timerIn(otherSlot).sequence
                : deadline < otherDeadline;
    }

    private void place(int place, long deadline, int slot) {
        deadlineAt[place] = deadline;
        slotAt[place] = slot;
        placeOf[slot] = place;
    }

    /** Moves the timers to the first slots. It changes nothing until it has all its memory. */
    private void resize(int capacity) {
        long[] deadlines = new long[capacity];
        int[] slots = new int[capacity];
        int[] places = new int[capacity];
        @Nullable Timer[] moved = new Timer[capacity];
        System.arraycopy(deadlineAt, 0, deadlines, 0, size);
        int kept = 0;
        for (int old = 0; kept < size; old++) {
            Timer timer = timers[old];
            if (timer != null) {
                timer.slot = kept;
                moved[kept] = timer;
                places[kept] = placeOf[old];
                slots[placeOf[old]] = kept++;
            }
        }
        for (int free = size; free < capacity; free++) {
            slots[free] = free;
        }
        deadlineAt = deadlines;
        slotAt = slots;
        placeOf = places;
        timers = moved;
    }

    private Timer timerIn(int slot) {
        return Objects.requireNonNull(timers[slot]);
    }

    private static int parentOf(int place) {
        return (place - 1) >> 2;
    }
}
