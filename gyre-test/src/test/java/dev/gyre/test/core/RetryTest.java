package dev.gyre.test.core;

import static dev.gyre.test.core.VirtualTime.elapsed;
import static dev.gyre.test.core.VirtualTime.simulate;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RetryTest {
    private final List<Duration> attempts = new ArrayList<>();

    @Test
    void itGivesTheFirstResultAndWithoutBackoffWaitsNoTime() throws Exception {
        simulate(() -> assertThat(Async.retry(Retry.attempts(5), () -> attempts.size() < 2 ? fail() : "third"))
                .isEqualTo("third"));
        assertThat(attempts).containsExactly(Duration.ZERO, Duration.ZERO);
    }

    @Test
    void itThrowsTheLastFailureWithTheEarlierOnesSuppressedAndDoesNotWaitAfterIt() throws Exception {
        simulate(() -> {
            Throwable thrown = catchThrowable(
                    () -> Async.retry(Retry.attempts(3).backoff(ofSeconds(1), ofSeconds(1)), this::fail));
            assertThat(thrown).hasMessage("attempt 3");
            assertThat(thrown.getSuppressed())
                    .extracting(Throwable::getMessage)
                    .containsExactly("attempt 1", "attempt 2");
            assertThat(attempts).endsWith(elapsed());
        });
    }

    @Test
    void aTimeoutDuringAWaitShowsTheLastFailure() throws Exception {
        Retry patient = Retry.attempts(5).backoff(ofHours(1), ofHours(1));
        simulate(() -> assertThatThrownBy(() -> Async.timeout(ofSeconds(1), () -> Async.retry(patient, this::fail)))
                .isInstanceOf(TimeoutException.class)
                .hasRootCauseMessage("attempt 1"));
    }

    @Test
    void whatAnAttemptThrowsAsItUnwindsIsThrownAndNotRetried() throws Exception {
        simulate(() -> assertThatThrownBy(() -> Async.timeout(
                        ofSeconds(1),
                        () -> Async.retry(Retry.attempts(5), () -> {
                            assertThatThrownBy(() -> Async.sleep(ofHours(1))).isInstanceOf(CancellationException.class);
                            return fail();
                        })))
                .hasMessage("attempt 1"));
        assertThat(attempts).hasSize(1);
    }

    @Test
    void aPredicateThatThrowsDoesNotLoseTheFailure() throws Exception {
        Retry faulty = Retry.attempts(5)
                .when(failure -> failure.getCause().getMessage().contains("busy"));
        simulate(() -> {
            Throwable thrown = catchThrowable(() -> Async.retry(faulty, this::fail));
            assertThat(thrown).isInstanceOf(NullPointerException.class);
            assertThat(thrown.getSuppressed()).extracting(Throwable::getMessage).containsExactly("attempt 1");
        });
    }

    @Test
    void itKeepsABoundedNumberOfEarlierFailures() throws Exception {
        simulate(() -> assertThat(catchThrowable(() -> Async.retry(Retry.attempts(500), this::fail))
                        .getSuppressed())
                .hasSize(8));
        assertThat(attempts).hasSize(500);
    }

    @Test
    void waitsDoubleAreCappedAndAreThenJitteredToBetweenHalfAndAll() throws Exception {
        List<Duration> waits = waitsOf(Retry.attempts(300).backoff(ofSeconds(1), ofSeconds(10)));

        for (int i = 0; i < waits.size(); i++) {
            Duration full = ofSeconds(i < 4 ? 1 << i : 10);
            assertThat(waits.get(i)).isBetween(full.dividedBy(2), full);
        }
        assertThat(waits.subList(4, waits.size()))
                .anyMatch(wait -> wait.toMillis() < 5500)
                .anyMatch(wait -> wait.toMillis() > 9500);
    }

    @Test
    void aFirstWaitAboveTheCapIsCappedToo() throws Exception {
        assertThat(waitsOf(Retry.attempts(2).backoff(ofHours(1), ofSeconds(1))))
                .singleElement()
                .matches(wait -> wait.toMillis() <= 1000);
    }

    @Test
    void waitsKeepDoublingWhenThereIsNoCap() throws Exception {
        List<Duration> waits = waitsOf(Retry.attempts(31).backoff(ofSeconds(1), ChronoUnit.FOREVER.getDuration()));
        assertThat(waits.get(29)).isBetween(ofSeconds(1L << 28), ofSeconds(1L << 29));
    }

    @Test
    void whenChoosesWhatIsRetriedAndLeavesTheOriginalPolicyAsItWas() throws Exception {
        Retry any = Retry.attempts(4);
        Retry choosy =
                any.when(failure -> failure.getMessage().equals("attempt 1")).backoff(ofSeconds(1), ofSeconds(1));

        assertThat(waitsOf(choosy)).hasSize(1);
        assertThat(waitsOf(any)).containsExactly(Duration.ZERO, Duration.ZERO, Duration.ZERO);
    }

    static Stream<Throwable> neverRetried() {
        return Stream.of(new CancellationException(), new StackOverflowError());
    }

    @ParameterizedTest
    @MethodSource("neverRetried")
    void aCancellationOrAnErrorIsNeverRetried(Throwable thrown) throws Exception {
        simulate(() -> assertThatThrownBy(() -> Async.retry(Retry.attempts(3).when(any -> true), () -> {
                    attempts.add(elapsed());
                    return Promise.rejected(thrown).await();
                }))
                .isSameAs(thrown));
        assertThat(attempts).hasSize(1);
    }

    @Test
    void aTimeoutInsideIsRetried() throws Exception {
        simulate(() -> assertThatThrownBy(() -> Async.retry(Retry.attempts(3), () -> {
                    attempts.add(elapsed());
                    Async.timeout(ofSeconds(1), () -> Async.sleep(ofDays(1)));
                }))
                .isInstanceOf(TimeoutException.class));
        assertThat(attempts).containsExactly(ofSeconds(0), ofSeconds(1), ofSeconds(2));
    }

    @Test
    void aTimeoutOutsideEndsItInTheMiddleOfAWait() throws Exception {
        simulate(() -> {
            Retry patient = Retry.attempts(9).backoff(ofHours(1), ofHours(1));
            assertThatThrownBy(() -> Async.timeout(ofSeconds(5), () -> Async.retry(patient, this::fail)))
                    .isInstanceOf(TimeoutException.class);
            assertThat(elapsed()).isEqualTo(ofSeconds(5));
            assertThat(EventLoop.current().stats().timers()).isZero();
        });
        assertThat(attempts).hasSize(1);
    }

    @Test
    void aCancelledBodyThatWrapsItsCancellationIsNotRunAgain() throws Exception {
        CheckedRunnable wrapping = () -> {
            attempts.add(elapsed());
            throw new IOException(catchThrowable(() -> Async.sleep(ofDays(1))));
        };
        simulate(() -> assertThatThrownBy(
                        () -> Async.timeout(ofSeconds(1), () -> Async.retry(Retry.attempts(9), wrapping)))
                .isInstanceOf(TimeoutException.class));
        assertThat(attempts).hasSize(1);
    }

    private List<Duration> waitsOf(Retry policy) throws Exception {
        attempts.clear();
        simulate(() -> assertThatThrownBy(() -> Async.retry(policy, this::fail)).isInstanceOf(IOException.class));
        return IntStream.range(1, attempts.size())
                .mapToObj(i -> attempts.get(i).minus(attempts.get(i - 1)))
                .toList();
    }

    private String fail() throws IOException {
        attempts.add(elapsed());
        throw new IOException("attempt " + attempts.size());
    }
}
