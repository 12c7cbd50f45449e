package dev.gyre.internal.event;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Connection;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The few facts about time that only the real clock can show. The rest are tested in simulated time, in gyre-test. */
@SuppressWarnings("CheckReturnValue")
class RealClockTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noTimerFiresEarly(boolean waitsInASelector) throws Exception {
        try (Connection connection = Connection.open()) {
            Async.run(() -> {
                if (waitsInASelector) {
                    EventLoop.current().readable(connection.near());
                }
                for (long nanos = 100_000; nanos < 3_000_000; nanos += 300_000) {
                    long start = System.nanoTime();
                    Async.sleep(Duration.ofNanos(nanos));
                    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(nanos);
                }
            });
        }
    }

    @Test
    void aTimerSetLateInALongTurnCountsFromWhenItWasSet() throws Exception {
        Async.run(() -> {
            Thread.sleep(30);
            long start = System.nanoTime();
            Async.sleep(Duration.ofMillis(20));
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(20));
        });
    }

    @Test
    void fiveTimersWithOneDelayFireInCreationOrder() {
        List<Integer> fired = new ArrayList<>();
        try (EventLoop loop = EventLoop.create()) {
            IntStream.range(0, 5).forEach(timer -> loop.schedule(MOMENT, () -> fired.add(timer)));
            loop.run();
        }
        assertThat(fired).containsExactly(0, 1, 2, 3, 4);
    }

    @Test
    void anEarlierTimerWakesALoopThatSleepsUntilALaterOne() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            loop.delay(ChronoUnit.FOREVER.getDuration());
            loop.delay(HOUR);
            loop.delay(MOMENT).await();
            assertThat(loop.schedule(MOMENT, () -> loop.stats().timers()).await())
                    .isEqualTo(2);
        }
    }

    @Test
    void aPeriodIsNotStretchedByTheTimeThatItsHandlerTakes() throws Exception {
        // Were the period counted from a handler's end, every wait would be a whole period. Load can lengthen some.
        long period = MILLISECONDS.toNanos(30);
        List<Long> waits = new ArrayList<>();
        AtomicLong lastEnd = new AtomicLong(System.nanoTime());
        Async.run(() -> EventLoop.current()
                .every(Duration.ofNanos(period), 12, () -> {
                    waits.add(System.nanoTime() - lastEnd.get());
                    Thread.sleep(20);
                    lastEnd.set(System.nanoTime());
                })
                .await());
        assertThat(Collections.min(waits)).isLessThan(period);
    }

    @Test
    void beatsThatWereMissedAreSkippedRatherThanRunInABurst() throws Exception {
        List<Long> beats = new ArrayList<>();
        long start = System.nanoTime();
        Async.run(() -> EventLoop.current()
                .every(Duration.ofMillis(10), 6, () -> {
                    beats.add(System.nanoTime() - start);
                    Thread.sleep(beats.size() == 1 ? 95 : 0);
                })
                .await());
        // The first beat ends after 105 ms, so the other five are due at 110 ms to 150 ms, or later.
        assertThat(Duration.ofNanos(beats.get(5))).isGreaterThanOrEqualTo(Duration.ofMillis(150));
    }

    @Test
    void workThatBeatItsTimeLimitWinsThoughTheLoopIsLateForBoth() throws Exception {
        String result = Async.run(() -> {
            Promise<String> work = EventLoop.current().schedule(MOMENT, () -> "in time");
            EventLoop.current().submit(() -> Thread.sleep(60));
            return Async.timeout(Duration.ofMillis(30), () -> work.await());
        });
        assertThat(result).isEqualTo("in time");
    }

    @Test
    void aTimeoutInterruptsABlockingCall() {
        assertThatThrownBy(() -> Async.run(() -> {
                    Promise<Void> call = Async.blocking(() -> Thread.sleep(HOUR.toMillis()));
                    assertThatThrownBy(() -> Async.timeout(MOMENT, () -> call.await()))
                            .isInstanceOf(TimeoutException.class);
                    call.await();
                }))
                .isInstanceOf(CancellationException.class);
    }
}
