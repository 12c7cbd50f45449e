package dev.gyre.test.bugs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.gyre.test.ScheduleFailure;
import dev.gyre.test.Simulation;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReportedBugsTest {
    static ScheduleFailure failureOf(ReportedBug bug, int schedules) {
        return assertThrows(ScheduleFailure.class, () -> Simulation.explore(schedules, bug::run));
    }

    /** Gives the place of the failed schedule in its search. */
    static int numberOf(ScheduleFailure failure) {
        return Integer.parseInt(failure.getMessage().split(" ", 3)[1]);
    }

    @ParameterizedTest
    @EnumSource
    void theDefaultOrderHidesIt(ReportedBug bug) {
        assertThatCode(() -> Simulation.run(bug::run)).doesNotThrowAnyException();
    }

    @ParameterizedTest
    @EnumSource
    void itIsFoundWithin200SchedulesAndShrinksToAtMostTwoFaultsAsTheManualSays(ReportedBug bug) throws IOException {
        ScheduleFailure failure = failureOf(bug, 200);

        assertThat(failure.getCause()).hasMessageContaining(bug.symptom);
        assertThatThrownBy(() -> Simulation.run(failure.seed(), bug::run)).hasMessageContaining(bug.symptom);
        assertThatThrownBy(() -> Simulation.replay(failure.schedule(), bug::run))
                .hasMessageContaining(bug.symptom);
        List<Decision> shrunk = Script.parse(failure.schedule());
        long faults = shrunk.stream().filter(each -> each.kind().isFault()).count();
        assertThat(faults).isLessThanOrEqualTo(2);
        assertThat(Files.readString(Path.of("../docs/faults.md")))
                .contains("| " + bug.summary + " | [" + bug.report.project() + " " + bug.report.number() + "]("
                        + bug.report.address() + ") | " + numberOf(failure) + " | " + faults + " | "
                        + (shrunk.size() - faults) + " |");
    }

    @ParameterizedTest
    @EnumSource
    void itsMendedTwinPasses(ReportedBug bug) {
        assertThatCode(() -> Simulation.explore(200, bug::runMended)).doesNotThrowAnyException();
    }
}
