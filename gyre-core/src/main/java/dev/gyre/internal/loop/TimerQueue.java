package dev.gyre.internal.loop;

import dev.gyre.internal.thread.StackRoom;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Timers by deadline, ties in the order added. A four-way heap in which each timer knows its place, so that removal
 * frees it at once. One thread at a time; any may read the size.
 */
public final class TimerQueue {
    /** The deadline of a timer that never falls due. */
    public static final long NEVER = Long.MAX_VALUE;

    private static final int MIN_CAPACITY = Settings.SHRUNK ? 1 : 16;
    private static final Timer[] NONE = {};

    /** One entry. */
    public static final class Timer {
        private final long deadline;
        private final long sequence;
        private final TimerAction action;
        private int index = -1;

        private Timer(long deadline, long sequence, TimerAction action) {
            this.deadline = deadline;
            this.sequence = sequence;
            this.action = action;
        }

        private boolean isBefore(Timer other) {
            return deadline < other.deadline || (deadline == other.deadline && sequence < other.sequence);
        }
    }

    private @Nullable Timer[] heap = NONE;
    private int size;
    private long added;

    /** Adds a delay to a time, both zero or more, and gives {@link #NEVER} on overflow. */
    public static long after(long time, long delay) {
        long sum = time + delay;
        return sum < time ? NEVER : sum;
    }

    public Timer add(long deadline, TimerAction action) {
        StackRoom.require();
        if (size == heap.length) {
            heap = Arrays.copyOf(heap, Math.max(MIN_CAPACITY, size * 2));
        }
        Timer timer = new Timer(deadline, added++, action);
        siftUp(size++, timer);
        return timer;
    }

    /** Removes a timer, if it is still queued. */
    public void remove(@Nullable Timer timer) {
        if (timer == null || timer.index < 0) {
            return;
        }
        int hole = timer.index;
        timer.index = -1;
        Timer last = at(--size);
        heap[size] = null;
        if (last != timer) {
            if (hole > 0 && last.isBefore(at(parentOf(hole)))) {
                siftUp(hole, last);
            } else {
                siftDown(hole, last);
            }
        }
        if (heap.length > MIN_CAPACITY && size < heap.length / 8) {
            heap = Arrays.copyOf(heap, heap.length / 2);
        }
    }

    /** Removes the first timer and gives its action, if it is due and among the first {@code addedBefore} added. */
    public @Nullable TimerAction pollDue(long now, long addedBefore) {
        if (size == 0) {
            return null;
        }
        Timer first = at(0);
        if (first.deadline > now || first.sequence >= addedBefore) {
            return null;
        }
        remove(first);
        return first.action;
    }

    /** Offers each timer's action in order to {@code remove}, which may remove other timers itself. */
    public void removeInOrderIf(Predicate<TimerAction> remove) {
        Timer[] timers = new Timer[size];
        Arrays.setAll(timers, this::at);
        Arrays.sort(
                timers,
                Comparator.<Timer>comparingLong(timer -> timer.deadline).thenComparingLong(timer -> timer.sequence));
        for (Timer timer : timers) {
            if (timer.index >= 0 && remove.test(timer.action)) {
                remove(timer);
            }
        }
    }

    /** Counts the timers ever added. */
    public long added() {
        return added;
    }

    public long nextDeadline() {
        return size == 0 ? NEVER : at(0).deadline;
    }

    public int size() {
        return size;
    }

    private void siftUp(int start, Timer timer) {
        int hole = start;
        while (hole > 0) {
            Timer parent = at(parentOf(hole));
            if (!timer.isBefore(parent)) {
                break;
            }
            place(hole, parent);
            hole = parentOf(hole);
        }
        place(hole, timer);
    }

    private void siftDown(int start, Timer timer) {
        int hole = start;
        while (size > 1 && hole <= parentOf(size - 1)) {
            int firstChild = hole * 4 + 1;
            Timer earliest = at(firstChild);
            for (int child = firstChild + 1; child < Math.min(firstChild + 4, size); child++) {
                if (at(child).isBefore(earliest)) {
                    earliest = at(child);
                }
            }
            if (!earliest.isBefore(timer)) {
                break;
            }
            int vacated = earliest.index;
            place(hole, earliest);
            hole = vacated;
        }
        place(hole, timer);
    }

    private static int parentOf(int index) {
        return (index - 1) >> 2;
    }

    private void place(int index, Timer timer) {
        heap[index] = timer;
        timer.index = index;
    }

    private Timer at(int index) {
        return Objects.requireNonNull(heap[index]);
    }
}
