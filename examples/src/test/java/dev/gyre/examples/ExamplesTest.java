package dev.gyre.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

class ExamplesTest {
    static final List<String> FETCH_JSON = List.of("Ada reports to Brian");
    static final List<String> FETCH_SEVERAL = List.of(
            "/users/1: 200",
            "/nothing: 404",
            "[Ada, Brian, Chen, Dara, Emeka]",
            "{\"id\":3,\"name\":\"Chen\",\"manager\":4}");

    private static final String[] NO_ARGS = {};

    @Test
    void fetchJsonFollowsOneDocumentToTheNext() throws Exception {
        assertThat(Printed.by(() -> FetchJson.main(NO_ARGS))).isEqualTo(FETCH_JSON);
    }

    @Test
    void fetchSeveralKeepsInputOrder() throws Exception {
        assertThat(Printed.by(() -> FetchSeveral.main(NO_ARGS))).isEqualTo(FETCH_SEVERAL);
    }

    @Test
    void aDeferredIsSettledByACallbackAndATimeoutCallsItOff() throws Exception {
        assertThat(Printed.by(() -> Deferreds.main(NO_ARGS)))
                .containsExactly("tea is ready", "called off: bread is ready", "gave up on the bread");
    }

    @Test
    void failuresAreCaughtRecoveredRetriedOrReported() throws Exception {
        // The example's deliberate failure would look like a real one in the build's output.
        Logger log = Logger.getLogger("dev.gyre");
        log.setUseParentHandlers(false);
        try {
            assertThat(Printed.by(() -> Failures.main(NO_ARGS)))
                    .containsExactly(
                            "caught: a.txt is missing",
                            "recovered with a default",
                            "connected on attempt 3",
                            "never lost: java.io.IOException: forgotten.txt is missing");
        } finally {
            log.setUseParentHandlers(true);
        }
    }

    @Test
    void countdownsInterleave() throws Exception {
        assertThat(Printed.by(() -> Countdowns.main(NO_ARGS)))
                .containsExactly(
                        "red 3",
                        "blue 4",
                        "red 2",
                        "blue 3",
                        "red 1",
                        "blue 2",
                        "blue 1",
                        "[red has lifted off, blue has lifted off]");
    }

    @Test
    void aChainWaitsForItsNestedPromises() throws Exception {
        assertThat(Printed.by(() -> Chains.main(NO_ARGS)))
                .containsExactly(
                        "the chain is set up",
                        "found order 17",
                        "found customer of order 17",
                        "found address of customer of order 17",
                        "lookups are over",
                        "ship to address of customer of order 17");
    }

    @Test
    void progressArrivesInOrderBeforeTheResult() throws Exception {
        assertThat(Printed.by(() -> Progress.main(NO_ARGS)))
                .containsExactly("25%", "50%", "75%", "100%", "uploaded 4 parts");
    }

    @Test
    void aPeriodicTimerEndsByItsCountOrByCancel() throws Exception {
        assertThat(Printed.by(() -> PeriodicTimer.main(NO_ARGS)))
                .containsExactly(
                        "beat 1",
                        "beat 2",
                        "beat 3",
                        "fulfilled with 3",
                        "poll 1",
                        "poll 2",
                        "cancelled after 2 polls");
    }

    @Test
    void jdbcResultsAndExceptionsComeBackThroughOffLoopAndATimeoutStopsTheQuery() throws Exception {
        assertThat(Printed.by(() -> Jdbc.main(NO_ARGS)))
                .containsExactly(
                        "[Ada, Brian, Chen] spent [42, 5, 0]",
                        "a duplicate key is refused with SQL state 23505",
                        "the report was stopped in the database",
                        "0 connections are still in use");
    }
}
