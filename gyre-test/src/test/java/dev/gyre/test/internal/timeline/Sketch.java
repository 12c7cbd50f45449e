package dev.gyre.test.internal.timeline;

import static dev.gyre.test.internal.timeline.Event.NO_CAUSE;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Builds a recording event by event, for shapes of run that would be slow or awkward to simulate. */
final class Sketch {
    private final List<Lane> lanes = new ArrayList<>();
    private final List<Event> events = new ArrayList<>();
    private long now;

    /** A task is cancelled in a wait of 20 ms, at Client.java:41, and the task that it wakes fails. */
    static Recording cancelledRead() {
        Sketch run = new Sketch();
        int main = run.lane("main");
        int alice = run.lane("alice");
        int start = run.step(main, NO_CAUSE);
        run.waitAt(main, "test", 12);
        run.step(alice, start);
        run.waitAt(alice, "read", 41);
        run.pass(Duration.ofMillis(20));
        run.add(Kind.FAULT, alice, "is cancelled", line("read", 41), NO_CAUSE);
        run.step(alice, NO_CAUSE);
        run.step(main, run.end(alice));
        run.add(Kind.FAILURE, main, "fails", line("test", 13), NO_CAUSE);
        return run.failing("expected bob's cart");
    }

    /** Tasks wait from microseconds to hours. The one in the middle is cancelled, and the last wakes main to fail. */
    static Recording crowd(int tasks) {
        Sketch run = new Sketch();
        int main = run.lane("main");
        int start = run.step(main, NO_CAUSE);
        int latest = run.waitAt(main, "test", 12);
        for (int i = 1; i <= tasks; i++) {
            run.step(run.lane("worker " + i), start);
            run.waitAt(i, "fetch", 30);
        }
        for (int i = 1; i <= tasks; i++) {
            run.pass(Duration.ofNanos((long) Math.pow(10, 3 + 10.0 * i / tasks)));
            if (i == tasks / 2) {
                run.add(Kind.FAULT, i, "is cancelled", line("fetch", 30), NO_CAUSE);
            }
            run.step(i, NO_CAUSE);
            latest = run.end(i);
        }
        run.step(main, latest);
        run.add(Kind.FAILURE, main, "fails", line("test", 13), NO_CAUSE);
        return run.failing("a result is missing");
    }

    /** Two tasks wake each other, with one fault half way. */
    static Recording rally(int strokes) {
        Sketch run = new Sketch();
        run.lane("ping");
        run.lane("pong");
        int latest = NO_CAUSE;
        for (int i = 0; i < strokes; i++) {
            latest = run.step(i % 2, latest);
            if (i == strokes / 2) {
                run.add(Kind.FAULT, i % 2, "drops the ball", line("hit", 7), NO_CAUSE);
            }
            run.waitAt(i % 2, "hit", 8);
            run.pass(Duration.ofMillis(1));
        }
        run.step(0, latest);
        run.add(Kind.FAILURE, 0, "fails", line("hit", 9), NO_CAUSE);
        return run.failing("the score is wrong");
    }

    /** Events of any kind in any order, with causes that may be nonsense. */
    static Recording random(Random random) {
        Sketch run = new Sketch();
        int lanes = 1 + random.nextInt(20);
        for (int i = 0; i < lanes; i++) {
            run.lane("task " + i);
        }
        for (int left = random.nextInt(150); left >= 0; left--) {
            run.pass(Duration.ofNanos(random.nextBoolean() ? 0 : 1L << random.nextInt(50)));
            Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
            run.add(kind, random.nextInt(lanes), "does something", line("work", left), random.nextInt(-1, 200));
        }
        return run.failing("anything");
    }

    /** Has {@code text} in every place that takes a string. */
    static Recording saying(String text) {
        SourceLine source = new SourceLine(text, text, text, 1);
        List<Event> events = new ArrayList<>();
        for (Kind kind : Kind.values()) {
            events.add(new Event(kind, 0, 0, text, source, NO_CAUSE));
        }
        events.add(new Event(Kind.STEP, 1, 0, text, source, 0));
        Lane lane = new Lane(text, source);
        return new Recording(text + "\n" + text, text, List.of(lane, lane), events, 0);
    }

    int lane(String name) {
        lanes.add(new Lane(name, line("test", 10)));
        return lanes.size() - 1;
    }

    void pass(Duration time) {
        now += time.toNanos();
    }

    int step(int lane, int cause) {
        return add(Kind.STEP, lane, "runs", null, cause);
    }

    int waitAt(int lane, String method, int line) {
        return add(Kind.WAIT, lane, "waits", line(method, line), NO_CAUSE);
    }

    int end(int lane) {
        return add(Kind.END, lane, "ends", null, NO_CAUSE);
    }

    int add(Kind kind, int lane, String text, SourceLine source, int cause) {
        events.add(new Event(kind, lane, now, text, source, cause));
        return events.size() - 1;
    }

    Recording failing(String message) {
        return new Recording(message, "Simulation.replay(\"1\", body)", lanes, events, 0);
    }

    private static SourceLine line(String method, int line) {
        return new SourceLine("shop.Client", method, "Client.java", line);
    }
}
