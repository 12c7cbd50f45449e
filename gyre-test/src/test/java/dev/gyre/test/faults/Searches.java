package dev.gyre.test.faults;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.gyre.CheckedRunnable;
import dev.gyre.test.ScheduleFailure;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;

/** What the tests of faults share. */
final class Searches {
    private Searches() {}

    /** Gives every result that a search of {@code body} meets. */
    static <T> Set<T> outcomesOf(int schedules, Callable<T> body) {
        Set<T> outcomes = new HashSet<>();
        Simulation.explore(schedules, () -> outcomes.add(body.call()));
        return outcomes;
    }

    static ScheduleFailure failureOf(CheckedRunnable body) {
        return assertThrows(ScheduleFailure.class, () -> Simulation.explore(200, body));
    }

    /** Gives the entries of the shrunk schedule. */
    static String entriesOf(ScheduleFailure failure) {
        return failure.schedule().split(":", -1)[1];
    }

    /** Gives what the message says that the failure needs, with no line numbers. */
    static List<String> causesOf(ScheduleFailure failure) {
        return failure.getMessage()
                .lines()
                .filter(line -> line.startsWith("  - "))
                .map(line -> line.substring(4).replaceAll("\\.java:\\d+", ""))
                .toList();
    }

    static void pause() throws Exception {
        Simulation.latency(ofMillis(10)).await();
    }

    static boolean fails() {
        try {
            Simulation.mayFail(IOException::new);
            return false;
        } catch (IOException injected) {
            return true;
        }
    }
}
