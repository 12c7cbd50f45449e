package dev.gyre.test.stream;

import dev.gyre.stream.AsyncStream;
import dev.gyre.test.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;

/** Each operator, set up to give the items that it is given. */
enum Operator {
    NONE(stream -> stream),
    MAP(stream -> stream.map(Operator::slowly)),
    MAP_WITH_LIMIT(stream -> stream.map(3, Operator::slowly)),
    MAP_UNORDERED(stream -> stream.mapUnordered(3, Operator::slowly)),
    FLAT_MAP(stream -> stream.flatMap(item -> AsyncStream.<Integer>generate(out -> out.emit(slowly(item))))),
    FILTER(stream -> stream.filter(item -> slowly(item) >= 0)),
    TAKE_WHILE(stream -> stream.takeWhile(item -> slowly(item) >= 0)),
    TAKE(stream -> stream.take(Integer.MAX_VALUE)),
    BUFFER(stream -> stream.buffer(2)),
    BATCH(stream -> stream.batch(2, Duration.ofMillis(1)).flatMap(AsyncStream::from)),
    TIMEOUT(stream -> stream.timeout(Duration.ofHours(1))),
    MERGE(stream -> AsyncStream.merge(List.of(AsyncStream.<Integer>generate(out -> slowly(0)), stream)));

    @SuppressWarnings("ImmutableEnumChecker")
    private final UnaryOperator<AsyncStream<Integer>> stage;

    Operator(UnaryOperator<AsyncStream<Integer>> stage) {
        this.stage = stage;
    }

    AsyncStream<Integer> on(AsyncStream<Integer> stream) {
        return stage.apply(stream);
    }

    static int slowly(int item) {
        if (item % 3 != 1) {
            Simulation.latency(Duration.ofMillis(2)).join();
        }
        return item;
    }
}
