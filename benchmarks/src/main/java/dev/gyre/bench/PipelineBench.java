package dev.gyre.bench;

import dev.gyre.Async;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.Work;
import dev.gyre.stream.AsyncStream;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import reactor.core.publisher.Flux;

/** Items go through a map, and a filter that drops half of them, to a reader that adds them up. Nothing waits. */
@OperationsPerInvocation(PipelineBench.ITEMS)
public class PipelineBench extends Timed {
    static final int ITEMS = 100_000;

    private final List<Integer> items =
            IntStream.range(0, ITEMS).mapToObj(Work::value).toList();
    private final long expected = Work.sum(items.stream()
            .map(PipelineBench::step)
            .filter(PipelineBench::isKept)
            .toList());

    @Benchmark
    public long gyre() throws Exception {
        return read(AsyncStream.from(items));
    }

    @Benchmark
    public long gyreGenerated() throws Exception {
        return read(AsyncStream.generate(out -> {
            for (Integer item : items) {
                out.emit(item);
            }
        }));
    }

    /** Unlike the two of Gyre's, this does not look for a cancel between items. */
    @Benchmark
    public long kotlin() {
        return Work.check(Flows.pipeline(items), expected);
    }

    /** Like Gyre's generator, this checks at each item that it may emit, and is not cancelled. */
    @Benchmark
    public long kotlinGenerated() {
        return Work.check(Flows.generatedPipeline(items), expected);
    }

    @Benchmark
    public long reactor() {
        long[] sum = {0};
        Flux.fromIterable(items)
                .map(PipelineBench::step)
                .filter(PipelineBench::isKept)
                .subscribe(item -> sum[0] += item);
        return Work.check(sum[0], expected);
    }

    static int step(int item) {
        return (item * 3) & 127;
    }

    static boolean isKept(int item) {
        return (item & 1) == 0;
    }

    private long read(AsyncStream<Integer> source) throws Exception {
        long[] sum = {0};
        Async.run(() -> {
            source.map(PipelineBench::step).filter(PipelineBench::isKept).forEach(item -> sum[0] += item);
        });
        return Work.check(sum[0], expected);
    }
}
