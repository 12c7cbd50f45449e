package dev.gyre.test.core;

import static dev.gyre.test.core.VirtualTime.elapsed;
import static dev.gyre.test.core.VirtualTime.simulate;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.UnhandledRejectionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

@SuppressWarnings("CheckReturnValue")
class DrainTimingTest {
    private final List<String> events = new ArrayList<>();

    @Test
    void withNoOtherTaskItGivesTrueAtOnce() throws Exception {
        simulate(() -> {
            EventLoop.current().delay(ofDays(1));
            drain(ofSeconds(10));
        });
        assertThat(events).containsExactly("true at 0");
    }

    @Test
    void itWaitsForLiveWorkAndForWhatThatStarts() throws Exception {
        simulate(() -> {
            Async.async(() -> Async.sleep(ofSeconds(1)))
                    .thenAccept(none -> Async.async(() -> {
                        Async.sleep(ofSeconds(1));
                        Async.async(() -> Async.sleep(ofSeconds(1)));
                    }));
            drain(ofSeconds(10));
        });
        assertThat(events).containsExactly("true at 3000");
    }

    @Test
    void afterTheGraceItCancelsTheRestAndWaitsForTheirCleanUp() throws Exception {
        simulate(() -> {
            Async.async(() -> cleanUpFor(ofSeconds(4)));
            Async.async(() -> cleanUpFor(ofSeconds(8)));
            drain(ofSeconds(10));
        });
        assertThat(events).containsExactly("cleaned up at 14000", "cleaned up at 18000", "false at 18000");
    }

    @Test
    void itSparesTheTasksOfACleanUpAndCancelsOtherNewOnes() throws Exception {
        simulate(() -> {
            Async.async(() -> Async.uncancellable(() -> {
                Async.async(() -> Async.sleep(ofSeconds(2))).await();
                Async.async(() -> Async.sleep(ofSeconds(1))).await();
                note("cleaned up");
            }));
            Async.async(() -> Async.sleep(ofDays(1)))
                    .always(() -> Async.async(() -> Async.sleep(ofDays(1))).always(() -> note("restart cancelled")));
            drain(ofSeconds(1));
        });
        assertThat(events).containsExactly("restart cancelled at 1000", "cleaned up at 3000", "false at 3000");
    }

    @Test
    void aCleanUpThatOutlastsTheCloseTimeoutIsReportedAndItsScopeUnwinds() {
        assertThatThrownBy(() -> simulate(() -> {
                    Async.async(() -> Async.scope(scope -> {
                        scope.own(() -> note("closed"));
                        return scope.async("stuck", () -> cleanUpFor(ofDays(1)));
                    }));
                    EventLoop.current()
                            .drain(ofSeconds(1))
                            .thenAccept(all -> note("" + all))
                            .await();
                }))
                .isInstanceOf(UnhandledRejectionException.class)
                .hasStackTraceContaining("task \"stuck\"");
        assertThat(events).startsWith("closed at 6000");
    }

    @Test
    void neitherItsCallerNorAScopeAroundThatIsWaitedForOrCancelled() throws Exception {
        simulate(() -> Async.scope(scope -> {
            scope.async(() -> {
                Async.async(() -> Async.sleep(ofDays(1)));
                drain(ofSeconds(1));
            });
            Async.sleep(ofSeconds(2));
            note("went on");
            return null;
        }));
        assertThat(events).containsExactly("false at 1000", "went on at 2000");
    }

    @Test
    void ofTwoDrainsTheShorterGraceCancels() throws Exception {
        simulate(() -> {
            Async.async(() -> cleanUpFor(ofSeconds(1)));
            Promise<Boolean> patient = EventLoop.current().drain(ofDays(1));
            drain(ofSeconds(1));
            note("patient " + patient.await());
        });
        assertThat(events).containsExactly("cleaned up at 2000", "false at 2000", "patient true at 2000");
    }

    @Test
    void cancellingItLeavesTheTasksRunning() throws Exception {
        simulate(() -> {
            Promise<Void> task = Async.async(() -> Async.sleep(ofSeconds(3)));
            Promise<Boolean> drained = EventLoop.current().drain(ofSeconds(2));
            Async.sleep(ofSeconds(1));
            drained.cancel();
            task.await();
            note("finished");
        });
        assertThat(events).containsExactly("finished at 3000");
    }

    private void drain(Duration grace) throws Exception {
        note("" + EventLoop.current().drain(grace).await());
    }

    private void cleanUpFor(Duration time) throws Exception {
        try {
            Async.sleep(ofDays(1));
        } finally {
            Async.uncancellable(() -> Async.sleep(time));
            note("cleaned up");
        }
    }

    private void note(String event) {
        events.add(event + " at " + elapsed().toMillis());
    }
}
