package dev.gyre.sync;

import static dev.gyre.Async.async;
import static dev.gyre.sync.Turns.never;
import static dev.gyre.sync.Turns.queueOf;
import static dev.gyre.sync.Turns.rest;
import static dev.gyre.sync.Turns.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueueCancellationTest {
    private final AsyncQueue<Integer> queue = queueOf(1);
    private final List<Integer> seen = new ArrayList<>();

    @Test
    void anItemPutJustAfterItsTakerWasCancelledStaysQueued() throws Exception {
        Async.run(() -> {
            Promise<Integer> taker = async(queue::take);
            settle();
            taker.cancel();
            queue.put(1);
            assertThatThrownBy(taker::await).isInstanceOf(CancellationException.class);
            assertThat(rest(queue)).containsExactly(1);
        });
    }

    @Test
    void anItemPutJustAfterItsTakerWasCancelledGoesToTheNext() throws Exception {
        Async.run(() -> {
            Promise<Integer> cancelled = async(queue::take);
            Promise<Integer> next = async(queue::take);
            settle();
            cancelled.cancel();
            queue.put(1);
            assertThat(next.await()).isEqualTo(1);
        });
    }

    @Test
    void anItemPutJustBeforeItsTakerIsCancelledIsReturned() throws Exception {
        Async.run(() -> {
            Promise<Integer> taker = async(queue::take);
            settle();
            queue.put(1);
            taker.cancel();
            assertThat(taker.await()).isEqualTo(1);
            assertThat(rest(queue)).isEmpty();
        });
    }

    @Test
    void aForLoopCancelledAfterItWasServedRunsOnceMoreAndStops() throws Exception {
        Async.run(() -> {
            Promise<Void> reader = async(() -> queue.forEach(seen::add));
            settle();
            queue.put(1);
            queue.put(2);
            reader.cancel();
            assertThatThrownBy(reader::await).isInstanceOf(CancellationException.class);
            assertThat(seen).containsExactly(1);
            assertThat(rest(queue)).containsExactly(2);
        });
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aWriterCancelledJustBeforeThereIsRoomAddsNothing() throws Exception {
        Async.run(() -> {
            queue.put(1);
            Promise<Void> cancelled = async(() -> queue.put(2));
            async(() -> queue.put(3));
            settle();
            cancelled.cancel();
            assertThat(queue.take()).isEqualTo(1);
            assertThatThrownBy(cancelled::await).isInstanceOf(CancellationException.class);
            assertThat(rest(queue)).containsExactly(3);
        });
    }

    @Test
    void aWriterCancelledJustAfterItsItemWentInReturnsNormally() throws Exception {
        Async.run(() -> {
            queue.put(1);
            Promise<Void> writer = async(() -> queue.put(2));
            settle();
            assertThat(queue.take()).isEqualTo(1);
            writer.cancel();
            writer.await();
            assertThat(rest(queue)).containsExactly(2);
        });
    }

    @Test
    void waitsThatTimeOutMoveNothing() throws Exception {
        Async.run(() -> {
            assertThatThrownBy(() -> Async.timeout(Duration.ZERO, queue::take)).isInstanceOf(TimeoutException.class);
            queue.put(1);
            assertThatThrownBy(() -> Async.timeout(Duration.ZERO, () -> queue.put(2)))
                    .isInstanceOf(TimeoutException.class);
            assertThat(rest(queue)).containsExactly(1);
        });
    }

    @Test
    void aCancelledTaskTakesNothingAndPutsOnlyWhereThereIsRoom() throws Exception {
        AsyncQueue<Integer> roomy = queueOf(3, 1);
        Async.run(() -> {
            Promise<Void> task = async(() -> {
                assertThatThrownBy(never()::await).isInstanceOf(CancellationException.class);
                assertThatThrownBy(roomy::take).isInstanceOf(CancellationException.class);
                assertThatThrownBy(roomy.iterator()::hasNext).isInstanceOf(CancellationException.class);
                roomy.put(2);
                roomy.put(3);
                assertThatThrownBy(() -> roomy.put(4)).isInstanceOf(CancellationException.class);
                assertThat(Async.uncancellable(roomy::take)).isEqualTo(1);
            });
            settle();
            task.cancel();
            task.await();
        });
        assertThat(rest(roomy)).containsExactly(2, 3);
    }

    @Test
    void aCancelledWriterThatAlwaysFindsRoomStillStops() throws Exception {
        AsyncQueue<Integer> vast = AsyncQueue.bounded(1_000_000);
        Async.run(() -> {
            Promise<Void> writer = async(() -> {
                for (int item = 0; item < 1_000_000; item++) {
                    vast.put(item);
                }
            });
            EventLoop.current().idle().await();
            writer.cancel();
            assertThatThrownBy(writer::await).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void aReaderThatNeverWaitsCanBeTimedOutAndLosesNothing() throws Exception {
        queue.put(0);
        Async.run(() -> {
            assertThatThrownBy(() -> Async.timeout(Duration.ZERO, () -> {
                        for (int item : queue) {
                            seen.add(item);
                            assertThat(queue.offer(item + 1)).isTrue();
                        }
                    }))
                    .isInstanceOf(TimeoutException.class);
            assertThat(rest(queue)).containsExactly(seen.size());
        });
    }

    @Test
    void aWriterThatNeverWaitsCanBeTimedOutAndKnowsWhatItAdded() throws Exception {
        AsyncQueue<Integer> endless = queueOf(Integer.MAX_VALUE);
        Async.run(() -> {
            assertThatThrownBy(() -> Async.timeout(Duration.ZERO, () -> {
                        for (int item = 0; item < 100_000; item++) {
                            endless.put(item);
                            seen.add(item);
                        }
                    }))
                    .isInstanceOf(TimeoutException.class);
            assertThat(rest(endless)).isEqualTo(seen);
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void everyItemThatACancelledForEachPulledReachesItsBody(int stepsBeforeCancel) throws Exception {
        AsyncQueue<Integer> roomy = queueOf(3);
        Async.run(() -> {
            Promise<Void> all = Async.forEach(roomy, 3, seen::add);
            settle();
            List.of(1, 2, 3).forEach(roomy::put);
            for (int step = 0; step < stepsBeforeCancel; step++) {
                async(() -> {}).await();
            }
            all.cancel();
            settle();
            seen.addAll(rest(roomy));
        });
        assertThat(seen).containsExactly(1, 2, 3);
    }
}
