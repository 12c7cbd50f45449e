package dev.gyre.test.internal.timeline;

import static dev.gyre.test.internal.timeline.Event.NO_CAUSE;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Takes out of a recording what would mislead. A step with no task and no line of the user's, such as the handler that
 * joins two promises, goes, and what it woke is put down to what caused it. A failure that no running task threw, such
 * as a stall, gets a lane of its own.
 */
final class Tidying {
    private Tidying() {}

    static Recording tidy(Recording run) {
        List<Lane> lanes = new ArrayList<>(run.lanes());
        List<Event> kept = new ArrayList<>();
        int[] standIns = new int[run.events().size()];
        BitSet running = new BitSet();
        for (int i = 0; i < standIns.length; i++) {
            Event event = run.events().get(i);
            int lane = event.lane();
            int cause = event.cause() >= 0 && event.cause() < i ? standIns[event.cause()] : NO_CAUSE;
            boolean ofTask = lanes.get(lane).isTask();
            if (event.kind() == Kind.STEP && !ofTask && event.source() == null) {
                standIns[i] = cause;
                continue;
            }
            if (event.kind() == Kind.FAILURE && !running.get(lane)) {
                lane = lanes.size();
                lanes.add(new Lane("the run", null, false));
            } else if (event.kind() != Kind.FAULT) {
                running.set(lane, ofTask && event.kind() == Kind.STEP);
            }
            standIns[i] = kept.size();
            kept.add(new Event(event.kind(), lane, event.nanos(), event.text(), event.source(), cause));
        }
        return new Recording(run.failure(), run.replay(), run.timings(), lanes, kept, run.omitted());
    }
}
