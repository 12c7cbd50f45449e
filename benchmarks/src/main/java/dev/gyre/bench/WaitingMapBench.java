package dev.gyre.bench;

import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.bench.support.Loops;
import dev.gyre.bench.support.Timed;
import dev.gyre.bench.support.VirtualThreads;
import dev.gyre.bench.support.Work;
import dev.gyre.netty.NettyHost;
import dev.gyre.stream.AsyncStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Maps items, 16 at a time and in order, with a body that waits. The wait is the same for all: a callback on a Netty
 * loop, after that loop's next look at its sockets, which is how a reply arrives. All but the JDK run on that loop.
 */
@OperationsPerInvocation(WaitingMapBench.ITEMS)
public class WaitingMapBench extends Timed {
    static final int ITEMS = 10_000;
    static final int LIMIT = 16;

    private final List<Integer> items = IntStream.range(0, Work.SMOKE ? 10 * LIMIT : ITEMS)
            .mapToObj(Work::value)
            .toList();
    private final long expected = digest(items.stream());

    /** The JDK's {@code Gatherers.mapConcurrent}, which Java 17 cannot name. */
    public interface MapConcurrent {
        Stream<Integer> map(List<Integer> items, int limit, Function<Integer, Integer> body);
    }

    @State(Scope.Thread)
    public static class Replies extends Loops.Netty implements Executor {
        /** A task that is merely queued would run before the loop looks at its sockets, and a due timer runs after. */
        @Override
        public void execute(Runnable reply) {
            var unused = loop.schedule(reply, 0, TimeUnit.NANOSECONDS);
        }
    }

    @State(Scope.Thread)
    public static class Jdk extends VirtualThreads {
        final MapConcurrent gatherer;

        public Jdk() {
            try {
                gatherer = Class.forName("dev.gyre.bench.java25.Gathering")
                        .asSubclass(MapConcurrent.class)
                        .getConstructor()
                        .newInstance();
            } catch (ReflectiveOperationException missing) {
                throw new IllegalStateException("src/main/java25 is not compiled. Build with ./bench.", missing);
            }
        }
    }

    @Benchmark
    public long gyre(Replies replies) throws Exception {
        EventLoop loop = NettyHost.loopOf(replies.loop);
        AsyncStream<Integer> stream = AsyncStream.from(items).map(LIMIT, item -> {
            Deferred<Integer> reply = loop.deferred();
            replies.execute(() -> reply.resolve(item));
            return reply.promise().await();
        });
        long[] digest = {0};
        loop.async(() -> stream.forEach(item -> digest[0] = fold(digest[0], item)))
                .await();
        return Work.check(digest[0], expected);
    }

    @Benchmark
    public long reactor(Replies replies) {
        long[] digest = {0};
        Flux.fromIterable(items)
                .flatMapSequential(
                        item -> Mono.<Integer>create(reply -> replies.execute(() -> reply.success(item))), LIMIT)
                .doOnNext(item -> digest[0] = fold(digest[0], item))
                .subscribeOn(Schedulers.fromExecutor(replies.loop), false)
                .blockLast();
        return Work.check(digest[0], expected);
    }

    @Benchmark
    public long kotlin(Replies replies) {
        return Work.check(Flows.mapWaiting(items, LIMIT, replies.loop, replies), expected);
    }

    @Benchmark
    public long mapConcurrent(Replies replies, Jdk jdk) throws Exception {
        Stream<Integer> stream = jdk.gatherer.map(
                items,
                LIMIT,
                item -> CompletableFuture.supplyAsync(() -> item, replies).join());
        return Work.check(jdk.executor.submit(() -> digest(stream)).get(), expected);
    }

    /** Depends on the order, as a sum would not. */
    static long fold(long digest, int item) {
        return digest * 31 + item;
    }

    static long digest(Stream<Integer> items) {
        return items.mapToLong(item -> item).reduce(0, (digest, item) -> fold(digest, (int) item));
    }
}
