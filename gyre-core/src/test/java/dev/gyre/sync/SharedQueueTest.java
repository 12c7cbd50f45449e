package dev.gyre.sync;

import static dev.gyre.sync.Turns.queueOf;
import static dev.gyre.sync.Turns.rest;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One queue between several loops and plain threads. */
class SharedQueueTest {
    private static final int EACH = 2000;

    private final AsyncQueue<Integer> queue = queueOf(1);

    @ParameterizedTest
    @ValueSource(ints = {1, 16})
    void loopsAndThreadsThatKeepTimingOutLoseAndRepeatNothing(int capacity) throws Exception {
        AsyncQueue<Integer> shared = queueOf(capacity);
        try (EventLoop first = EventLoop.start();
                EventLoop second = EventLoop.start()) {
            Promise<List<Void>> writers = Promise.all(
                    first.async(() -> writeImpatiently(shared, 0)),
                    second.async(() -> writeImpatiently(shared, EACH)),
                    Async.blocking(() -> IntStream.range(2 * EACH, 3 * EACH).forEach(shared::put)));
            Promise<List<List<Integer>>> readers = Promise.all(
                    first.async(() -> readImpatiently(shared)),
                    second.async(() -> readImpatiently(shared)),
                    Async.blocking(() -> {
                        List<Integer> items = new ArrayList<>();
                        shared.forEach(items::add);
                        return items;
                    }));
            writers.await();
            shared.close();

            assertThat(readers.await().stream().flatMap(List::stream).sorted().toList())
                    .isEqualTo(IntStream.range(0, 3 * EACH).boxed().toList());
            for (List<Integer> read : readers.await()) {
                for (int writer : List.of(0, 1, 2)) {
                    assertThat(read.stream().filter(item -> item / EACH == writer))
                            .isSorted();
                }
            }
        }
    }

    @Test
    void readersOnDifferentLoopsAreServedInOrder() throws Exception {
        try (EventLoop first = EventLoop.start();
                EventLoop second = EventLoop.start()) {
            List<Promise<Integer>> readers = new ArrayList<>();
            for (EventLoop loop : List.of(first, second, first)) {
                readers.add(loop.async(queue::take));
                loop.async(Turns::settle).await();
            }
            List.of(1, 2, 3).forEach(queue::put);
            assertThat(Promise.all(readers).await()).containsExactly(1, 2, 3);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aReaderWhoseLoopHasClosedIsGivenNothing(boolean canUnwind) throws Exception {
        List<Throwable> reports = new ArrayList<>();
        Promise<Integer> reader;
        try (EventLoop loop = EventLoop.builder()
                .onUnhandled(reports::add)
                .closeTimeout(Duration.ofMillis(50))
                .start()) {
            reader = loop.async(() -> canUnwind ? queue.take() : Async.uncancellable(queue::take));
            loop.async(Turns::settle).await();
        }
        assertThatThrownBy(reader::await).isInstanceOf(CancellationException.class);
        assertThat(reports).hasSize(canUnwind ? 0 : 1);
        queue.put(1);
        assertThat(rest(queue)).containsExactly(1);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aWriterWhoseLoopHasClosedAddsNothing() throws Exception {
        queue.put(1);
        try (EventLoop loop = EventLoop.start()) {
            loop.async(() -> queue.put(2));
            loop.async(Turns::settle).await();
        }
        assertThat(queue.take()).isEqualTo(1);
        assertThat(rest(queue)).isEmpty();
    }

    @Test
    void aReaderServedJustBeforeItsLoopClosesReturnsTheItem() throws Exception {
        Promise<Integer> reader;
        try (EventLoop loop = EventLoop.create()) {
            reader = loop.async(queue::take);
            loop.async(Turns::settle).await();
            queue.put(1);
        }
        assertThat(reader.await()).isEqualTo(1);
    }

    @Test
    void anInterruptEndsAThreadsWaitAndTakesNothing() {
        FutureTask<Integer> taken = new FutureTask<>(queue::take);
        Thread thread = new Thread(taken);
        thread.start();
        Eventually.until("the thread to wait", () -> thread.getState() == Thread.State.WAITING);
        thread.interrupt();
        assertThatThrownBy(taken::get).hasCauseInstanceOf(InterruptedException.class);
        queue.put(1);
        assertThat(rest(queue)).containsExactly(1);
    }

    @Test
    void anInterruptedThreadIsStoppedEvenWhereItWouldNotWait() {
        AsyncQueue<Integer> roomy = queueOf(2, 1);
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> roomy.put(2))
                    .isInstanceOf(CompletionException.class)
                    .hasCauseInstanceOf(InterruptedException.class);
            assertThatThrownBy(roomy.iterator()::hasNext).hasCauseInstanceOf(InterruptedException.class);
            assertThatThrownBy(roomy::take).isInstanceOf(InterruptedException.class);
        } finally {
            assertThat(Thread.interrupted()).isFalse();
        }
        assertThat(rest(roomy)).containsExactly(1);
    }

    @Test
    void anInterruptMeansNothingToATaskAndIsKept() throws Exception {
        Async.run(() -> Async.async(() -> {
                    Thread.currentThread().interrupt();
                    queue.put(1);
                    assertThat(queue.take()).isEqualTo(1);
                    assertThat(Thread.interrupted()).isTrue();
                })
                .await());
    }

    private static void writeImpatiently(AsyncQueue<Integer> queue, int from) throws Exception {
        for (int next = from; next < from + EACH; ) {
            int item = next;
            try {
                Async.timeout(patience(item), () -> queue.put(item));
                next++;
            } catch (TimeoutException notAdded) {
                Async.sleep(Duration.ZERO);
            }
        }
    }

    private static List<Integer> readImpatiently(AsyncQueue<Integer> queue) throws Exception {
        List<Integer> items = new ArrayList<>();
        var reader = queue.iterator();
        for (int attempt = 0; ; attempt++) {
            try {
                if (!Async.timeout(patience(attempt), reader::hasNext)) {
                    return items;
                }
                items.add(reader.next());
            } catch (TimeoutException nothingTaken) {
                Async.sleep(Duration.ZERO);
            }
        }
    }

    private static Duration patience(int attempt) {
        return Duration.ofNanos(attempt % 5 * 20_000L);
    }
}
