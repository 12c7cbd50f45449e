package dev.gyre.test.bugs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.gyre.test.ScheduleFailure;
import dev.gyre.test.Simulation;
import dev.gyre.test.internal.schedule.Script;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The parts of the proof that are too slow for every build. */
class ReportedBugsCheck {
    private static final String NIGHTLY = "dev.gyre.test.nightly";
    private static final int BATCHES = 50;

    /** The figure in docs/testing.md. */
    private static final int SLOWEST_FIND = 98;

    @AfterEach
    void restoreTheSeeds() {
        System.clearProperty(NIGHTLY);
    }

    @ParameterizedTest
    @EnumSource
    void itsMendedTwinPassesTenThousandSchedules(ReportedBug bug) {
        assertThatCode(() -> Simulation.explore(10_000, bug::runMended)).doesNotThrowAnyException();
    }

    /** The first batch of seeds might have been lucky. */
    @ParameterizedTest
    @EnumSource
    void otherSeedsFindItAndShrinkItToo(ReportedBug bug) {
        int[] numbers = new int[BATCHES];
        int longest = 0;
        for (int batch = 1; batch <= BATCHES; batch++) {
            System.setProperty(NIGHTLY, "1:" + batch);
            ScheduleFailure failure = ReportedBugsTest.failureOf(bug, 200);
            assertThat(failure.getCause()).hasMessageContaining(bug.symptom);
            assertThat(Script.parse(failure.schedule()))
                    .filteredOn(decision -> decision.kind().isFault())
                    .hasSizeLessThanOrEqualTo(2);
            numbers[batch - 1] = ReportedBugsTest.numberOf(failure);
            longest = Math.max(longest, Script.parse(failure.schedule()).size());
        }
        Arrays.sort(numbers);
        System.out.printf(
                "%-22s found at: median %3d, worst %3d; longest schedule: %d entries%n",
                bug, numbers[BATCHES / 2], numbers[BATCHES - 1], longest);
        assertThat(numbers[BATCHES - 1]).isLessThanOrEqualTo(SLOWEST_FIND);
    }
}
