package dev.gyre.test.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.stream.AsyncStream;
import dev.gyre.test.Simulation;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/** What the Reactive Streams TCK, in the core's tests, cannot know of. */
class PublisherTest {
    private static final class Recorder implements Flow.Subscriber<Integer> {
        final List<Object> signals = new ArrayList<>();
        Flow.Subscription subscription;

        static Recorder of(AsyncStream<Integer> stream) {
            Recorder recorder = new Recorder();
            stream.publisher().subscribe(recorder);
            return recorder;
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
        }

        @Override
        public void onNext(Integer item) {
            signals.add(item);
        }

        @Override
        public void onError(Throwable failure) {
            signals.add(failure.getClass());
        }

        @Override
        public void onComplete() {
            signals.add("complete");
        }
    }

    private static void settle() {
        Async.sleep(Duration.ofSeconds(1));
    }

    @Test
    void theProducerIsOneItemAheadOfTheDemandAndACancelStopsIt() {
        Simulation.explore(20, () -> {
            Counter counter = new Counter();
            Recorder recorder = Recorder.of(counter.upTo(99));

            recorder.subscription.request(2);
            settle();
            assertThat(counter.emitted).isEqualTo(3);
            recorder.subscription.cancel();
            settle();

            assertThat(recorder.signals).containsExactly(0, 1);
            assertThat(counter.open).isZero();
        });
    }

    @Test
    void aReaderOfAPublisherAsksForABoundedNumberAndCancelsWhenItLeaves() {
        Simulation.explore(20, () -> {
            Counter counter = new Counter();

            AsyncStream.from(counter.upTo(99).publisher()).take(1).forEach(item -> settle());
            settle();

            assertThat(counter.emitted).isEqualTo(16 + 1);
            assertThat(counter.open).isZero();
        });
    }

    @Test
    void aFailureCrossesBothWaysAsItIsAfterTheItems() {
        Simulation.explore(20, () -> {
            IOException failure = new IOException("of the producer");
            List<Integer> seen = new ArrayList<>();
            var publisher = new Counter()
                    .upTo(3, () -> {
                        throw failure;
                    })
                    .publisher();

            assertThatThrownBy(() -> AsyncStream.from(publisher).forEach(seen::add))
                    .isSameAs(failure);
            assertThat(seen).containsExactly(0, 1, 2);
        });
    }

    @Test
    void aCleanUpThatFailsAfterTheSubscriberHasLeftIsReported() {
        IOException ofClose = new IOException("of close");
        var stream = AsyncStream.<Integer>generate(out -> {
            try (Closeable unused = () -> {
                throw ofClose;
            }) {
                out.emit(1);
            }
        });

        try (Warnings unused = new Warnings()) {
            assertThatThrownBy(() -> Simulation.run(() -> {
                        Recorder recorder = Recorder.of(stream);
                        settle();
                        recorder.subscription.cancel();
                    }))
                    .isInstanceOf(UnhandledRejectionException.class)
                    .cause()
                    .isSameAs(ofClose);
        }
    }

    @Test
    void aSubscriberHearsThatItsLoopHasClosed() throws Exception {
        List<Recorder> recorders = new ArrayList<>();
        AsyncStream<Integer> stream = AsyncStream.from(List.of(1));
        try (EventLoop loop = EventLoop.create()) {
            loop.submit(() -> recorders.add(Recorder.of(stream))).await();
            loop.submit(() -> {
                        recorders.add(Recorder.of(stream));
                        loop.close();
                        recorders.add(Recorder.of(stream));
                    })
                    .await();
        }

        assertThat(recorders)
                .hasSize(3)
                .allSatisfy(recorder -> assertThat(recorder.signals)
                        .singleElement()
                        .isIn(CancellationException.class, RejectedExecutionException.class));
    }
}
