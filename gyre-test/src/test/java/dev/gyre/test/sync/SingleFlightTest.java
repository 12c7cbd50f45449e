package dev.gyre.test.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.sync.SingleFlight;
import dev.gyre.test.AsyncTest;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class SingleFlightTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private static final class Loads {
        final SingleFlight<String, Integer> flights = SingleFlight.create();
        final List<Integer> cancelled = new ArrayList<>();
        int begun;

        Promise<Integer> ask(String key) {
            return ask(key, this::load);
        }

        Promise<Integer> ask(String key, Callable<Integer> load) {
            return Async.async(() -> flights.run(key, load));
        }

        int load() throws Exception {
            int number = ++begun;
            try {
                Async.sleep(Duration.ofSeconds(10));
                return number;
            } catch (CancellationException stopped) {
                cancelled.add(number);
                Async.uncancellable(() -> Async.sleep(Duration.ofSeconds(3)));
                throw stopped;
            }
        }
    }

    @AsyncTest
    void callersOfAKeyShareOneLoadAndNothingIsRemembered() throws Exception {
        Loads loads = new Loads();

        assertThat(Promise.all(loads.ask("a"), loads.ask("b"), loads.ask("a")).await())
                .containsExactly(1, 2, 1);
        assertThat(loads.flights).hasToString("SingleFlight[0 loading]");
        assertThat(loads.ask("a").await()).isEqualTo(3);
    }

    @AsyncTest
    void everyCallerGetsTheVeryFailureEvenIfThatIsACancellation() {
        for (Exception failure : List.of(new IOException("down"), new CancellationException("of something else"))) {
            Loads loads = new Loads();
            var first = loads.ask("a", () -> {
                Async.sleep(SECOND);
                throw failure;
            });
            var second = loads.ask("a");

            assertThatThrownBy(first::await).isSameAs(failure);
            assertThatThrownBy(second::await).isSameAs(failure);
            assertThat(loads.begun).isZero();
        }
    }

    @AsyncTest
    void theLoadOutlivesItsFirstCaller() throws Exception {
        Loads loads = new Loads();
        var first = loads.ask("a");
        var second = loads.ask("a");
        Async.sleep(SECOND);

        first.cancel();

        assertThat(second.await()).isEqualTo(1);
        assertThat(loads.cancelled).isEmpty();
    }

    @AsyncTest
    void theLastToLeaveCancelsTheLoadWhoseEndLeavesTheNextAlone() throws Exception {
        Loads loads = new Loads();
        var only = loads.ask("a");
        Async.sleep(SECOND);

        only.cancel();
        Async.sleep(SECOND);
        var duringTheCleanUp = loads.ask("a");
        Async.sleep(Duration.ofSeconds(5));

        assertThat(Promise.all(duringTheCleanUp, loads.ask("a")).await()).containsExactly(2, 2);
        assertThat(loads.cancelled).containsExactly(1);
    }

    @Test
    void noCallerSuffersFromAnothersTimeout() {
        Simulation.explore(150, () -> {
            SingleFlight<String, Integer> flights = SingleFlight.create();
            Callable<Integer> load = () -> {
                Trouble.dawdle();
                return 7;
            };

            Async.forEach(List.of(0, 1, 2, 3), 4, caller -> {
                        Trouble.dawdle();
                        if (!Trouble.inTime(() -> flights.run("key", load))) {
                            assertThat(flights.run("key", load)).isEqualTo(7);
                        }
                    })
                    .await();

            assertThat(flights).hasToString("SingleFlight[0 loading]");
        });
    }

    @AsyncTest
    void misuseIsRefusedWithTheRemedy() {
        SingleFlight<String, Object> flights = SingleFlight.create();

        assertThatThrownBy(() -> flights.run("a", () -> flights.run("a", () -> 1)))
                .hasMessageContaining("wait for itself");
        assertThatThrownBy(() -> flights.run("a", () -> EventLoop.current().idle()))
                .hasMessageContaining("forgot to await");
        assertThatThrownBy(EventLoop.current().submit(() -> flights.run("a", () -> 1))::await)
                .hasMessageContaining("SingleFlight.run may suspend");
    }
}
