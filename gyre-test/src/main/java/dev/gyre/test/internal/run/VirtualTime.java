package dev.gyre.test.internal.run;

import dev.gyre.spi.Host.Registration;
import dev.gyre.test.internal.schedule.Schedule;
import java.util.NavigableSet;
import java.util.TreeSet;

/** The virtual clock, and what is due on it. For the thread that holds the loop, but any thread may read the clock. */
final class VirtualTime {
    private static final long NEVER = Long.MAX_VALUE;

    private record Event(long time, long latest, long serial, Runnable action) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return time != other.time ? Long.compare(time, other.time) : Long.compare(serial, other.serial);
        }
    }

    private final Schedule schedule;
    private final NavigableSet<Event> work = new TreeSet<>();
    private final NavigableSet<Event> alarms = new TreeSet<>();
    private long added;
    private volatile long now;

    VirtualTime(Schedule schedule) {
        this.schedule = schedule;
    }

    /** Adds a delay to a time. A sum that is too large to count is never reached. */
    static long after(long time, long delay) {
        long sum = time + delay;
        return sum < 0 ? NEVER : sum;
    }

    long now() {
        return now;
    }

    /** Adds a piece of outside work that is due at {@code time}, and may be put off until {@code latest}. */
    Registration addWork(long time, long latest, Runnable action) {
        return add(work, new Event(time, latest, added++, action));
    }

    /** Adds the wake-up for the loop's own timers. */
    Registration addAlarm(long delay, Runnable action) {
        long time = after(now, delay);
        return add(alarms, new Event(time, time, added++, action));
    }

    /**
     * Lets time pass within a turn. It stops short of outside work, which can only be delivered between turns, and must
     * not lose to a timeout that is longer than its limit.
     */
    void passWithinTurn(long nanos) {
        if (nanos > 0) {
            moveTo(Math.min(after(now, nanos), first(work) - 1));
        }
    }

    void passBetweenTurns(long nanos) {
        moveTo(after(now, nanos));
    }

    /** Moves the clock half of the way to the next event, if there is one. */
    void passHalfway() {
        long next = Math.min(first(work), first(alarms));
        if (next != NEVER) {
            moveTo(now + (next - now) / 2);
        }
    }

    /** Moves the clock to the next event, and gives false if there is none. */
    boolean jump() {
        long next = Math.min(first(work), first(alarms));
        if (next == NEVER) {
            return false;
        }
        if (next < first(alarms)) {
            Event leader = work.first();
            Event second = work.higher(leader);
            long tie = Math.min(second == null ? NEVER : second.time, first(alarms));
            if (tie != NEVER && tie <= leader.latest && schedule.makesATie()) {
                next = tie;
            }
        }
        moveTo(after(next, schedule.onIdle()));
        return true;
    }

    /** Runs the earliest event that is due, and gives false if none is. */
    boolean runNextDue() {
        NavigableSet<Event> events = first(work) <= now ? work : alarms;
        if (first(events) > now) {
            return false;
        }
        Event due = events.first();
        events.remove(due);
        due.action.run();
        return true;
    }

    private void moveTo(long time) {
        now = Math.max(now, Math.min(time, NEVER - 1));
    }

    private static Registration add(NavigableSet<Event> events, Event event) {
        events.add(event);
        return () -> events.remove(event);
    }

    private static long first(NavigableSet<Event> events) {
        return events.isEmpty() ? NEVER : events.first().time;
    }
}
