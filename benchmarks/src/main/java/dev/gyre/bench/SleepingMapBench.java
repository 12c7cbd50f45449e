package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import dev.gyre.stream.AsyncStream;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Maps items in order, with a body that waits a millisecond on its library's own timer. */
@OperationsPerInvocation(SleepingMapBench.ITEMS)
public class SleepingMapBench extends Timed {
    static final int ITEMS = 10_240;

    /** Reactor's default. */
    private static final int LIMIT = 256;

    private static final Duration WAIT = Duration.ofMillis(1);

    private final List<Integer> items = IntStream.range(0, Work.SMOKE ? 2 * LIMIT : ITEMS)
            .mapToObj(Work::value)
            .toList();
    private final long expected = WaitingMapBench.digest(items.stream());

    @Benchmark
    public long gyre() throws Exception {
        AsyncStream<Integer> stream = AsyncStream.from(items).map(LIMIT, item -> {
            Async.sleep(WAIT);
            return item;
        });
        long[] digest = {0};
        Async.run(() -> stream.forEach(item -> digest[0] = WaitingMapBench.fold(digest[0], item)));
        return Work.check(digest[0], expected);
    }

    @Benchmark
    public long reactor() {
        long[] digest = {0};
        Flux.fromIterable(items)
                .flatMapSequential(item -> Mono.delay(WAIT).map(tick -> item), LIMIT)
                .doOnNext(item -> digest[0] = WaitingMapBench.fold(digest[0], item))
                .blockLast();
        return Work.check(digest[0], expected);
    }
}
