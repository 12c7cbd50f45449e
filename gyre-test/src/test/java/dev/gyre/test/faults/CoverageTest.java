package dev.gyre.test.faults;

import static dev.gyre.test.Simulation.explore;
import static dev.gyre.test.Simulation.mayCancel;
import static dev.gyre.test.faults.Searches.fails;
import static dev.gyre.test.faults.Searches.outcomesOf;
import static dev.gyre.test.faults.Searches.pause;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.ScheduleFailure;
import dev.gyre.test.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which faults and seeds a search gets to, and how soon. */
class CoverageTest {
    private static final String NIGHTLY = "dev.gyre.test.nightly";

    @AfterEach
    void restoreTheSeeds() {
        System.clearProperty(NIGHTLY);
    }

    private static List<Integer> failuresAmong(int places) {
        return IntStream.range(0, places).filter(place -> fails()).boxed().toList();
    }

    private static List<List<Integer>> singles(int places) {
        return IntStream.range(0, places).mapToObj(List::of).toList();
    }

    private static long timeOfAPause() throws Exception {
        pause();
        return EventLoop.current().nanoTime();
    }

    @ParameterizedTest
    @ValueSource(strings = {"1:0", "1:999999999"})
    void eachOfKFailuresIsTriedAloneWithinFourThirdsOfKSchedules(String seeds) {
        System.setProperty(NIGHTLY, seeds);
        assertThat(outcomesOf(80, () -> failuresAmong(60))).containsAll(singles(60));
    }

    @Test
    void eachOfKAwaitsIsCancelledInThreeWaysWithinFourKSchedules() {
        Set<String> outcomes = outcomesOf(80, () -> {
            String[] outcome = {"none"};
            mayCancel(() -> {
                for (int place = 0; place < 20; place++) {
                    EventLoop loop = EventLoop.current();
                    long start = loop.nanoTime();
                    try {
                        Async.sleep(ofSeconds(2));
                    } catch (CancellationException cancelled) {
                        outcome[0] = place + " after " + Math.round((loop.nanoTime() - start) / 1e9);
                        throw cancelled;
                    }
                }
            });
            return outcome[0];
        });
        assertThat(outcomes).hasSize(20 * 3 + 1);
    }

    @Test
    void whereTasksRaceEachIsStillTriedAloneWithinThreeKSchedules() {
        assertThat(outcomesOf(3 * 30, () -> {
                    List<Integer> failed = new ArrayList<>();
                    Promise.all(IntStream.range(0, 6)
                                    .mapToObj(task -> Async.async(() -> {
                                        for (int call = 0; call < 5; call++) {
                                            pause();
                                            if (fails()) {
                                                failed.add(task * 5 + call);
                                            }
                                        }
                                    }))
                                    .toList())
                            .await();
                    return failed;
                }))
                .containsAll(singles(30));
    }

    @Test
    void thenEachPairIs() {
        assertThat(outcomesOf(200, () -> failuresAmong(10)))
                .filteredOn(failed -> failed.size() == 2)
                .hasSize(45);
    }

    @Test
    void aSearchThatIsTooShortForItsFaultsSaysHowLongItShouldBe() {
        List<String> warnings = new ArrayList<>();
        Logger log = Logger.getLogger("dev.gyre.test");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord entry) {
                warnings.add(entry.getMessage());
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        log.addHandler(handler);
        try {
            explore(40, () -> failuresAmong(30));
            explore(39, () -> failuresAmong(30));
        } finally {
            log.removeHandler(handler);
        }
        assertThat(warnings).singleElement().asString().contains("CoverageTest.", "39 schedules", "at least 40");
    }

    @Test
    void withNoFaultsTheSeedsAreOneToN() throws Exception {
        List<Long> explored = new ArrayList<>();
        explore(20, () -> explored.add(timeOfAPause()));
        for (int seed = 1; seed <= 20; seed++) {
            assertThat(explored.get(seed - 1)).isEqualTo(Simulation.<Long>run(seed, CoverageTest::timeOfAPause));
        }
    }

    @Test
    void theNightlyPropertyMultipliesTheSchedulesAndMovesTheSeeds() {
        Set<Long> usual = outcomesOf(30, () -> EventLoop.current().random().nextLong());
        System.setProperty(NIGHTLY, "3:7");
        Set<Long> moved = outcomesOf(10, () -> EventLoop.current().random().nextLong());
        assertThat(moved).hasSize(30).doesNotContainAnyElementsOf(usual);
        assertThat(outcomesOf(10, () -> EventLoop.current().random().nextLong()))
                .isEqualTo(moved);
        System.setProperty(NIGHTLY, "3");
        assertThat(outcomesOf(10, () -> EventLoop.current().random().nextLong()))
                .hasSize(30)
                .doesNotContainAnyElementsOf(usual)
                .doesNotContainAnyElementsOf(moved);
    }

    @Test
    void aNightlyFailureReplaysWithoutTheProperty() {
        System.setProperty(NIGHTLY, "2");
        ScheduleFailure failure =
                Searches.failureOf(() -> assertThat(failuresAmong(9)).isNotEqualTo(List.of(3, 7)));
        System.clearProperty(NIGHTLY);
        assertThatThrownBy(() -> Simulation.run(
                        failure.seed(), () -> assertThat(failuresAmong(9)).isNotEqualTo(List.of(3, 7))))
                .isInstanceOf(AssertionError.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "true", "0", "-2", "1.5", "5:", "5:x", "9999999", "5:9999999999"})
    void aBadNightlyValueIsExplained(String value) {
        System.setProperty(NIGHTLY, value);
        assertThatThrownBy(() -> explore(1, () -> {}))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(NIGHTLY + " is \"" + value + "\"", "such as 50");
    }
}
