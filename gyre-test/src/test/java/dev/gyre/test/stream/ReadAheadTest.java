package dev.gyre.test.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.AsyncStream;
import dev.gyre.test.AsyncTest;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** The stages that have tasks of their own: how far ahead they work, and when, in virtual seconds. */
class ReadAheadTest {
    private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

    private final IOException failure = new IOException("planted");

    private static int sleep(int seconds) {
        Async.sleep(Duration.ofSeconds(seconds));
        return seconds;
    }

    private static long now() {
        return Duration.ofNanos(EventLoop.current().nanoTime()).toSeconds();
    }

    /** Emits each number at that second. */
    private static AsyncStream<Integer> at(Integer... seconds) {
        return AsyncStream.from(List.of(seconds)).map(second -> {
            sleep((int) Math.max(0, second - now()));
            return second;
        });
    }

    private static List<String> timed(AsyncStream<?> stream) throws Exception {
        return stream.map(item -> item + "@" + now()).toList();
    }

    @Test
    void theReaderIsNotWokenForEachBodyThatEndsInOneTurn() throws Exception {
        List<Integer> ended = new ArrayList<>();
        List<Integer> endedAtDelivery = Simulation.run(() -> AsyncStream.from(List.of(1, 1, 1, 1, 1, 1))
                .map(6, seconds -> ended.add(sleep(seconds)))
                .map(added -> ended.size())
                .toList());

        assertThat(endedAtDelivery).hasSize(6).startsWith(1).endsWith(6, 6, 6, 6);
    }

    @Test
    void mapKeepsOrderAndAResultThatWaitsCountsAgainstTheLimit() throws Exception {
        Simulation.run(() -> assertThat(timed(AsyncStream.from(List.of(5, 1, 2)).map(2, ReadAheadTest::sleep)))
                .containsExactly("5@5", "1@5", "2@7"));
    }

    @Test
    void mapUnorderedGivesEachResultWhenItIsReady() throws Exception {
        Simulation.run(() -> assertThat(timed(AsyncStream.from(List.of(5, 1, 2)).mapUnordered(2, ReadAheadTest::sleep)))
                .containsExactly("1@1", "2@3", "5@5"));
    }

    @Test
    void aSlowReaderHoldsTheProducerToTheStatedCapacity() {
        Simulation.explore(20, () -> {
            Counter mapped = new Counter();
            Counter unordered = new Counter();
            Counter buffered = new Counter();
            Counter batched = new Counter();
            Counter merged = new Counter();

            readOneSlowly(mapped.upTo(99).map(4, Operator::slowly));
            readOneSlowly(unordered.upTo(99).mapUnordered(4, Operator::slowly));
            readOneSlowly(buffered.upTo(99).buffer(4));
            readOneSlowly(batched.upTo(99).batch(4, FOREVER));
            readOneSlowly(AsyncStream.merge(List.of(merged.upTo(99), merged.upTo(99))));

            assertThat(List.of(mapped.emitted, unordered.emitted, buffered.emitted, batched.emitted, merged.emitted))
                    .containsExactly(1 + 4, 1 + 4, 1 + 4, 4 + 4, 1 + 2);
        });
    }

    @Test
    void aFailingBodyCancelsTheOthersAndComesAfterTheResultsThatWereReady() throws Exception {
        Simulation.run(() -> {
            List<Integer> seen = new ArrayList<>();
            var stream = AsyncStream.from(List.of(1, 100, 2)).map(3, seconds -> {
                try {
                    sleep(seconds);
                } catch (CancellationException cancelled) {
                    return -1;
                }
                if (seconds == 2) {
                    throw failure;
                }
                return seconds;
            });

            assertThatThrownBy(() -> stream.forEach(item -> seen.add(item + sleep(10))))
                    .isSameAs(failure);
            assertThat(seen).containsExactly(11);
            assertThat(now()).isEqualTo(11);
        });
    }

