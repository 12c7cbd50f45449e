package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.sync.Gate;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a drain does with other threads and loops. Its timing is tested in simulated time. */
class DrainTest {
    private final List<Throwable> reported = new CopyOnWriteArrayList<>();
    private final EventLoop.Builder builder = EventLoop.builder().onUnhandled(reported::add);

    @AutoClose
    private final EventLoop loop = builder.start();

    @Test
    void tasksFromOtherThreadsAndLoopsAreRefusedForGoodAndTheLoopStaysOpen() throws Exception {
        assertThat(loop.drain(HOUR).await()).isTrue();

        assertThat(List.of(failureOf(loop.async(() -> 1)), Async.run(() -> failureOf(loop.async(() -> 1)))))
                .allSatisfy(refusal -> assertThat(refusal)
                        .isInstanceOf(RejectedExecutionException.class)
                        .hasMessageContaining("drain()"));
        assertThat(loop.schedule(MOMENT, () -> "open").await()).isEqualTo("open");
    }

    @Test
    void blockingCodeAndHandlersMayStillStartTasks() throws Exception {
        Deferred<String> go = loop.deferred();
        Promise<List<Integer>> live = loop.async(() -> {
            go.promise().await();
            return List.of(
                    Async.blocking(() -> loop.async(() -> 1).await()).await(),
                    Async.offLoop(() -> loop.async(() -> 2).await()),
                    loop.idle().thenCompose(none -> loop.async(() -> 3)).await());
        });
        Promise<Boolean> drained = loop.drain(HOUR);
        loop.idle().await();

        go.resolve("go");

        assertThat(drained.await()).isTrue();
        assertThat(live.await()).containsExactly(1, 2, 3);
    }

    @Test
    void aTaskThatRacesWithItIsEitherRefusedOrWaitedFor() throws Exception {
        for (int round = 0; round < 30; round++) {
            try (EventLoop racing = builder.start()) {
                AtomicInteger ended = new AtomicInteger();
                CountDownLatch sending = new CountDownLatch(1);
                Future<List<Promise<Integer>>> sent = onNewThread(() -> IntStream.range(0, 20)
                        .mapToObj(i -> {
                            sending.countDown();
                            return racing.async(() -> {
                                racing.idle().await();
                                return ended.incrementAndGet();
                            });
                        })
                        .toList());
                sending.await();
                int endedByThen = racing.drain(HOUR).then(all -> ended.get()).await();
                Promise.allSettled(sent.get()).await();
                assertThat(ended).hasValue(endedByThen);
            }
        }
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void afterTheGraceItSparesABlockingCallThatACleanUpAwaits() throws Exception {
        CountDownLatch othersCancelled = new CountDownLatch(1);
        Promise<String> task = loop.async(() -> {
            Promise<String> call = Async.blocking(() -> {
                othersCancelled.await();
                return "committed";
            });
            return Async.uncancellable(() -> call.await());
        });
        loop.async(() -> Async.sleep(HOUR)).always(othersCancelled::countDown);
        loop.async(() -> nextTurn()).await();

        assertThat(loop.drain(Duration.ZERO).await()).isFalse();
        assertThat(task.await()).isEqualTo("committed");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskThatIsGivenUpLeavesItsPlaceAtAGate() throws Exception {
        Gate gate = Gate.of(1);
        Deferred<String> leave = loop.deferred();
        Promise<String> holder = loop.async(() -> gate.run(() -> leave.promise().await()));
        loop.async(() -> nextTurn()).await();
        try (EventLoop hasty = builder.closeTimeout(MOMENT).create()) {
            hasty.async("queued", () -> Async.uncancellable(() -> gate.run(() -> 1)));
            hasty.async(() -> nextTurn()).await();
            assertThat(hasty.drain(Duration.ZERO).await()).isFalse();

            leave.resolve("left");
            holder.await();

            assertThat(gate).hasToString("Gate[1 of 1 free]");
            assertThat(reported).singleElement().asString().contains("task \"queued\"", "drain");
        }
    }

    @Test
    void theCallerOfRunIsNeverGivenUp() throws Exception {
        boolean drained = builder.closeTimeout(MOMENT).run(() -> {
            EventLoop own = EventLoop.current();
            return Async.uncancellable(() -> own.submit(() -> List.of(own.drain(Duration.ZERO)))
                    .await()
                    .get(0)
                    .await());
        });
        assertThat(drained).isFalse();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void closingTheLoopEndsIt() throws Exception {
        loop.async(() -> Async.sleep(HOUR));
        Promise<Boolean> drained = loop.drain(HOUR);
        loop.close();
        assertThat(failureOf(drained)).isInstanceOf(CancellationException.class);
    }

    @Test
    void theSharedLoopRefusesIt() {
        assertThatThrownBy(() -> EventLoop.current().drain(HOUR))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("cannot be drained");
    }

    @Test
    void aTaskThatAwaitsTheCallerIsNotWaitedForEither() throws Exception {
        assertThat(Async.run(
                        () -> Async.async(() -> EventLoop.current().drain(HOUR).await())
                                .await()))
                .isTrue();
    }
}
