package dev.gyre.test;

import static dev.gyre.test.SimulationTest.now;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.UnhandledRejectionException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a search tells its user. */
class ExploreTest {
    private static final String HERE = ExploreTest.class.getName();

    static ScheduleFailure failureOf(CheckedRunnable body) {
        return assertThrows(ScheduleFailure.class, () -> Simulation.explore(200, body));
    }

    private static Stream<String> lastSteps(String message) {
        return message.lines()
                .dropWhile(line -> !line.startsWith("Its last steps"))
                .skip(1);
    }

    private static void query() throws Exception {
        Simulation.latency(ofSeconds(1)).then(done -> 1).await();
        Async.blocking(() -> 2).await();
    }

    private static void failsIfQuick() throws Exception {
        Async.async("reader", ExploreTest::query).await();
        Duration took = now();
        if (took.toMillis() < 20) {
            throw new IOException("took " + took);
        }
    }

    @Test
    void aFailureHasTheCauseTheSeedAndTheLineThatReplaysIt() {
        ScheduleFailure failure = failureOf(ExploreTest::failsIfQuick);
        assertThat(failure)
                .hasCauseInstanceOf(IOException.class)
                .hasMessageContaining("Replay it with Simulation.run(" + failure.seed() + "L, body)");
        assertThatThrownBy(() -> Simulation.run(failure.seed(), ExploreTest::failsIfQuick))
                .hasToString(failure.getCause().toString());
    }

    @Test
    void aFailureListsItsLastStepsByNameAndLine() {
        String steps = failureOf(ExploreTest::failsIfQuick).getMessage();
        assertThat(lastSteps(steps).map(line -> line.replaceAll(".* ms {2}|\\(ExploreTest.java:\\d+\\)$", "")))
                .containsExactly(
                        "task \"reader\" starts, from " + HERE + ".failsIfQuick",
                        "a latency ends, from " + HERE + ".query",
                        "a handler runs, from " + HERE + ".query",
                        "task \"reader\" resumes at " + HERE + ".query",
                        "a blocking call runs, from " + HERE + ".query",
                        "a blocking call returns",
                        "task \"reader\" resumes at " + HERE + ".query",
                        "task \"main\" resumes at " + HERE + ".failsIfQuick");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void theStepsOfALongRunEndAtItsFailureAndNotInItsClosing() {
        String message = failureOf(() -> {
                    Async.async("bystander", () -> Async.sleep(ofSeconds(9)));
                    for (int i = 0; i < 100; i++) {
                        EventLoop.current().idle().await();
                        Async.sleep(ofMillis(1));
                    }
                    throw new IOException("at last");
                })
                .getMessage();
        assertThat(lastSteps(message)).hasSize(24).allMatch(line -> line.contains("task \"main\" resumes"));
    }

    @Test
    void repeatsOfOneStepShareALine() {
        String message = failureOf(() -> {
                    Async.sleep(ofMillis(1));
                    for (int i = 0; i < 100; i++) {
                        EventLoop.current().idle().await();
                    }
                    throw new IOException("at last");
                })
                .getMessage();
        assertThat(lastSteps(message)).hasSize(2).last().asString().endsWith("(100 times)");
    }

    @Test
    void aFaultOutsideATaskHasASubject() {
        ScheduleFailure failure = failureOf(
                () -> Async.blocking(() -> Simulation.mayFail(IOException::new)).await());
        assertThat(lastSteps(failure.getMessage())).anyMatch(line -> line.contains("blocking call gets java.io"));
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLostFailureIsAFailedSchedule() {
        ScheduleFailure failure = failureOf(() -> Promise.rejected(new IOException("lost")));
        assertThat(failure).hasCauseInstanceOf(UnhandledRejectionException.class);
    }

    @Test
    void aBodyThatDoesNotRepeatIsPointedOutAndItsFirstFailureKept() {
        AtomicInteger runs = new AtomicInteger();
        ScheduleFailure failure = failureOf(() -> {
            Async.sleep(ofMillis(1));
            if (runs.incrementAndGet() == 3) {
                throw new IOException("third run");
            }
        });
        assertThat(failure.seed()).isEqualTo(3);
        assertThat(failure).hasRootCauseMessage("third run").hasMessageContaining("second run with this seed passed");
    }

    @Test
    void anInterruptEndsTheSearchAndIsKept() {
        ScheduleFailure failure = failureOf(() -> {
            Thread.currentThread().interrupt();
            Async.sleep(ofSeconds(1));
        });
        assertThat(Thread.interrupted()).isTrue();
        assertThat(failure).hasCauseInstanceOf(InterruptedException.class);
    }

    @Test
    void aSearchOfNoSchedulesIsRefused() {
        assertThatThrownBy(() -> Simulation.explore(0, () -> {}))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("1 or more");
    }
}
