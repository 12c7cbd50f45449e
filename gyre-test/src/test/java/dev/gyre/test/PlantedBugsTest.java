package dev.gyre.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.EventLoop;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlantedBugsTest {

    @ParameterizedTest
    @EnumSource
    void theDefaultOrderHidesIt(PlantedBug bug) {
        assertThatCode(() -> Simulation.run(() -> bug.run(false))).doesNotThrowAnyException();
    }

    @ParameterizedTest
    @EnumSource
    void exploreFindsItWithin200SchedulesAndItsSeedReplaysIt(PlantedBug bug) {
        ScheduleFailure failure = ExploreTest.failureOf(() -> bug.run(false));
        assertThat(failure.getCause()).hasMessageContaining(bug.symptom);
        assertThat(failure).hasMessageContaining("Its last steps");
        assertThatThrownBy(() -> Simulation.run(failure.seed(), () -> bug.run(false)))
                .hasMessageContaining(bug.symptom);
    }

    @Test
    void theSeedsThatFindThemAreTheSameInEveryMode() {
        List<Long> seeds = Arrays.stream(PlantedBug.values())
                .map(bug -> ExploreTest.failureOf(() -> bug.run(false)).seed())
                .toList();
        assertThat(seeds).containsExactly(1L, 6L, 8L, 3L, 6L, 9L, 17L, 2L, 4L, 8L);
    }

    @ParameterizedTest
    @EnumSource
    void itsMendedTwinPassesEverySchedule(PlantedBug bug) throws Exception {
        // A seed is the same schedule in every mode, so the slower ones run only a sample.
        boolean carried = Simulation.run(() -> EventLoop.current().dump()).contains("mode carried");
        int schedules = Integer.getInteger("dev.gyre.test.twinSchedules", carried ? 10_000 : 2_000);
        assertThatCode(() -> Simulation.explore(schedules, () -> bug.run(true))).doesNotThrowAnyException();
    }
}
