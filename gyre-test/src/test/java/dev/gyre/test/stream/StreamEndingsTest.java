package dev.gyre.test.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedConsumer;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.stream.AsyncStream;
import dev.gyre.test.Simulation;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every operator, with the reader ending in every way at every item. Each schedule puts another operator after it. */
class StreamEndingsTest {
    private static final List<Operator> ALL = List.of(Operator.values());
    private static final int ITEMS = 4;
    private static final int SCHEDULES = Integer.getInteger("schedules", 6);

    private static final class Run {
        final Counter counter = new Counter();
        final List<Integer> seen = new ArrayList<>();
        final Operator first;
        final Operator second;
        final int point;

        Run(Operator first, int point) {
            this.first = first;
            this.second = ALL.get(EventLoop.current().random().nextInt(ALL.size()));
            this.point = point;
        }

        AsyncStream<Integer> through(AsyncStream<Integer> stream) {
            return second.on(first.on(stream));
        }

        AsyncStream<Integer> stream() {
            return through(counter.upTo(ITEMS));
        }

        void assertNothingIsLeft(int tasks) {
            assertThat(counter.open).as("producers that have not cleaned up").isZero();
            assertThat(EventLoop.current().stats().liveTasks()).isEqualTo(tasks);
            assertThat(EventLoop.current().stats().timers()).isZero();
        }

        void assertSeen(int count) {
            assertThat(seen).hasSize(count).doesNotHaveDuplicates();
            if (first != Operator.MAP_UNORDERED && second != Operator.MAP_UNORDERED) {
                assertThat(seen).isEqualTo(IntStream.range(0, count).boxed().toList());
            }
        }
    }

    private static void atEachPoint(Operator operator, CheckedConsumer<Run> check) {
        for (int each = 0; each < ITEMS; each++) {
            int point = each;
            Simulation.explore(SCHEDULES, () -> {
                Run run = new Run(operator, point);
                assertThat(catchThrowable(() -> check.accept(run)))
                        .as("%s, then %s, at %d", operator, run.second, point)
                        .doesNotThrowAnyException();
                run.assertNothingIsLeft(1);
            });
        }
    }

    @ParameterizedTest
    @EnumSource
    void aReaderThatStaysGetsEveryItem(Operator operator) {
        atEachPoint(operator, run -> {
            run.seen.addAll(run.through(run.counter.upTo(run.point * 3)).toList());

            run.assertSeen(run.point * 3);
        });
    }

    @ParameterizedTest
    @EnumSource
    void aReaderThatLeavesStopsAnEndlessProducer(Operator operator) {
        atEachPoint(operator, run -> {
            AsyncStream<Integer> endless = run.through(run.counter.upTo(Integer.MAX_VALUE));

            run.seen.addAll(endless.take(run.point).toList());
            run.assertSeen(run.point);
            run.assertNothingIsLeft(1);
            assertThat(endless.first()).isPresent();
        });
    }

    @ParameterizedTest
    @EnumSource
    void theReadersFailureIsThrownAsItIs(Operator operator) {
        atEachPoint(operator, run -> {
            IOException failure = new IOException("of the reader");

            Throwable thrown = catchThrowable(() -> run.stream().forEach(item -> {
                if (run.seen.size() == run.point) {
                    throw failure;
                }
                run.seen.add(Operator.slowly(item));
            }));

            assertThat(thrown).isSameAs(failure).hasNoSuppressedExceptions();
            run.assertSeen(run.point);
        });
    }

    @ParameterizedTest
    @EnumSource
    void aReaderThatIsCancelledAtAnItemGetsNoMore(Operator operator) {
        atEachPoint(operator, run -> {
            List<Promise<Void>> reader = new ArrayList<>();
            reader.add(Async.async(() -> {
                try {
                    run.stream().forEach(item -> {
                        if (run.seen.size() == run.point) {
                            reader.get(0).cancel();
                        }
                        run.seen.add(item);
                    });
                } finally {
                    run.assertNothingIsLeft(2);
                }
            }));

            assertThatThrownBy(reader.get(0)::await).isInstanceOf(CancellationException.class);
            run.assertSeen(run.point + 1);
        });
    }

    @ParameterizedTest
    @EnumSource
    void aTimeoutAtAnyMomentEndsItAll(Operator operator) {
        atEachPoint(operator, run -> {
            Duration limit = Duration.ofNanos(EventLoop.current().random().nextLong(1 + run.point * 4_000_000L));
            AsyncStream<Integer> endless = run.through(run.counter.upTo(Integer.MAX_VALUE));

            assertThatThrownBy(() -> Async.timeout(limit, () -> endless.forEach(n -> run.seen.add(Operator.slowly(n)))))
                    .isInstanceOf(TimeoutException.class);
            run.assertSeen(run.seen.size());
        });
    }

    @ParameterizedTest
    @EnumSource
    void theProducersFailureComesAfterItsItems(Operator operator) {
        atEachPoint(operator, run -> {
            IOException failure = new IOException("of the producer");
            AsyncStream<Integer> failing = run.through(run.counter.upTo(run.point, () -> {
                throw failure;
            }));

            assertThatThrownBy(() -> failing.forEach(item -> run.seen.add(Operator.slowly(item))))
                    .isSameAs(failure);
            run.assertSeen(run.point);
        });
    }

    @ParameterizedTest
    @EnumSource
    void aResourceThatWillNotCloseIsNeverLost(Operator operator) {
        atEachPoint(operator, run -> {
            IOException ofClose = new IOException("of close");
            IOException ofReader = new IOException("of the reader");
            AsyncStream<Integer> stream = run.through(AsyncStream.generate(out -> {
                try (Closeable unused = () -> {
                    throw ofClose;
                }) {
                    run.counter.upTo(Integer.MAX_VALUE).forEach(out::emit);
                }
            }));

            assertThatThrownBy(() -> stream.take(run.point + 1).toList()).isSameAs(ofClose);
            assertThatThrownBy(() -> stream.forEach(item -> {
                        throw ofReader;
                    }))
                    .isSameAs(ofReader);
            assertThat(ofReader.getSuppressed()).containsExactly(ofClose);
        });
    }

    @ParameterizedTest
    @EnumSource
    @SuppressWarnings("EmptyCatch")
    void aProducerThatSwallowsEveryExceptionIsStopped(Operator operator) {
        atEachPoint(operator, run -> {
            AsyncStream<Integer> stubborn = run.through(AsyncStream.generate(out -> {
                for (int item = 0; ; item++) {
                    try {
                        out.emit(item);
                    } catch (Exception swallowed) {
                    }
                }
            }));

            assertThatThrownBy(() -> stubborn.take(run.point + 1).toList())
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("went on after emit had thrown");
        });
    }
}
