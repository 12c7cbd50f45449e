package dev.gyre.test.core;

import static dev.gyre.test.core.VirtualTime.elapsed;
import static dev.gyre.test.core.VirtualTime.simulate;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("CheckReturnValue")
class TimerTest {
    private final List<Object> fired = new ArrayList<>();

    @Test
    void aTimerFiresAtItsDeadlineAndNotANanosecondBefore() throws Exception {
        simulate(() -> {
            Promise<Duration> timer = EventLoop.current().schedule(ofDays(1), () -> elapsed());
            Async.sleep(ofDays(1).minusNanos(1));
            assertThat(timer.state()).isEqualTo(State.PENDING);
            assertThat(timer.await()).isEqualTo(ofDays(1));
        });
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void timersFireInDeadlineOrderAndTiesInCreationOrderWhicheverAreCancelled(long seed) throws Exception {
        record Timer(int seconds, int serial) {}
        Random random = new Random(seed);
        List<Timer> expected = new ArrayList<>();
        simulate(() -> {
            List<Promise<?>> toCancel = new ArrayList<>();
            for (int serial = 0; serial < 3000; serial++) {
                Timer timer = new Timer(random.nextInt(20), serial);
                Promise<?> promise = EventLoop.current().schedule(ofSeconds(timer.seconds()), () -> fired.add(timer));
                if (random.nextBoolean()) {
                    expected.add(timer);
                } else {
                    toCancel.add(promise);
                }
            }
            Collections.shuffle(toCancel, random);
            toCancel.forEach(Promise::cancel);
            Async.sleep(ofSeconds(20));
        });
        expected.sort(Comparator.comparingInt(Timer::seconds).thenComparingInt(Timer::serial));
        assertThat(fired).isEqualTo(expected);
    }

    @Test
    void tiesKeepCreationOrderAcrossKindsOfTimerAndTimesOfCreation() throws Exception {
        simulate(() -> {
            EventLoop loop = EventLoop.current();
            loop.delay(ofSeconds(2)).always(() -> fired.add("delay"));
            Async.sleep(ofSeconds(1));
            loop.every(ofSeconds(1), 1, () -> fired.add("every"));
            loop.deferred().promise().timeout(ofSeconds(1)).otherwise(late -> fired.add("timeout"));
            loop.schedule(ofSeconds(1), () -> fired.add("schedule"));
            Async.sleep(ofSeconds(1));
            fired.add("sleep");
        });
        assertThat(fired).containsExactly("delay", "every", "timeout", "schedule", "sleep");
    }

    @Test
    void aNegativeDelayIsZero() throws Exception {
        simulate(() -> {
            for (Duration delay : List.of(Duration.ZERO, ofSeconds(-1), ofSeconds(Long.MIN_VALUE))) {
                EventLoop.current().schedule(delay, () -> fired.add(delay.toSeconds()));
            }
            Async.sleep(ofDays(-1));
            assertThat(elapsed()).isZero();
        });
        assertThat(fired).containsExactly(0L, -1L, Long.MIN_VALUE);
    }

    @Test
    void aDelayTooLongToCountDoesNotWrapAround() throws Exception {
        simulate(() -> {
            EventLoop loop = EventLoop.current();
            Async.sleep(ofDays(1));
            for (Duration delay :
                    List.of(ChronoUnit.FOREVER.getDuration(), ofNanos(Long.MAX_VALUE), ofDays(365L * 292))) {
                loop.schedule(delay, () -> fired.add(delay));
                loop.every(delay, () -> fired.add(delay));
                loop.deferred().promise().timeout(delay).otherwise(TimeoutException.class, fired::add);
                Async.timeout(delay, () -> Async.sleep(ofDays(3650)));
            }
            assertThat(fired).isEmpty();
        });
    }

    @Test
    void aCancelledTimerIsFreedAtOnce() throws Exception {
        simulate(() -> {
            EventLoop loop = EventLoop.current();
            List<Promise<?>> timers = List.of(
                    loop.delay(ofHours(1)),
                    loop.schedule(ofHours(1), () -> 1).then(one -> one),
                    loop.every(ofHours(1), () -> 1));
            assertThat(loop.stats().timers()).isEqualTo(3);
            timers.forEach(Promise::cancel);
            assertThat(loop.stats().timers()).isZero();
        });
    }

    @Test
    void aTimerMayCancelAnotherThatIsDueAtTheSameTime() throws Exception {
        simulate(() -> {
            List<Promise<?>> later = new ArrayList<>();
            EventLoop.current().schedule(ofSeconds(1), () -> later.forEach(Promise::cancel));
            later.add(EventLoop.current().schedule(ofSeconds(1), () -> fired.add("cancelled")));
            Async.sleep(ofSeconds(2));
        });
        assertThat(fired).isEmpty();
    }

    @Test
    void whatAScheduledHandlerThrowsRejectsItsPromise() throws Exception {
        IOException failure = new IOException();
        simulate(() -> assertThatThrownBy(EventLoop.current().schedule(ofSeconds(1), () -> {
                    throw failure;
                })::await)
                .isSameAs(failure));
    }

    @Test
    void theSleepsOfALimitedForEachOverlapUpToTheLimit() throws Exception {
        simulate(() -> {
            Async.forEach(Collections.nCopies(10, ofHours(1)), 4, Async::sleep).await();
            assertThat(elapsed()).isEqualTo(ofHours(3));
        });
    }
}
