package dev.gyre.test.core;

import static dev.gyre.test.core.VirtualTime.elapsed;
import static dev.gyre.test.core.VirtualTime.simulate;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.sync.Gate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How long a closing loop waits for clean-ups, and what becomes of those that take longer. */
@SuppressWarnings("CheckReturnValue")
class CloseTimeoutTest {
    private final List<String> events = new ArrayList<>();
    private final IOException failure = new IOException("the body failed");

    @Test
    void aCleanUpMayTakeAlmostFiveSeconds() {
        assertThat(reportsOfClosing(() -> cleansUp("slow", () -> Async.sleep(ofMillis(4999)))))
                .isEmpty();
        assertThat(events).containsExactly("slow at 4999");
    }

    @Test
    void oneThatTakesLongerIsReportedAndNeverResumes() {
        List<String> reports = reportsOfClosing(
                () -> cleansUp("slow", () -> Async.sleep(ofMillis(5001))).always(() -> note("given up")));
        assertThat(reports).singleElement().asString().contains("task \"slow\"", "never resume", "closeTimeout, 5 s");
        assertThat(events).containsExactly("given up at 5000");
    }

    @Test
    void theLimitIsOnTheWholeCleanUpAndNotOnEachOfItsWaits() {
        List<String> reports = reportsOfClosing(() -> cleansUp("endless", () -> {
                    while (true) {
                        Async.async(() -> Async.sleep(ofMillis(700))).await();
                    }
                })
                .always(() -> note("given up")));
        assertThat(reports).anyMatch(report -> report.contains("task \"endless\""));
        assertThat(events).containsExactly("given up at 5000");
    }

    @Test
    void tasksThatKeepEndingAreNotCutOff() {
        Gate gate = Gate.of(1);
        List<String> reports = reportsOfClosing(() -> {
            for (String name : List.of("a", "b", "c")) {
                cleansUp(name, () -> gate.run(() -> Async.sleep(ofSeconds(4))));
            }
        });
        assertThat(reports).isEmpty();
        assertThat(events).containsExactly("a at 4000", "b at 8000", "c at 12000");
    }

    @Test
    void norAreTheyWhenTheirCleanUpsHaveStartedMoreTasks() {
        List<String> reports = reportsOfClosing(() -> {
            cleansUp("a", () -> Async.sleep(ofSeconds(4)));
            cleansUp("b", () -> {
                Async.sleep(ofSeconds(1));
                Async.forEach(List.of(1, 2, 3), 3, item -> Async.sleep(ofSeconds(7)))
                        .await();
            });
        });
        assertThat(reports).isEmpty();
        assertThat(events).containsExactly("a at 4000", "b at 8000");
    }

    @Test
    void whatACleanUpLeavesBehindDoesNotHoldUpTheClose() {
        List<String> reports = reportsOfClosing(() ->
                cleansUp("quick", () -> EventLoop.current().delay(ofDays(1)).always(() -> note("cancelled"))));
        assertThat(reports).isEmpty();
        assertThat(events).containsExactly("quick at 0", "cancelled at 0");
    }

    @Test
    void otherWorkIsCancelledAtOnceWhileACleanUpGoesOn() {
        List<String> reports = reportsOfClosing(() -> {
            cleansUp("slow", () -> Async.sleep(ofSeconds(1)));
            EventLoop loop = EventLoop.current();
            loop.delay(ofMillis(500)).always(() -> loop.delay(ofMillis(500)).always(() -> note("timers")));
            Async.uncancellable(() -> {
                Async.async(() -> Async.sleep(ofMillis(500))).always(() -> note("earlier"));
            });
        });
        assertThat(reports).isEmpty();
        assertThat(events).containsExactlyInAnyOrder("timers at 0", "earlier at 0", "slow at 1000");
    }

    @Test
    void aCleanUpKeepsARepeatingTimerThatItAwaitsButDidNotStart() {
        List<String> reports = reportsOfClosing(() -> Async.async(() -> {
            Promise<Integer> beats = EventLoop.current().every(ofSeconds(1), 3, () -> 1);
            Async.uncancellable(() -> beats.await());
            note("done");
        }));
        assertThat(reports).isEmpty();
        assertThat(events).containsExactly("done at 3000");
    }

    @Test
    void aScopeStillUnwindsWhenOneOfItsTasksIsGivenUp() {
        List<String> reports = reportsOfClosing(() -> Async.async(() -> Async.scope(scope -> {
            scope.own(() -> {
                Async.sleep(ofSeconds(1));
                note("closed");
            });
            return scope.async("stuck", () -> Async.uncancellable(() -> Async.sleep(ofDays(1))));
        })));
        assertThat(reports).singleElement().asString().contains("task \"stuck\"");
        assertThat(events).containsExactly("closed at 6000");
    }

    @Test
    void aCleanUpWhoseOwnScopeIsGivenUpDoesNotGoOnAsIfThatHadFinished() {
        List<String> reports = reportsOfClosing(() ->
                cleansUp("outer", () -> Async.scope(scope -> scope.async("inner", () -> Async.sleep(ofDays(1))))));
        assertThat(reports).hasSize(2);
        assertThat(events).isEmpty();
    }

    @Test
    void theCallerOfRunIsReleasedFromACleanUpThatTakesTooLong() {
        assertThatThrownBy(() -> simulate(() -> {
                    EventLoop.current().close();
                    try {
                        Async.uncancellable(() -> Async.sleep(ofDays(1)));
                    } finally {
                        note("released");
                    }
                }))
                .hasStackTraceContaining("so its wait was cancelled");
        assertThat(events).containsExactly("released at 5000");
    }

    /** Runs {@code setUp} in a body that then fails, and gives the messages of what closing has reported. */
    private List<String> reportsOfClosing(CheckedRunnable setUp) {
        assertThatThrownBy(() -> simulate(() -> {
                    setUp.run();
                    EventLoop.current().idle().await();
                    throw failure;
                }))
                .isSameAs(failure);
        return Stream.of(failure.getSuppressed()).map(Throwable::getMessage).toList();
    }

    private Promise<Void> cleansUp(String name, CheckedRunnable cleanUp) {
        return Async.async(name, () -> {
            try {
                Async.sleep(ofDays(1));
            } finally {
                Async.uncancellable(cleanUp);
                note(name);
            }
        });
    }

    private void note(String event) {
        events.add(event + " at " + elapsed().toMillis());
    }
}
