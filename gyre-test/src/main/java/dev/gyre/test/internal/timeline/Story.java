package dev.gyre.test.internal.timeline;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** What follows from a recording: where each step and wait ends, what led to the failure, and each event in words. */
final class Story {
    static final int NONE = -1;

    /** A seeded step takes less than this, which is not worth showing. */
    static final long SHORTEST_PAUSE = 1_000;

    static final int LONGEST_NAME = 80;
    static final int LONGEST_PHRASE = 300;

    private final Recording recording;
    private final List<Event> events;
    private final int[] ends;
    private final int[] previousOnLane;
    private final BitSet answers = new BitSet();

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
            if (waker(i) != NONE
                    && waker(waker(i)) != NONE
                    && event(waker(waker(i))).lane() == lane) {
                answers.set(waker(i));
            }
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

    boolean isOfTask(int index) {
        return lane(event(index).lane()).isTask();
    }

    /** Gives the event on another lane that started or woke this one, or {@link #NONE}. */
    int waker(int index) {
        int cause = cause(index);
        return cause != NONE && event(cause).lane() != event(index).lane() ? cause : NONE;
    }

    /** Tells whether this is the end of outside work, rather than something that its waker has just set off. */
    boolean endsWork(int index) {
        return !isOfTask(index)
                && (answers.get(index)
                        || event(index).nanos() - event(waker(index)).nanos() >= SHORTEST_PAUSE);
    }

    /** Gives the events of the tasks that matter most, with the faults outside tasks and the steps that woke them. */
    BitSet eventsThatMatter(int mostTasks) {
        Set<Integer> tasks = tasksThatMatter(mostTasks);
        BitSet matter = new BitSet();
        matter.set(size() - 1);
        for (int i = size() - 1; i >= 0; i--) {
            if (isOfTask(i) ? tasks.contains(event(i).lane()) : isFlagged(i) || matter.get(i)) {
                matter.set(i);
                if (cause(i) != NONE && !isOfTask(cause(i))) {
                    matter.set(cause(i));
                }
            }
        }
        return matter;
    }

    /** Gives the lanes of the tasks with the failure and the faults, and then of those that woke them, in turn. */
    private Set<Integer> tasksThatMatter(int limit) {
        int[] failures = indicesOf(Kind.FAILURE);
        int[] trails = IntStream.concat(
                        failures.length > 0 ? Arrays.stream(failures) : IntStream.of(size() - 1),
                        Arrays.stream(indicesOf(Kind.FAULT)))
                .limit(limit)
                .toArray();
        Set<Integer> tasks = new HashSet<>();
        while (Arrays.stream(trails).anyMatch(index -> index != NONE)) {
            for (int t = 0; t < trails.length; t++) {
                int index = trails[t];
                if (index != NONE) {
                    if (isOfTask(index) && tasks.add(event(index).lane()) && tasks.size() == limit) {
                        return tasks;
                    }
                    trails[t] = cause(index) != NONE || !isOfTask(index) ? cause(index) : previousOnLane[index];
                }
            }
        }
        // In a stall, it is those that never resume.
        for (int wait : indicesOf(Kind.WAIT)) {
            if (end(wait) == NONE && tasks.size() < limit && failures.length > 0 && !isOfTask(failures[0])) {
                tasks.add(event(wait).lane());
            }
        }
        return tasks;
    }

    private int cause(int index) {
        int cause = event(index).cause();
        return cause >= 0 && cause < index ? cause : NONE;
    }

    String name(int lane) {
        return Text.line(lane(lane).name(), LONGEST_NAME);
    }

    /** Tells whether an event's phrase follows the name of its lane, or stands alone. */
    boolean hasSubject(int index) {
        return isOfTask(index) && event(index).kind() != Kind.FAILURE;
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
            return nanos < SHORTEST_PAUSE ? "" : "lasts " + Times.rough(nanos);
        }
        int waker = waker(index);
        if (waker == NONE) {
            return "";
        }
        return link(index) + ' ' + name(event(waker).lane());
    }

    private String link(int index) {
        if (event(index).kind() != Kind.STEP) {
            return "after a step of";
        }
        return isOfTask(index) && previousOnLane[index] != NONE ? "woken by" : "started by";
    }

    /** Gives all that is known of an event, in a few lines. */
    String describe(int index) {
        Event event = event(index);
        String detail = detail(index);
        return (hasSubject(index) ? name(event.lane()) + ' ' : "") + phrase(index)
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
