package dev.gyre.internal.event;

import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ManualHost;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class PromiseTimeoutTest {
    private static final Duration LIMIT = Duration.ofSeconds(2);

    private final ManualHost host = new ManualHost();
    private final List<Throwable> reports = new CopyOnWriteArrayList<>();
    private final EventLoop loop = EventLoop.builder().onUnhandled(reports::add).on(host);
    private final Deferred<String> source = loop.deferred();

    @AfterEach
    void noTimerOrFailureIsLeft() {
        host.runReady();
        int timers = loop.stats().timers();
        host.close(loop);
        assertThat(timers).isZero();
        assertThat(reports).isEmpty();
    }

    @Test
    void itRejectsOnTimeAndWithdrawsFromItsSource() {
        Promise<String> limited = source.promise().timeout(LIMIT);
        host.advance(LIMIT.minusNanos(1));
        assertThat(limited.state()).isEqualTo(PENDING);
        host.advance(Duration.ofNanos(1));
        assertThat(reasonOf(limited)).isInstanceOf(TimeoutException.class).hasMessageContaining("2 s");
        assertCancelled(source.promise());
    }

    @Test
    void aValueInTimePassesAndFreesTheTimer() throws Exception {
        Promise<String> limited = source.promise().timeout(LIMIT);
        host.runReady();
        assertThat(loop.stats().timers()).isOne();
        source.resolve("value");
        host.runReady();
        assertThat(limited.await()).isEqualTo("value");
    }

    @Test
    void aFailureInTimePassesAndFreesTheTimer() {
        IOException failure = new IOException();
        Promise<String> limited = source.promise().timeout(LIMIT);
        host.runReady();
        source.reject(failure);
        host.runReady();
        assertThat(reasonOf(limited)).isSameAs(failure);
    }

    @Test
    void cancellingItFreesTheTimerAndCancelsTheSource() {
        source.promise().timeout(LIMIT).cancel();
        host.runReady();
        assertCancelled(source.promise());
    }

    @Test
    void aSettledSourceBeatsALimitOfZeroOrLess() throws Exception {
        source.resolve("value");
        Promise<List<String>> both = Promise.all(
                source.promise().timeout(Duration.ZERO), source.promise().timeout(LIMIT.negated()));
        host.advance(LIMIT);
        assertThat(both.await()).containsExactly("value", "value");
    }

    @Test
    void theLongestDurationNeverExpires() {
        Promise<String> limited = source.promise().timeout(Duration.ofSeconds(Long.MAX_VALUE, 999_999_999));
        host.advance(Duration.ofDays(3_650));
        assertThat(limited.state()).isEqualTo(PENDING);
        limited.cancel();
    }

    @Test
    void aSourceThatIsDueAtTheSameInstantAndWasMadeFirstWins() throws Exception {
        Promise<String> limited = loop.delay(LIMIT).then(none -> "just in time").timeout(LIMIT);
        host.advance(LIMIT);
        assertThat(limited.await()).isEqualTo("just in time");
    }

    @Test
    void ofNestedLimitsTheShorterEndsAllAndFreesTheOther() {
        Promise<String> limited = source.promise().timeout(Duration.ofHours(1)).timeout(LIMIT);
        host.advance(LIMIT);
        assertThat(reasonOf(limited)).isInstanceOf(TimeoutException.class);
        assertCancelled(source.promise());
    }

    @Test
    void itRejectsOnTimeWhileItsTaskIsStillUnwinding() {
        Promise<String> task = loop.async("slow", () -> Async.uncancellable(source.promise()::await));
        Promise<String> limited = task.timeout(LIMIT);
        host.advance(LIMIT);
        assertThat(reasonOf(limited)).isInstanceOf(TimeoutException.class).hasMessageContaining("task \"slow\"");
        assertThat(task.state()).isEqualTo(PENDING);
        source.resolve("finished");
    }

    @Test
    void aTimeoutIsAFailureAndNotACancellation() {
        Deferred<String> adopter = loop.deferred();
        AtomicBoolean cancelled = new AtomicBoolean();
        adopter.onCancel(() -> cancelled.set(true));
        adopter.adopt(source.promise().timeout(LIMIT));
        adopter.promise().done();
        host.advance(LIMIT);
        assertThat(cancelled).isFalse();
        assertThat(reports).singleElement().isInstanceOf(TimeoutException.class);
        reports.clear();
    }
}
