package dev.gyre.test.internal.timeline;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** What follows from a recording: where each step and wait ends, what led to the failure, and each event in words. */
final class Story {
    static final int NONE = -1;

    private static final int LONGEST_NAME = 80;
    private static final int LONGEST_PHRASE = 200;

    private final Recording recording;
    private final List<Event> events;
    private final int[] ends;
    private final int[] previousOnLane;

    Story(Recording recording) {
        this.recording = recording;
        this.events = recording.events();
        this.ends = filled(events.size());
        this.previousOnLane = filled(events.size());
        int[] latest = filled(recording.lanes().size());
        int[] waiting = filled(recording.lanes().size());
        int running = NONE;
        for (int i = 0; i < events.size(); i++) {
            int lane = event(i).lane();
            Kind kind = event(i).kind();
            previousOnLane[i] = latest[lane];
            latest[lane] = i;
            if (waiting[lane] != NONE && !isFlagged(i)) {
                ends[waiting[lane]] = i;
                waiting[lane] = NONE;
            }
            if (kind == Kind.STEP) {
                running = i;
            }
            if (running != NONE && event(running).lane() == lane) {
                ends[running] = i;
                running = kind == Kind.WAIT || kind == Kind.END ? NONE : running;
            }
            if (kind == Kind.WAIT) {
                waiting[lane] = i;
            }
        }
    }

    int size() {
        return events.size();
    }

    Event event(int index) {
        return events.get(index);
    }

    Lane lane(int lane) {
        return recording.lanes().get(lane);
    }

    /** Tells whether the event is a fault or the failure. */
    boolean isFlagged(int index) {
        return event(index).kind() == Kind.FAULT || event(index).kind() == Kind.FAILURE;
    }

    int[] indicesOf(Kind kind) {
        return IntStream.range(0, size()).filter(i -> event(i).kind() == kind).toArray();
    }

    /** Gives the last event of a step, or the one that ends a wait; {@link #NONE} for a wait that never ends. */
    int end(int index) {
        return ends[index];
    }

    /** Gives the event on another lane that started or woke this one, or {@link #NONE}. */
    int waker(int index) {
        int cause = event(index).cause();
        return cause >= 0
                        && cause < index
                        && event(cause).lane() != event(index).lane()
                ? cause
                : NONE;
    }

    /** Gives up to {@code limit} lanes: those of the failure and the faults, and then those that woke them, in turn. */
    Set<Integer> lanesThatMatter(int limit) {
        int[] failures = indicesOf(Kind.FAILURE);
        int[] trails = IntStream.concat(
                        failures.length > 0 ? Arrays.stream(failures) : IntStream.of(size() - 1),
                        Arrays.stream(indicesOf(Kind.FAULT)))
                .limit(limit)
                .toArray();
        Set<Integer> lanes = new LinkedHashSet<>();
        while (Arrays.stream(trails).anyMatch(index -> index != NONE)) {
            for (int t = 0; t < trails.length; t++) {
                int index = trails[t];
                if (index != NONE) {
                    if (lanes.add(event(index).lane()) && lanes.size() == limit) {
                        return lanes;
                    }
                    trails[t] = waker(index) != NONE ? waker(index) : previousOnLane[index];
                }
            }
        }
        return lanes;
    }

    String name(int lane) {
        return Text.line(lane(lane).name(), LONGEST_NAME);
    }

    String phrase(int index) {
        return Text.line(event(index).text(), LONGEST_PHRASE);
    }

    /** Gives how long a wait took, or who caused the event; else nothing. */
    String detail(int index) {
        if (event(index).kind() == Kind.WAIT) {
            if (end(index) == NONE) {
                return "still waiting at the end";
            }
            long nanos = event(end(index)).nanos() - event(index).nanos();
            return nanos < Layout.SHORTEST_PAUSE ? "" : "for " + Times.rough(nanos);
        }
        int waker = waker(index);
        if (waker == NONE) {
            return "";
        }
        String verb = event(index).kind() != Kind.STEP ? "" : previousOnLane[index] == NONE ? "started " : "woken ";
        return verb + "by " + name(event(waker).lane());
    }

    /** Gives all that is known of an event, in a few lines. */
    String describe(int index) {
        Event event = event(index);
        String detail = detail(index);
        return name(event.lane()) + ' ' + phrase(index)
                + "\nat " + Times.exact(event.nanos()) + (detail.isEmpty() ? "" : ", " + detail)
                + (event.source() == null ? "" : '\n' + place(event.source()));
    }

    static String place(SourceLine source) {
        return Text.line(source.toString(), LONGEST_PHRASE);
    }

    private static int[] filled(int length) {
        int[] indices = new int[length];
        Arrays.fill(indices, NONE);
        return indices;
    }
}
