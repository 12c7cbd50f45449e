package dev.gyre.test.internal.timeline;

import java.util.List;

/**
 * One failed run. The page bounds what it draws, so a recorder need only bound its own memory.
 *
 * @param failure what the run threw, as its type and message
 * @param replay the line of code that replays the run
 * @param events in the order in which they happened
 * @param omitted how many events the recorder left out
 */
public record Recording(String failure, String replay, List<Lane> lanes, List<Event> events, long omitted) {
    public Recording {
        lanes = List.copyOf(lanes);
        events = List.copyOf(events);
    }
}
