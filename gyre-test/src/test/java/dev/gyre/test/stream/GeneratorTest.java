package dev.gyre.test.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedConsumer;
import dev.gyre.EventLoop;
import dev.gyre.Retry;
import dev.gyre.stream.AsyncStream;
import dev.gyre.stream.AsyncStream.Emitter;
import dev.gyre.sync.AsyncQueue;
import dev.gyre.test.AsyncTest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GeneratorTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final AsyncStream<Integer> THREE = AsyncStream.from(List.of(1, 2, 3));

    @AsyncTest
    void eachReaderRunsTheProducerAnewInItsOwnTaskAndEmitIsACall() throws Exception {
        Thread reader = Thread.currentThread();
        List<String> log = new ArrayList<>();
        var stream = AsyncStream.<String>generate(out -> {
                    assertThat(Thread.currentThread()).isSameAs(reader);
                    log.add("before");
                    out.emit("item");
                    log.add("after");
                })
                .timeout(SECOND);
        assertThat(log).isEmpty();

        stream.forEach(log::add);
        stream.forEach(log::add);

        assertThat(log).containsExactly("before", "item", "after", "before", "item", "after");
    }

    @AsyncTest
    void takeAsksForNoItemBeyondItsLast() throws Exception {
        Counter counter = new Counter();

        assertThat(counter.upTo(9).take(0).toList()).isEmpty();
        assertThat(counter.runs).isZero();
        assertThat(counter.upTo(9).take(2).toList()).containsExactly(0, 1);
        assertThat(counter.emitted).isEqualTo(2);
    }

    @AsyncTest
    void theEndOfAnInnerStreamIsNotTheEndOfTheOuter() throws Exception {
        var inner = new Counter().upTo(9).take(2);
        var nested = AsyncStream.<Integer>generate(out -> {
            inner.forEach(out::emit);
            inner.forEach(out::emit);
        });

        assertThat(THREE.flatMap(item -> inner).take(5).toList()).containsExactly(0, 1, 0, 1, 0);
        assertThat(nested.take(3).toList()).containsExactly(0, 1, 0);
    }

    @AsyncTest
    void filterAndTakeWhileAndFirst() throws Exception {
        assertThat(THREE.filter(item -> item != 2).toList()).containsExactly(1, 3);
        assertThat(THREE.takeWhile(item -> item != 2).toList()).containsExactly(1);
        assertThat(THREE.filter(item -> item > 3).first()).isEmpty();
    }

    @AsyncTest
    void noRetryOrCatchOfTheProducerTakesTheReadersFailureForItsOwn() {
        List<String> log = new ArrayList<>();
        IOException failure = new IOException("of the reader");
        var stream = AsyncStream.<String>generate(out -> {
            try {
                Async.retry(Retry.attempts(3), () -> out.emit("item"));
            } catch (IOException ofSource) {
                log.add("caught");
            }
        });

        assertThatThrownBy(() -> stream.forEach(item -> {
                    log.add(item);
                    throw failure;
                }))
                .isSameAs(failure);
        assertThat(log).containsExactly("item");
    }

    @AsyncTest
    void aProducerMayWrapTheEnding() throws Exception {
        var stream = AsyncStream.<String>generate(out -> {
            try {
                out.emit("item");
            } catch (Exception any) {
                throw new IOException("wrapped", any);
            }
        });

        assertThat(stream.first()).contains("item");
    }

    @AsyncTest
    void aProducerThatSwallowsTheEndingAndReturnsIsRefused() {
        var stream = AsyncStream.<String>generate(out -> {
            try {
                out.emit("item");
            } catch (Exception any) {
                return;
            }
        });

        assertThatThrownBy(stream::first)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("went on after emit had thrown")
                .hasCauseInstanceOf(CancellationException.class);
    }

    @AsyncTest
    void aProducerThatSwallowsACancelCannotPassAPartOffAsTheWhole() {
        var stream = AsyncStream.<String>generate(out -> {
            out.emit("part");
            try {
                Async.sleep(Duration.ofHours(1));
            } catch (CancellationException cancelled) {
                return;
            }
        });

        assertThatThrownBy(() -> Async.timeout(SECOND, stream::toList)).isInstanceOf(TimeoutException.class);
    }

    @AsyncTest
    void aTimeoutInTheProducerThatCutsTheReaderShortIsThrownAsATimeout() {
        var stream = AsyncStream.<String>generate(out -> Async.timeout(SECOND, () -> out.emit("item")));

        assertThatThrownBy(() -> stream.forEach(item -> Async.sleep(Duration.ofHours(1))))
                .isInstanceOf(TimeoutException.class);
    }

    @AsyncTest
    void aProducerMayGoOnAfterItsOwnTimeoutIfNoItemWasCutShort() throws Exception {
        var stream = AsyncStream.<String>generate(out -> {
            try {
                Async.timeout(SECOND, () -> out.emit("slow"));
            } catch (TimeoutException late) {
                out.emit("next");
            }
        });

        var items = stream.map(item -> Async.uncancellable(() -> {
            Async.sleep(Duration.ofHours(1));
            return item;
        }));

        assertThat(items.toList()).containsExactly("slow", "next");
    }

    @AsyncTest
    void onlyTheRunningProducerMayEmit() throws Exception {
        List<Emitter<String>> leaked = new ArrayList<>();
        var leaking = AsyncStream.<String>generate(out -> {
            leaked.add(0, out);
            out.emit("item");
        });

        assertRefused(out -> Async.async(() -> out.emit("item")).await(), "another task");
        assertRefused(out -> Async.offLoop(() -> out.emit("item")), "Async.offLoop");
        assertRefused(out -> EventLoop.current().submit(() -> out.emit("item")).await(), "emit was called");
        assertThatThrownBy(() -> leaking.forEach(item -> leaked.get(0).emit(item)))
                .hasMessageContaining("own reader");
        assertThat(leaking.toList()).containsExactly("item");
        assertThatThrownBy(() -> leaked.get(0).emit("late")).hasMessageContaining("after the producer had returned");
    }

    @AsyncTest
    void aStreamThatNeverWaitsStillLetsOthersRun() {
        List<Integer> seen = new ArrayList<>();
        Iterable<Integer> endless = () -> IntStream.iterate(0, n -> n + 1).iterator();
        var reader = Async.async(() -> AsyncStream.from(endless).forEach(seen::add));
        EventLoop.current().execute(reader::cancel);

        assertThatThrownBy(reader::await).isInstanceOf(CancellationException.class);
        assertThat(seen).hasSize(1024);
    }

    @AsyncTest
    void theFailureOfAQueueIsThrownAsItIs() throws Exception {
        AsyncQueue<String> queue = AsyncQueue.bounded(2);
        IOException failure = new IOException("of the writer");
        queue.put("first");
        queue.fail(failure);

        assertThat(AsyncStream.from(queue).first()).contains("first");
        assertThatThrownBy(AsyncStream.from(queue)::toList).isSameAs(failure);
    }

    @AsyncTest
    void nullsAndPromisesAreRefusedWithTheRemedy() {
        assertRefused(out -> out.emit(null), "Skip it");
        assertThatThrownBy(AsyncStream.from(Arrays.asList(1, null))::toList).hasMessageContaining("met null");
        assertThatThrownBy(THREE.map(item -> null)::toList).hasMessageContaining("Return the item");
        assertThatThrownBy(THREE.flatMap(item -> null)::toList).hasMessageContaining("For no items");
        assertThatThrownBy(THREE.filter(item -> null)::toList).hasMessageContaining("true or false");
        assertThatThrownBy(THREE.map(item -> EventLoop.current().idle())::toList)
                .hasMessageContaining("forgot to await");
        assertThatThrownBy(THREE.map(2, item -> EventLoop.current().idle())::toList)
                .hasMessageContaining("forgot to await");
    }

    @Test
    void badSettingsAreRefusedAtOnce() {
        assertThatThrownBy(() -> THREE.take(-1)).hasMessageContaining("Pass 0 or more");
        assertThatThrownBy(() -> THREE.buffer(0)).hasMessageContaining("capacity is 0");
        assertThatThrownBy(() -> THREE.map(0, item -> item)).hasMessageContaining("limit is 0");
        assertThatThrownBy(() -> THREE.batch(0, SECOND)).hasMessageContaining("size is 0");
        assertThatThrownBy(() -> THREE.batch(1, SECOND.negated())).hasMessageContaining("Pass zero or more");
        assertThatThrownBy(() -> THREE.timeout(Duration.ZERO)).hasMessageContaining("Pass more than zero");
    }

    @Test
    void readingNeedsATask() {
        assertThatThrownBy(THREE::toList)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("AsyncStream.toList needs a task", "Async.run");
    }

    private static void assertRefused(CheckedConsumer<Emitter<String>> producer, String message) {
        assertThatThrownBy(AsyncStream.generate(producer)::toList).hasMessageContaining(message);
    }
}
