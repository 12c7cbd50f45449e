package dev.gyre.test.internal.run;

import dev.gyre.test.internal.timeline.Event;
import dev.gyre.test.internal.timeline.Event.Kind;
import dev.gyre.test.internal.timeline.Lane;
import dev.gyre.test.internal.timeline.Recording;
import dev.gyre.test.internal.timeline.SourceLine;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What happened in one run, for a person to read. For its {@link Recorder}, and then for whoever started the run. */
public final class Journal {
    static final String TIMER_FIRES = "a timer fires";
    static final String HANDLER_RUNS = "a handler runs";

    private static final int LAST_STEPS = 24;
    private static final long MOST_STEPS = 20_000;

    private final long firstStep;
    private final List<Lane> lanes = new ArrayList<>();
    private final BitSet lanesOfTasks = new BitSet();
    private final Map<String, Integer> sharedLanes = new HashMap<>();
    private final List<Event> events = new ArrayList<>();
    private final List<String> faults = new ArrayList<>();
    private final List<String> timings = new ArrayList<>();
    private @Nullable Event ending;
    private int opening;
    private long omitted;
    private boolean lostTheEnd;

    private Journal(long firstStep) {
        this.firstStep = firstStep;
    }

    /** Keeps the last steps, and every fault. */
    public static Journal ofRunEndingAt(long step) {
        return new Journal(step - MOST_STEPS);
    }

    /** Keeps the first steps, and every fault. */
    public static Journal ofRunOfUnknownLength() {
        return new Journal(0);
    }

    /** Gives a sentence for each fault and pick. */
    public List<String> faults() {
        return faults;
    }

    /** Gives a sentence for each timing that was not that of the default order, if the run's course noted them. */
    public List<String> timings() {
        return timings;
    }

    public Recording recording(Throwable failure, String replay) {
        List<Event> all = new ArrayList<>(events);
        List<Lane> rows = lanes.isEmpty() ? List.of(new Lane("the run, which was not recorded", null, false)) : lanes;
        Event end = ending != null ? ending : new Event(Kind.FAILURE, 0, 0, "", null, Event.NO_CAUSE);
        SourceLine line = UserCode.linesOf(failure).stream().findFirst().orElse(null);
        all.add(new Event(Kind.FAILURE, end.lane(), end.nanos(), "the run fails", line, end.cause()));
        return new Recording(failure.toString(), replay, timings, rows, all, omitted);
    }

    public String lastSteps() {
        if (lostTheEnd) {
            return "It took over " + MOST_STEPS + " steps, too many to record here. Simulation.explore lists the last.";
        }
        List<Event> steps = events.stream()
                .skip(opening)
                .filter(event -> event.kind() == Kind.STEP || event.kind() == Kind.FAULT)
                .filter(event -> !event.text().equals(TIMER_FIRES))
                .toList();
        if (steps.isEmpty()) {
            return "It failed before its first wait.";
        }
        // Gyre's own handlers, and the turns of a loop that spins, would push out the steps that matter.
        List<Event> telling = steps.stream()
                .filter(event -> event.source() != null || !event.text().equals(HANDLER_RUNS))
                .toList();
        return "Its last steps, in virtual time:\n" + String.join("\n", lastLines(telling.isEmpty() ? steps : telling));
    }

    static String millis(long nanos) {
        return BigDecimal.valueOf(nanos, 6).stripTrailingZeros().toPlainString() + " ms";
    }

    /** Hears that the events so far are no steps, but the start of the run. */
    void onBegun() {
        opening = events.size();
    }

    /** Says whether what is made in {@code step} may show in an event that is kept. */
    boolean mayKeepFrom(long step) {
        return step >= firstStep - MOST_STEPS && step <= firstStep + MOST_STEPS;
    }

    /** Gives the index of {@code event}, or no cause if it is not kept. */
    int add(long step, Event event) {
        boolean isLate = step > firstStep + MOST_STEPS;
        lostTheEnd |= isLate;
        if ((step < firstStep || isLate) && event.kind() != Kind.FAULT) {
            omitted++;
            return Event.NO_CAUSE;
        }
        events.add(event);
        return events.size() - 1;
    }

    void setOrigin(int index, SourceLine origin, boolean ofItsLane) {
        Event old = events.get(index);
        events.set(index, new Event(old.kind(), old.lane(), old.nanos(), old.text(), origin, old.cause()));
        if (ofItsLane) {
            lanes.set(old.lane(), new Lane(nameOf(old.lane()), origin, true));
        }
    }

    void end(int lane, long nanos, int cause) {
        ending = new Event(Kind.FAILURE, lane, nanos, "", null, cause);
    }

    void addFault(String sentence) {
        if (ending == null) {
            faults.add(sentence);
        }
    }

    void addTiming(String sentence) {
        timings.add(sentence);
    }

    int addTask(String name) {
        lanesOfTasks.set(lanes.size());
        return addLane(name);
    }

    /** Gives the lane of something other than a task. */
    int lane(String name) {
        return sharedLanes.computeIfAbsent(name, this::addLane);
    }

    int lastLane() {
        return events.isEmpty() ? 0 : events.get(events.size() - 1).lane();
    }

    String nameOf(int lane) {
        return lanes.get(lane).name();
    }

    private int addLane(String name) {
        lanes.add(new Lane(name, null, lanesOfTasks.get(lanes.size())));
        return lanes.size() - 1;
    }

    /** Steps in a row that read the same share one line, with the time of the first. */
    private Deque<String> lastLines(List<Event> steps) {
        Deque<String> lines = new ArrayDeque<>();
        int end = steps.size();
        while (end > 0 && lines.size() < LAST_STEPS) {
            String text = describe(steps.get(end - 1));
            int start = end - 1;
            while (start > 0 && describe(steps.get(start - 1)).equals(text)) {
                start--;
            }
            String times = end - start == 1 ? "" : " (" + (end - start) + " times)";
            lines.addFirst(
                    String.format(Locale.ROOT, "%12.3f ms  %s", steps.get(start).nanos() / 1e6, text + times));
            end = start;
        }
        return lines;
    }

    private String describe(Event event) {
        String subject = lanesOfTasks.get(event.lane()) ? nameOf(event.lane()) + ' ' : "";
        String place = event.source() == null || event.kind() == Kind.FAULT
                ? ""
                : (event.text().equals("resumes") ? " at " : ", from ") + event.source();
        return subject + event.text() + place;
    }
}