    @AsyncTest
    void aFailureDuringTheCancelIsSuppressedInTheFirst() {
        IOException first = new IOException("first");
        IOException second = new IOException("second");
        var stream = AsyncStream.from(List.of(100, 1)).map(2, seconds -> {
            try {
                sleep(seconds);
            } catch (CancellationException cancelled) {
                throw second;
            }
            throw first;
        });

        assertThatThrownBy(stream::toList).isSameAs(first);
        assertThat(first.getSuppressed()).containsExactly(second);
    }

    @Test
    void aFailureThatTheReaderNeverReachesIsLogged() throws Exception {
        var stream = new Counter()
                .upTo(2, () -> {
                    throw failure;
                })
                .buffer(9);

        try (Warnings warnings = new Warnings()) {
            Simulation.run(() -> readOneSlowly(stream));

            assertThat(warnings.thrown).containsExactly(failure);
        }
    }

    @Test
    void mergeGivesItemsAsTheyComeAndItsFirstFailureCancelsTheRest() throws Exception {
        Simulation.run(() -> {
            var failing = AsyncStream.<Integer>generate(out -> {
                throw failure;
            });

            assertThat(timed(AsyncStream.merge(List.of(at(1, 4), at(2, 3)))))
                    .containsExactly("1@1", "2@2", "3@3", "4@4");
            assertThat(AsyncStream.merge(List.of()).toList()).isEmpty();
            assertThatThrownBy(AsyncStream.merge(List.of(at(100), failing))::toList)
                    .isSameAs(failure);
            assertThat(now()).isEqualTo(4);
        });
    }

    @AsyncTest
    void aBusyStreamCannotStarveAnotherInAMerge() throws Exception {
        var busy = AsyncStream.<String>generate(out -> {
            while (true) {
                out.emit("busy");
            }
        });

        assertThat(AsyncStream.merge(List.of(busy, AsyncStream.from(List.of("a", "b"))))
                        .take(4)
                        .toList())
                .contains("a", "b");
    }

    @Test
    void aBatchIsTimedFromItsFirstItemIsNeverEmptyAndIsFlushedAtTheEnd() throws Exception {
        Simulation.run(() -> assertThat(timed(at(1, 2, 3, 20, 24, 26, 40, 41).batch(3, Duration.ofSeconds(5))))
                .containsExactly("[1, 2, 3]@3", "[20, 24]@25", "[26]@31", "[40, 41]@41"));
    }

    @Test
    void aBatchAgesWhileTheReaderIsBusy() throws Exception {
        Simulation.run(() -> {
            List<String> log = new ArrayList<>();

            at(0, 6, 100).batch(3, Duration.ofSeconds(5)).forEach(batch -> {
                log.add(batch + "@" + now());
                sleep(4);
            });

            assertThat(log).containsExactly("[0]@5", "[6]@11", "[100]@100");
        });
    }

    @Test
    void aTimeoutCountsEachSilenceOfTheProducer() throws Exception {
        Simulation.run(() -> {
            List<Integer> seen = new ArrayList<>();

            assertThatThrownBy(() ->
                            at(4, 8, 12, 99).timeout(Duration.ofSeconds(5)).forEach(seen::add))
                    .isInstanceOf(TimeoutException.class)
                    .hasMessage("The stream gave no item for 5000 ms")
                    .hasCauseInstanceOf(CancellationException.class);
            assertThat(seen).containsExactly(4, 8, 12);
            assertThat(now()).isEqualTo(17);
        });
    }

    @AsyncTest
    void aTimeoutDoesNotCountTheReadersTime() throws Exception {
        var stream = AsyncStream.from(List.of(4, 4)).map(ReadAheadTest::sleep);

        assertThat(stream.timeout(Duration.ofSeconds(5))
                        .timeout(FOREVER)
                        .map(item -> sleep(100))
                        .toList())
                .containsExactly(100, 100);
    }

    private static void readOneSlowly(AsyncStream<?> stream) throws Exception {
        stream.take(1).forEach(item -> sleep(10));
    }
}
