package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.onAnotherThread;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class OtherThreadsTest {
    private final EventLoop loop = EventLoop.start();

    @AfterEach
    void close() {
        loop.close();
    }

    @Test
    void ofThreadsThatRaceToSettleExactlyOneWinsAndItsOutcomeStands() throws Exception {
        List<Deferred<String>> contested =
                Stream.generate(loop::<String>deferred).limit(5_000).toList();
        contested.forEach(deferred -> deferred.promise().ignore());
        List<DeferredTest.Settle> ways = List.of(DeferredTest.Settle.values());
        CyclicBarrier start = new CyclicBarrier(ways.size());
        List<List<Boolean>> wins = Async.run(() -> Async.map(
                        ways,
                        settle -> Async.blocking(() -> {
                                    start.await();
                                    return contested.stream().map(settle.call).toList();
                                })
                                .await())
                .await());
        for (int i = 0; i < contested.size(); i++) {
            int round = i;
            assertThat(ways.stream()
                            .filter(settle -> wins.get(ways.indexOf(settle)).get(round))
                            .map(settle -> settle.outcome))
                    .containsExactly(describe(contested.get(round).promise()));
        }
    }

    @Test
    void aResolveFromAnotherThreadWinsAtOnceWhileTheLoopIsBusy() throws Exception {
        Async.run(() -> {
            Deferred<String> deferred = Deferred.create();
            assertThat(onAnotherThread(() -> deferred.resolve("theirs"))).isTrue();
            assertThat(deferred.promise().state()).isEqualTo(FULFILLED);
            assertThat(deferred.resolve("ours")).isFalse();
            deferred.promise().cancel();
            assertThat(deferred.promise().then(value -> value).await()).isEqualTo("theirs");
        });
    }

    @Test
    void handlersAttachedByOneThreadRunOnTheLoopInThatThreadsOrder() throws Exception {
        Deferred<String> source = loop.deferred();
        List<Integer> order = new ArrayList<>();
        for (int i = 0; i < 2_000; i++) {
            int number = i;
            source.promise().done(value -> order.add(EventLoop.current() == loop ? number : -1));
            if (i == 1_000) {
                source.resolve("midway");
            }
        }
        source.promise().then(value -> value).await();
        assertThat(order).isEqualTo(IntStream.range(0, 2_000).boxed().toList());
    }

    @Test
    void aCancelFromAnotherThreadIsQueuedBehindThatThreadsThen() throws Exception {
        Async.run(() -> {
            Deferred<String> source = Deferred.create();
            Promise<String> first = source.promise().then(value -> value);
            Promise<Integer> second = onAnotherThread(() -> {
                Promise<Integer> attached = source.promise().then(String::length);
                first.cancel();
                return attached;
            });
            assertThat(first.state()).isEqualTo(PENDING);
            drain();
            assertCancelled(first);
            assertThat(source.resolve("kept")).isTrue();
            assertThat(second.await()).isEqualTo(4);
        });
    }

    @Test
    void aStageOrCombinatorCancelledBeforeTheLoopHeardOfItStillWithdraws() throws Exception {
        Async.run(() -> {
            Promise<String> source = never();
            Promise<String> input = never();
            AtomicInteger cleanUps = new AtomicInteger();
            onAnotherThread(() -> source.always(cleanUps::incrementAndGet)).cancel();
            onAnotherThread(() -> Promise.all(input)).cancel();
            drain();
            assertCancelled(source, input);
            assertThat(cleanUps).hasValue(1);
        });
    }

    @Test
    void noWakeUpIsMissedWhenAThreadResolvesAsTheLoopGoesToSleep() throws Exception {
        Random pauses = new Random(1);
        for (int round = 0; round < 5_000; round++) {
            Deferred<int[]> deferred = loop.deferred();
            Promise<Integer> read = deferred.promise().then(box -> box[0]);
            for (int spins = pauses.nextInt(400); spins > 0; spins--) {
                Thread.onSpinWait();
            }
            // A plain write, which only the settling orders before the handler's read.
            deferred.resolve(new int[] {round});
            assertThat(read.await()).isEqualTo(round);
        }
    }

    @Test
    void noWakeUpIsMissedWhenAThreadResolvesAsATaskSuspends() throws Exception {
        int rounds = 3_000;
        int answered = Async.run(() -> {
            int count = 0;
            while (count < rounds) {
                Deferred<Integer> answer = Deferred.create();
                loop.execute(() -> answer.resolve(1));
                count += answer.promise().await();
            }
            return count;
        });
        assertThat(answered).isEqualTo(rounds);
    }

    @Test
    void aResolveThatRacesWithACancelEitherDeliversOrReturnsFalse() throws Exception {
        for (int round = 0; round < 2_000; round++) {
            Deferred<String> connection = loop.deferred();
            AtomicInteger aborts = new AtomicInteger();
            connection.onCancel(aborts::incrementAndGet);
            loop.execute(connection.promise()::cancel);
            boolean accepted = connection.resolve("resolved");
            assertThat(describe(connection.promise().then(value -> value)))
                    .isEqualTo(accepted ? "resolved" : "CancellationException");
            assertThat(aborts).hasValue(accepted ? 0 : 1);
        }
    }

    private static String describe(Promise<String> promise) {
        try {
            return promise.await();
        } catch (Exception reason) {
            return reason.getClass().getSimpleName();
        }
    }
}
