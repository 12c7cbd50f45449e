package dev.gyre.test.faults;

import static dev.gyre.test.Simulation.always;
import static dev.gyre.test.Simulation.choose;
import static dev.gyre.test.Simulation.mayFail;
import static dev.gyre.test.faults.Searches.fails;
import static dev.gyre.test.faults.Searches.failureOf;
import static dev.gyre.test.faults.Searches.outcomesOf;
import static dev.gyre.test.faults.Searches.pause;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.time.Clock;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

@SuppressWarnings("CheckReturnValue")
class FailChooseAlwaysTest {
    @Test
    void withNoSeedOrNoSimulationNothingFailsAndThePickIsZero() throws Exception {
        assertThat(Simulation.<String>run(() -> fails() + " " + choose(9))).isEqualTo("false 0");
        assertThat(Async.<String>run(() -> fails() + " " + choose(9))).isEqualTo("false 0");
        assertThat(fails() + " " + choose(9)).isEqualTo("false 0");
    }

    @Test
    void aCallMayFailInAHandlerAndInBlockingCode() {
        assertThat(outcomesOf(
                        40,
                        () -> List.of(
                                Promise.resolved(1).then(one -> fails()).await(),
                                Async.blocking(Searches::fails).await(),
                                Async.offLoop(Searches::fails))))
                .contains(List.of(true, false, false), List.of(false, true, false), List.of(false, false, true));
    }

    @Test
    void someSchedulesAreAnOutageThatUsesUpRetries() {
        assertThat(outcomesOf(200, () -> {
                    int failures = 0;
                    while (fails()) {
                        failures++;
                    }
                    return failures;
                }))
                .contains(0, 1, 2)
                .anyMatch(failures -> failures > 10);
    }

    @Test
    void everyPickComesUp() {
        assertThat(outcomesOf(50, () -> choose(5))).containsExactlyInAnyOrder(0, 1, 2, 3, 4);
    }

    @Test
    void askingMovesNoTiming() throws Exception {
        for (long seed = 1; seed <= 10; seed++) {
            assertThat(Simulation.<Long>run(seed, () -> {
                        fails();
                        choose(9);
                        pause();
                        return EventLoop.current().nanoTime();
                    }))
                    .isEqualTo(Simulation.<Long>run(seed, () -> {
                        pause();
                        return EventLoop.current().nanoTime();
                    }));
        }
    }

    @Test
    void badArgumentsAreExplained() {
        assertThatThrownBy(() -> choose(0)).hasMessageContaining("Pass 1 or more");
        assertThat(failureOf(() -> mayFail(() -> (IOException) null))).hasMessageContaining("gave null");
        assertThatThrownBy(() -> always("kept", () -> true))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("outside a simulation");
    }

    @Test
    void aRuleThatIsBrokenForOneStepFailsTheRun() {
        int[] open = {0};
        assertBreaks(
                open,
                () -> Promise.resolved(1)
                        .then(one -> open[0]++)
                        .then(one -> open[0]--)
                        .await());
        assertBreaks(open, () -> {
            Async.async(() -> open[0]++);
            Async.async(() -> open[0]--).await();
        });
        assertBreaks(open, () -> {
            Async.blocking(() -> open[0]++);
            Async.blocking(() -> open[0]--).await();
        });
        assertBreaks(open, () -> open[0]++);
        assertBreaks(
                open,
                () -> Async.async(() -> {
                    pause();
                    open[0]++;
                }));
    }

    private static void assertBreaks(int[] open, CheckedRunnable body) {
        open[0] = 0;
        assertThatThrownBy(() -> Simulation.run(() -> {
                    always("none is open", () -> open[0] == 0);
                    body.run();
                }))
                .isInstanceOf(AssertionError.class)
                .hasMessage("The rule \"none is open\" is broken");
    }

    @Test
    void withinAStepItMayBeBrokenAndAfterAFailureItNoLongerCounts() {
        int[] open = {0};
        assertThatThrownBy(() -> Simulation.run(() -> {
                    always("none is open", () -> open[0] == 0);
                    Async.async(() -> {
                        try {
                            Async.sleep(ofDays(1));
                        } finally {
                            open[0]++;
                        }
                    });
                    open[0]++;
                    open[0]--;
                    pause();
                    throw new IOException("the real failure");
                }))
                .hasMessage("the real failure");
    }

    @Test
    void aRuleThatThrowsOrAwaitsIsExplained() {
        assertThatThrownBy(() -> Simulation.run(() -> always("waits", () -> {
                    Async.sleep(ofDays(1));
                    return true;
                })))
                .hasMessage("The rule \"waits\" could not be checked")
                .cause()
                .hasMessageContaining("A rule may only read state");
    }

    @Test
    void aCancelledBlockingCallLogsItsOwnFailureButNotAnInjectedOne() {
        assertThat(loggedByACancelledCall(() -> mayFail(IOException::new))).isEmpty();
        assertThat(loggedByACancelledCall(() -> {
                    throw new IOException("its own");
                }))
                .isNotEmpty();
    }

    private static List<String> loggedByACancelledCall(CheckedRunnable call) {
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger("dev.gyre");
        log.setFilter(entry -> !logged.add(entry.getMessage()));
        try {
            Simulation.explore(60, () -> {
                Promise<Void> called = Async.blocking(call);
                pause();
                called.cancel();
                Async.sleep(ofDays(1));
                called.ignore();
            });
        } finally {
            log.setFilter(null);
        }
        return logged;
    }

    @Test
    void theClockFollowsVirtualTimeInAnyZoneAndIsTheSystemsElsewhere() throws Exception {
        Simulation.run(() -> {
            Clock clock = EventLoop.current().clock();
            Clock east = clock.withZone(ZoneOffset.ofHours(2));
            assertThat(clock.instant()).isEqualTo("2000-01-01T00:00:00Z");
            Async.sleep(ofDays(31).plusNanos(1));
            assertThat(LocalDateTime.now(east)).isEqualTo("2000-02-01T02:00:00.000000001");
            assertThat(clock).isEqualTo(EventLoop.current().clock()).isNotEqualTo(east);
        });
        assertThat(Async.<Clock>run(() -> EventLoop.current().clock())).isEqualTo(Clock.systemUTC());
    }
}
