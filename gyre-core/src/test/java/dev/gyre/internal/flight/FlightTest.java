package dev.gyre.internal.flight;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlightTest {
    private static final Duration LONG = Duration.ofMillis(15);

    @TempDir
    private Path folder;

    static final class RunsATask {
        public static void main(String[] args) throws Exception {
            System.out.println("result " + Async.run(() -> Async.async(() -> 42).await()));
        }
    }

    @Test
    void aTaskIsRecordedWithItsNameAndHowItEnded() throws Exception {
        List<RecordedEvent> events = recorded("dev.gyre.Task", () -> {
            Promise<Void> sleeper = Async.async("sleeper", () -> Async.sleep(HOUR));
            Async.async("quick", () -> 1).await();
            failureOf(Async.async(
                    "broken", () -> Promise.rejected(new IOException()).await()));
            sleeper.cancel();
        });

        assertThat(events)
                .map(event -> event.getString("task") + " " + event.getString("outcome"))
                .containsExactlyInAnyOrder(
                        "task \"quick\" returned",
                        "task \"broken\" failed",
                        "task \"sleeper\" cancelled",
                        "task \"main\" returned");
    }

    @Test
    void aStepThatHoldsTheLoopIsRecordedWhoeverTakesIt() throws Exception {
        List<RecordedEvent> events = recorded("dev.gyre.LongStep", () -> {
            Thread.sleep(LONG.toMillis());
            Async.async("hog", () -> Thread.sleep(LONG.toMillis())).await();
            EventLoop.current().submit(() -> Thread.sleep(LONG.toMillis())).await();
        });

        assertThat(events).map(event -> event.getString("step")).contains("task \"main\"", "task \"hog\"", "a handler");
        assertThat(events).allMatch(event -> event.getDuration().toMillis() >= 9, "is over the threshold");
    }

    @Test
    void anUnhandledFailureIsRecordedAndCounted() throws Exception {
        List<RecordedEvent> events = recorded("dev.gyre.UnhandledFailure", () -> {
            Promise.rejected(new IOException("disk full")).done();
            nextTurn();
            assertThat(EventLoop.current().unhandledFailures()).isOne();
        });

        assertThat(events).singleElement().satisfies(event -> {
            assertThat(event.getClass("type").getName()).isEqualTo("java.io.IOException");
            assertThat(event.getString("message")).isEqualTo("disk full");
            assertThat(event.getString("thrownAt")).contains("FlightTest.java");
        });
    }

    @Test
    void withNoRecordingTheEventsAreNotEvenLoaded() throws Exception {
        assertThat(ChildJvm.of(RunsATask.class)
                        .option("-verbose:class")
                        .run()
                        .assertSucceeded()
                        .out())
                .contains("result 42", "dev.gyre.internal.flight.Flight ")
                .doesNotContain("dev.gyre.internal.flight.Events");
    }

    @Test
    void aJvmWithoutTheRecordersModuleRunsTasks() throws Exception {
        assertThat(ChildJvm.of(RunsATask.class)
                        .option("--limit-modules=java.base")
                        .run()
                        .assertSucceeded()
                        .out())
                .contains("result 42");
    }

    private List<RecordedEvent> recorded(String type, CheckedRunnable body) throws Exception {
        Path file = folder.resolve("events.jfr");
        try (Recording recording = new Recording()) {
            recording.start();
            EventLoop.builder().name("recorded").onUnhandled(failure -> {}).run(body);
            recording.stop();
            recording.dump(file);
        }
        return RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.getEventType().getName().equals(type))
                .filter(event -> event.getString("loop").equals("loop \"recorded\""))
                .toList();
    }
}
