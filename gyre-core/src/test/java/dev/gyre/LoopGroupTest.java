package dev.gyre;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LoopGroupTest {
    @AutoClose
    private final LoopGroup group = EventLoop.builder().name("orders").startGroup(3);

    @Test
    void nextGivesEachLoopInTurnAndTheirNamesAreNumbered() {
        assertThat(Stream.generate(group::next).limit(4).map(EventLoop::toString))
                .containsExactly("loop \"orders-1\"", "loop \"orders-2\"", "loop \"orders-3\"", "loop \"orders-1\"");
    }

    @Test
    void stateThatIsReachedByKeyNeedsNoLock() throws Exception {
        try (LoopGroup loops = LoopGroup.start(Runtime.getRuntime().availableProcessors())) {
            Map<EventLoop, Map<String, Integer>> visits = new HashMap<>();
            loops.loops().forEach(loop -> visits.put(loop, new HashMap<>()));
            List<Promise<Integer>> counts = new ArrayList<>();
            for (int i = 0; i < 100; i++) {
                String user = "user " + i % 10;
                EventLoop loop = loops.forKey(user);
                counts.add(loop.async(() -> visits.get(loop).merge(user, 1, Integer::sum)));
            }
            assertThat(Promise.all(counts).await().subList(90, 100)).containsOnly(10);
        }
    }

    @Test
    void keysThatShareAFactorWithTheNumberOfLoopsAreSpread() {
        assertThat(IntStream.range(0, 300)
                        .mapToObj(i -> group.forKey(i * 3))
                        .collect(groupingBy(loop -> loop, counting())))
                .hasSize(3)
                .allSatisfy((loop, keys) -> assertThat(keys).isGreaterThan(70));
    }

    @Test
    void aGroupOfNoLoopsIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> LoopGroup.start(0))
                .withMessageContaining("1 or more");
    }

    @Test
    void aDrainWaitsForTasksThatLiveWorkSendsToLoopsWhichHadRunDry() throws Exception {
        Deferred<Void> go = Deferred.create();
        AtomicInteger hops = new AtomicInteger();
        group.next()
                .async(() -> {
                    go.promise().await();
                    hop(hops);
                })
                .done();

        Promise<Boolean> drained = group.drain(HOUR);
        assertThat(failureOf(group.next().async(() -> 1))).isInstanceOf(RejectedExecutionException.class);
        assertThat(failureOf(Async.async(() -> group.next().async(() -> 1).await())))
                .isInstanceOf(RejectedExecutionException.class);
        go.resolve(null);

        assertThat(drained.await()).isTrue();
        assertThat(hops).hasValue(10);
    }

    @Test
    void aDrainCancelsWhatOutlastsItsGrace() throws Exception {
        Promise<Void> endless = group.next().async(() -> Async.sleep(HOUR));

        assertThat(group.drain(Duration.ZERO).await()).isFalse();
        assertThat(failureOf(endless)).isInstanceOf(CancellationException.class);
    }

    @Test
    void aTaskOfTheGroupMayDrainIt() throws Exception {
        assertThat(group.next().async(() -> group.drain(HOUR).await()).await()).isTrue();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void theLoopsCloseTogetherSoThatTheirCleanUpsOverlap() throws Exception {
        CountDownLatch started = new CountDownLatch(3);
        CyclicBarrier together = new CyclicBarrier(3);
        AtomicInteger cleanedUp = new AtomicInteger();
        group.loops()
                .forEach(loop -> loop.async(() -> {
                    try {
                        started.countDown();
                        Async.sleep(HOUR);
                    } finally {
                        Async.uncancellable(() -> Async.offLoop(() -> together.await(30, TimeUnit.SECONDS)));
                        cleanedUp.incrementAndGet();
                    }
                }));
        started.await();

        group.close();

        assertThat(cleanedUp).hasValue(3);
    }

    @Test
    void tasksOfSeveralLoopsMayCloseTheGroupAtOnce() throws Exception {
        CyclicBarrier together = new CyclicBarrier(3);
        List<Promise<Void>> closers = group.loops().stream()
                .map(loop -> loop.submit(() -> {
                    together.await(30, TimeUnit.SECONDS);
                    group.close();
                }))
                .toList();

        for (Promise<Void> closer : closers) {
            closer.await();
        }
        group.close();
        assertThat(group.loops())
                .allSatisfy(loop -> assertThat(failureOf(loop.idle())).isInstanceOf(RejectedExecutionException.class));
    }

    private void hop(AtomicInteger hops) {
        Async.sleep(MOMENT);
        if (hops.incrementAndGet() < 10) {
            group.next().async(() -> hop(hops)).done();
        }
    }
}
