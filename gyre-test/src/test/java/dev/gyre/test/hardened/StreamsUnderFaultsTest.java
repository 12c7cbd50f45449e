package dev.gyre.test.hardened;

import static dev.gyre.test.Simulation.choose;
import static dev.gyre.test.Simulation.explore;
import static dev.gyre.test.Simulation.mayCancel;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.AsyncStream;
import dev.gyre.sync.AsyncQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Streams whose reader may be cancelled, and whose producer, bodies and reader may fail. */
@SuppressWarnings("CheckReturnValue")
class StreamsUnderFaultsTest {
    private static final List<Integer> ITEMS = List.of(0, 1, 2);

    @SuppressWarnings("ImmutableEnumChecker") // The stages capture nothing.
    enum Stage {
        MAP((stream, backend) -> stream.map(backend::call)),
        MAP_WITH_LIMIT((stream, backend) -> stream.map(2, backend::callAndCleanUp)),
        MAP_UNORDERED((stream, backend) -> stream.mapUnordered(2, backend::callAndCleanUp)),
        FLAT_MAP((stream, backend) ->
                stream.flatMap(item -> AsyncStream.<Integer>generate(out -> out.emit(backend.call(item))))),
        BUFFER((stream, backend) -> stream.buffer(2)),
        BATCH((stream, backend) -> stream.batch(2, ofMillis(5)).flatMap(AsyncStream::from)),
        TIMEOUT((stream, backend) -> stream.timeout(ofHours(1))),
        MERGE((stream, backend) ->
                AsyncStream.merge(List.of(AsyncStream.<Integer>generate(out -> backend.callAndCleanUp(0)), stream)));

        final BiFunction<AsyncStream<Integer>, Backend, AsyncStream<Integer>> on;

        Stage(BiFunction<AsyncStream<Integer>, Backend, AsyncStream<Integer>> on) {
            this.on = on;
        }
    }

    private static AsyncStream<Integer> source(Backend backend) {
        return AsyncStream.generate(out -> {
            backend.running++;
            try {
                for (int item : ITEMS) {
                    out.emit(backend.call(item));
                }
            } finally {
                Async.uncancellable(Backend::pause);
                backend.running--;
            }
        });
    }

    private static void read(List<Stage> stages) throws Exception {
        Backend backend = new Backend();
        AsyncStream<Integer> stream = source(backend);
        for (Stage stage : stages) {
            stream = stage.on.apply(stream, backend);
        }
        int wanted = ITEMS.size() + 1 - choose(ITEMS.size() + 1);
        AsyncStream<Integer> taken = stream.take(wanted);
        List<Integer> read = new ArrayList<>();

        boolean whole = Backend.completes(() -> taken.forEach(item -> {
            read.add(item);
            backend.call(item);
        }));

        assertThat(backend.running).as("producers and bodies").isZero();
        assertThat(EventLoop.current().stats().liveTasks()).isOne();
        assertThat(EventLoop.current().stats().timers()).isZero();
        assertThat(read).doesNotHaveDuplicates();
        if (!stages.contains(Stage.MAP_UNORDERED)) {
            assertThat(read).isEqualTo(ITEMS.subList(0, read.size()));
        }
        if (whole) {
            assertThat(read).hasSize(Math.min(wanted, ITEMS.size()));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aStageLeavesNothingRunningAndNeverPassesAPartOffAsTheWhole(Stage stage) {
        explore(60, () -> read(List.of(stage)));
    }

    @Test
    void norDoTwoInARow() {
        Stage[] all = Stage.values();
        explore(100, () -> read(List.of(all[choose(all.length)], all[choose(all.length)])));
    }

    @Test
    void aCancelledReaderOfAQueueDropsNoItem() {
        explore(60, () -> {
            AsyncQueue<Integer> queue = AsyncQueue.bounded(1);
            List<Integer> read = new ArrayList<>();
            Async.async(() -> {
                for (int item : ITEMS) {
                    Backend.pause();
                    queue.put(item);
                }
                queue.close();
            });

            mayCancel(() -> AsyncStream.from(queue).forEach(read::add));
            queue.forEach(read::add);

            assertThat(read).isEqualTo(ITEMS);
        });
    }

    @Test
    void aStreamThatIsReadThroughItsPublisherStopsWithItsReader() {
        explore(60, () -> {
            Backend backend = new Backend();
            List<Integer> read = new ArrayList<>();

            boolean whole = Backend.completes(
                    () -> AsyncStream.<Integer>from(source(backend).publisher()).forEach(read::add));
            int calls = backend.calls;
            Async.sleep(ofMillis(100));

            assertThat(read).isEqualTo(whole ? ITEMS : ITEMS.subList(0, read.size()));
            assertThat(backend.running).isZero();
            assertThat(backend.calls).isLessThanOrEqualTo(calls + 1);
        });
    }
}
