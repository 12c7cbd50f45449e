package dev.gyre.sync;

import static dev.gyre.Async.async;
import static dev.gyre.sync.Turns.queueOf;
import static dev.gyre.sync.Turns.rest;
import static dev.gyre.sync.Turns.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AsyncQueueTest {
    @ParameterizedTest
    @ValueSource(ints = {0, -1})
    void aQueueNeedsRoom(int capacity) {
        assertThatThrownBy(() -> AsyncQueue.bounded(capacity))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("Pass 1 or more");
    }

    @Test
    void anyCapacityIsAffordable() {
        assertThat(rest(queueOf(Integer.MAX_VALUE, 1, 2))).containsExactly(1, 2);
    }

    @Test
    void nullIsRefusedAndTheQueueGoesOn() {
        AsyncQueue<Integer> queue = queueOf(2, 1);
        assertThatThrownBy(() -> queue.put(null)).hasMessageContaining("cannot hold null");
        assertThatThrownBy(() -> queue.offer(null)).hasMessageContaining("cannot hold null");
        assertThatThrownBy(() -> queue.fail(null)).hasMessageContaining("close()");
        assertThat(queue).hasToString("AsyncQueue[1 of 2, open]");
    }

    @Test
    void offerIsFalseWhenFullOrEnded() throws Exception {
        AsyncQueue<Integer> queue = queueOf(2, 1, 2);
        assertThat(queue.offer(3)).isFalse();
        assertThat(queue.take()).isEqualTo(1);
        queue.close();
        assertThat(queue.offer(4)).isFalse();
        assertThat(rest(queue)).containsExactly(2);
    }

    @Test
    void callsThatNeedNotWaitDoNotGiveWay() throws Exception {
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1);
            Promise<Void> other = async(() -> {});
            queue.put(1);
            assertThat(queue.take()).isEqualTo(1);
            assertThat(other.state()).isEqualTo(Promise.State.PENDING);
        });
    }

    @Test
    void readersAreServedInOrderAndNotOvertaken() throws Exception {
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1);
            Promise<List<Integer>> taken = Promise.all(async(queue::take), async(queue::take), async(queue::take));
            settle();
            List.of(1, 2, 3, 4).forEach(queue::put);
            assertThat(queue.take()).isEqualTo(4);
            assertThat(taken.await()).containsExactly(1, 2, 3);
        });
    }

    @Test
    void writersWaitWhileItIsFullAndAreNotOvertaken() throws Exception {
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1, 1);
            Promise<Void> second = async(() -> queue.put(2));
            Promise<Void> third = async(() -> queue.put(3));
            settle();
            assertThat(second.state()).isEqualTo(Promise.State.PENDING);
            assertThat(queue.take()).isEqualTo(1);
            assertThat(queue.offer(99)).isFalse();
            second.await();
            assertThat(third.state()).isEqualTo(Promise.State.PENDING);
            assertThat(List.of(queue.take(), queue.take())).containsExactly(2, 3);
        });
    }

    @Test
    void readersOfAClosedQueueGetWhatIsQueuedAndThenTheEnd() throws Exception {
        AsyncQueue<Integer> queue = queueOf(2, 1);
        queue.close();
        queue.fail(new IOException("too late"));
        assertThat(queue.take()).isEqualTo(1);
        assertThatThrownBy(queue::take).isInstanceOf(NoSuchElementException.class);
        assertThat(queue.iterator().hasNext()).isFalse();
        assertThatThrownBy(queue.iterator()::next).isInstanceOf(NoSuchElementException.class);
    }

    @Test
    void readersOfAFailedQueueGetWhatIsQueuedAndThenTheVeryFailure() throws Exception {
        IOException failure = new IOException("cut off");
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(2, 1);
            queue.fail(failure);
            queue.close();
            assertThat(queue.take()).isEqualTo(1);
            assertThatThrownBy(queue::take).isSameAs(failure);
            assertThatThrownBy(queue.iterator()::hasNext)
                    .isInstanceOf(UncheckedIOException.class)
                    .cause()
                    .isSameAs(failure);
        });
    }

    @Test
    void theIteratorDoesNotMistakeAFailureForTheEnd() {
        NoSuchElementException failure = new NoSuchElementException("the producer's own bug");
        AsyncQueue<Integer> queue = queueOf(1);
        queue.fail(failure);
        assertThatThrownBy(queue.iterator()::hasNext).isSameAs(failure);
    }

    @Test
    void theEndWakesEveryReader() throws Exception {
        IOException failure = new IOException("cut off");
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1);
            List<Promise<Integer>> readers = List.of(async(queue::take), async(queue::take));
            settle();
            queue.fail(failure);
            readers.forEach(reader -> assertThatThrownBy(reader::await).isSameAs(failure));
        });
    }

    @Test
    void closingRefusesWaitingAndLaterWriters() throws Exception {
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1, 1);
            Promise<Void> waiting = async(() -> queue.put(2));
            settle();
            assertThat(rest(queue)).containsExactly(1);
            assertThatThrownBy(waiting::await)
                    .isExactlyInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("closed");
            assertThatThrownBy(() -> queue.put(3)).hasMessageContaining("closed");
        });
    }

    @Test
    void aWriterLearnsWhyTheQueueFailed() {
        IOException failure = new IOException("the reader's disk is full");
        AsyncQueue<Integer> queue = queueOf(1);
        queue.fail(failure);
        assertThatThrownBy(() -> queue.put(1)).cause().isSameAs(failure);
    }

    @Test
    void askingTwiceForTheNextItemTakesOne() {
        AsyncQueue<Integer> queue = queueOf(2, 1, 2);
        Iterator<Integer> reader = queue.iterator();
        assertThat(reader.hasNext()).isTrue();
        assertThat(reader.hasNext()).isTrue();
        assertThat(rest(queue)).containsExactly(2);
        assertThat(reader.next()).isEqualTo(1);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void severalForLoopsShareTheItems() throws Exception {
        List<String> seen = new ArrayList<>();
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1);
            for (String name : List.of("a", "b")) {
                async(() -> {
                    for (int item : queue) {
                        seen.add(name + item);
                    }
                });
            }
            for (int item = 1; item <= 4; item++) {
                settle();
                queue.put(item);
            }
            queue.close();
        });
        assertThat(seen).containsExactly("a1", "b2", "a3", "b4");
    }

    @Test
    void aHandlerMayPutWhereThereIsRoomAndNeverTake() throws Exception {
        AsyncQueue<Integer> queue = queueOf(3, 1);
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            loop.submit(() -> queue.put(2)).await();
            assertThat(loop.submit(() -> queue.offer(3)).await()).isTrue();
            assertThatThrownBy(loop.submit(() -> queue.put(4))::await)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContainingAll("AsyncQueue.put", "offer");
            assertThatThrownBy(loop.submit(queue::take)::await)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContainingAll("AsyncQueue", "Async.async");
        });
        assertThat(rest(queue)).containsExactly(1, 2, 3);
    }

    @Test
    void aCancelledTaskCanGiveBackWhatItTookFromAPool() throws Exception {
        AsyncQueue<Integer> pool = queueOf(1, 7);
        Async.run(() -> {
            Promise<Void> user = Async.async(() -> {
                Integer lent = pool.take();
                try {
                    Deferred.create().promise().await();
                } finally {
                    pool.put(lent);
                }
            });
            EventLoop.current().idle().await();
            user.cancel();
        });
        assertThat(rest(pool)).containsExactly(7);
    }

    @Test
    void mapPullsFromAQueueOnlyWhenItHasRoom() throws Exception {
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(4);
            Deferred<Void> go = Deferred.create();
            Promise<List<Integer>> squares = Async.map(queue, 2, item -> {
                go.promise().await();
                return item * item;
            });
            settle();
            List.of(1, 2, 3, 4).forEach(queue::put);
            settle();
            assertThat(queue).hasToString("AsyncQueue[2 of 4, open]");
            go.resolve(null);
            queue.close();
            assertThat(squares.await()).containsExactly(1, 4, 9, 16);
        });
    }

    @Test
    void aFailedBodyStopsAForEachThatWaitsForItsQueue() throws Exception {
        IOException failure = new IOException("bad item");
        Async.run(() -> {
            AsyncQueue<Integer> queue = queueOf(1, 1);
            assertThatThrownBy(Async.forEach(queue, 2, item -> {
                        throw failure;
                    })::await)
                    .isSameAs(failure);
            queue.put(2);
            assertThat(rest(queue)).containsExactly(2);
        });
    }

    @Test
    void aFailedQueueFailsItsForEach() {
        RuntimeException failure = new IllegalArgumentException("bad source");
        AsyncQueue<Integer> queue = queueOf(1);
        queue.fail(failure);
        assertThatThrownBy(() ->
                        Async.run(() -> Async.forEach(queue, 2, item -> {}).await()))
                .isSameAs(failure);
    }

    @Test
    void aQueueKeepsNothingOfAnItemThatHasLeft() throws Exception {
        AsyncQueue<Object> queue = AsyncQueue.bounded(1);
        Async.run(() -> {
            queue.put("first");
            Promise<WeakReference<Object>> refused = async(() -> {
                Object item = new Object();
                assertThatThrownBy(() -> queue.put(item)).hasMessageContaining("cancelled");
                return new WeakReference<>(item);
            });
            settle();
            refused.cancel();
            WeakReference<Object> reference = refused.await();
            Async.blocking(() -> Eventually.collected(reference)).await();
        });
        assertThat(rest(queue)).containsExactly("first");
    }
}
