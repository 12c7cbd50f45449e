package dev.gyre.test.faults;

import static dev.gyre.test.Simulation.mayCancel;
import static dev.gyre.test.faults.Searches.pause;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.internal.run.Budget;
import dev.gyre.test.internal.run.Journal;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.timeline.Event;
import dev.gyre.test.internal.timeline.Recording;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the timeline is drawn from. */
@SuppressWarnings("CheckReturnValue")
class RecordingTest {
    private static Recording record(Course course, Journal journal, CheckedRunnable body) {
        return journal.recording(new Simulator(course, Budget.configured(), journal).failureOf(body), "replay");
    }

    private static List<String> eventsOf(Recording recording) {
        return recording.events().stream()
                .map(event -> event.nanos() / 1_000_000 + " " + event.kind() + " " + name(recording, event)
                        + (event.cause() == Event.NO_CAUSE
                                ? ""
                                : " <- " + name(recording, recording.events().get(event.cause()))))
                .toList();
    }

    private static String name(Recording recording, Event event) {
        return recording.lanes().get(event.lane()).name().replaceAll("task |\"", "") + ": " + event.text();
    }

    @Test
    void itHasEachWaitAndWhoEndedIt() {
        Recording recording = record(Course.defaultOrder(), Journal.ofRunOfUnknownLength(), () -> {
            Deferred<String> signal = Deferred.create();
            Promise<String> reader =
                    Async.async("reader", () -> signal.promise().await());
            Async.async("writer", () -> {
                pause();
                signal.resolve("go");
            });
            reader.await();
            Async.sleep(ofMillis(5));
            throw new IOException();
        });

        assertThat(eventsOf(recording))
                .containsExactly(
                        "0 STEP main: starts",
                        "0 WAIT main: waits for task \"reader\"",
                        "0 STEP reader: starts <- main: starts",
                        "0 WAIT reader: waits for a deferred",
                        "0 STEP writer: starts <- main: starts",
                        "0 WAIT writer: waits for a simulated latency",
                        "10 STEP outside work: a latency ends <- writer: starts",
                        "10 STEP writer: resumes <- outside work: a latency ends",
                        "10 END writer: returns",
                        "10 STEP reader: resumes <- writer: resumes",
                        "10 END reader: returns",
                        "10 STEP main: resumes <- reader: resumes",
                        "10 WAIT main: waits for a timer due in 5 ms",
                        "15 STEP timers: a timer fires",
                        "15 STEP main: resumes <- timers: a timer fires",
                        "15 FAILURE main: the run fails <- main: resumes");
        assertThat(recording.events())
                .filteredOn(event -> event.kind() == Event.Kind.WAIT || event.kind() == Event.Kind.FAILURE)
                .extracting(event -> event.source().fileName().replace(".java", ""))
                .containsExactly("RecordingTest", "RecordingTest", "Searches", "RecordingTest", "RecordingTest");
        assertThat(recording.lanes().get(1).origin().fileName()).isEqualTo("RecordingTest.java");
    }

    @Test
    void aCancelIsWhatWakesItsTask() {
        Recording recording = record(Course.replaying("v1:c1.1w1:536d"), Journal.ofRunOfUnknownLength(), () -> {
            mayCancel(Searches::pause);
            throw new IOException();
        });

        assertThat(eventsOf(recording))
                .anyMatch(event -> event.startsWith("5 FAULT main: is cancelled at Searches.java"))
                .anyMatch(event -> event.startsWith("5 STEP main: resumes <- main: is cancelled"));
    }

    @Test
    void aLongRunKeepsItsEndAndItsFaults() {
        Recording recording = record(Course.replaying("v1:f1:d1eb"), Journal.ofRunEndingAt(30_000), () -> {
            Searches.fails();
            EventLoop.current().every(Duration.ofNanos(1), 29_999, () -> {}).await();
            throw new IOException();
        });

        assertThat(recording.omitted()).isPositive();
        assertThat(recording.events().get(0).kind()).isEqualTo(Event.Kind.FAULT);
        assertThat(eventsOf(recording)).endsWith("0 FAILURE main: the run fails <- main: resumes");
    }
}
