package dev.gyre.test.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.sync.RateLimit;
import dev.gyre.test.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RateLimitTest {
    private static final Duration TEN_SECONDS = Duration.ofSeconds(10);

    private static long now() {
        return Duration.ofNanos(EventLoop.current().nanoTime()).toSeconds();
    }

    private static Promise<Long> startAfter(int seconds, RateLimit limit) {
        return Async.async(() -> {
            Async.sleep(Duration.ofSeconds(seconds));
            return limit.run(() -> now());
        });
    }

    @Test
    void theWindowSlides() throws Exception {
        Simulation.run(() -> {
            RateLimit limit = RateLimit.of(2, TEN_SECONDS);

            var starts = Async.map(
                    List.of(0, 9, 9, 9, 9, 50, 50),
                    second -> startAfter(second, limit).await());

            assertThat(starts.await()).containsExactly(0L, 9L, 10L, 19L, 20L, 50L, 50L);
        });
    }

    @Test
    void aCancelledWaiterUsesUpNothingAndASlowBodyHoldsUpNoOne() throws Exception {
        Simulation.run(() -> {
            RateLimit limit = RateLimit.of(1, TEN_SECONDS);
            Async.async(() -> limit.run(() -> Async.sleep(Duration.ofHours(1)))).done();
            var first = startAfter(1, limit);
            var second = startAfter(2, limit);
            var third = startAfter(3, limit);

            Async.sleep(Duration.ofSeconds(5));
            second.cancel();
            first.cancel();

            assertThat(third.await()).isEqualTo(10);
        });
    }

    @Test
    void inAnyScheduleStartsKeepTheRateAndTheOrderOfArrival() {
        Simulation.explore(100, () -> {
            Duration period = Duration.ofMillis(2);
            RateLimit limit = RateLimit.of(2, period);
            List<Integer> arrivals = new ArrayList<>();
            List<Integer> started = new ArrayList<>();
            List<Long> times = new ArrayList<>();

            Async.forEach(List.of(0, 1, 2, 3, 4, 5, 6, 7), 8, caller -> {
                        Trouble.dawdle();
                        arrivals.add(caller);
                        boolean ran = Trouble.inTime(() -> limit.run(() -> {
                            started.add(caller);
                            times.add(EventLoop.current().nanoTime());
                        }));
                        if (!ran) {
                            arrivals.removeIf(caller::equals);
                        }
                    })
                    .await();

            assertThat(started).isEqualTo(arrivals);
            for (int i = 2; i < times.size(); i++) {
                assertThat(times.get(i) - times.get(i - 2)).isGreaterThanOrEqualTo(period.toNanos());
            }
        });
    }

    @Test
    void misuseIsRefusedWithTheRemedy() throws Exception {
        RateLimit limit = RateLimit.of(1, TEN_SECONDS);

        assertThatThrownBy(() -> RateLimit.of(0, TEN_SECONDS)).hasMessageContaining("Pass 1 or more");
        assertThatThrownBy(() -> RateLimit.of(1, Duration.ZERO)).hasMessageContaining("Pass more than zero");
        assertThatThrownBy(() -> limit.run(() -> 1)).hasMessageContaining("RateLimit.run needs a task");
        Simulation.run(() -> {
            assertThatThrownBy(() -> limit.run(() -> EventLoop.current().idle()))
                    .hasMessageContaining("forgot to await");
        });
    }
}
