package dev.gyre.sync;

import static dev.gyre.Async.async;
import static dev.gyre.sync.Recorder.COMPLETE;
import static dev.gyre.sync.Turns.queueOf;
import static dev.gyre.sync.Turns.rest;
import static dev.gyre.sync.Turns.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueuePublisherTest {
    private final AsyncQueue<Integer> queue = queueOf(2);

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aSlowSubscriberHoldsTheWriterBack() throws Exception {
        Async.run(() -> {
            Recorder subscriber = Recorder.of(queue, 1);
            List<Integer> written = new ArrayList<>();
            async(() -> {
                for (int item = 1; item <= 5; item++) {
                    queue.put(item);
                    written.add(item);
                }
                queue.close();
            });
            settle();
            assertThat(subscriber.signals).containsExactly(1);
            assertThat(written).containsExactly(1, 2, 3);
            subscriber.subscription.request(4);
            settle();
            assertThat(subscriber.signals).containsExactly(1, 2, 3, 4, 5, COMPLETE);
        });
    }

    @Test
    void aSubscriberNeverRunsInsideTheCallThatFeedsIt() throws Exception {
        Async.run(() -> {
            Recorder subscriber = Recorder.of(queue, 1);
            settle();
            queue.put(1);
            queue.close();
            assertThat(subscriber.signals).isEmpty();
            settle();
            assertThat(subscriber.signals).containsExactly(1, COMPLETE);
        });
    }

    @Test
    void aFailureFollowsWhatIsQueuedAndNeedsNoDemand() throws Exception {
        IOException failure = new IOException("cut off");
        Async.run(() -> {
            Recorder subscriber = Recorder.of(queue, 0);
            queue.put(1);
            queue.fail(failure);
            settle();
            assertThat(subscriber.signals).isEmpty();
            assertThat(queue.take()).isEqualTo(1);
            settle();
            assertThat(subscriber.signals).containsExactly(failure);
        });
    }

    @Test
    void subscribersAndTasksWaitInOneLine() throws Exception {
        Async.run(() -> {
            Recorder first = Recorder.of(queue, 1);
            Promise<Integer> second = async(queue::take);
            Recorder third = Recorder.of(queue, 1);
            settle();
            first.subscription.request(1);
            List.of(1, 2, 3).forEach(queue::put);
            settle();
            assertThat(first.signals).containsExactly(1);
            assertThat(second.await()).isEqualTo(2);
            assertThat(third.signals).containsExactly(3);
        });
    }

    @Test
    void theLastSubscriberToCancelStopsTheWriter() throws Exception {
        Async.run(() -> {
            Recorder first = Recorder.of(queue, 0);
            Recorder last = Recorder.of(queue, 0);
            Promise<Void> writer = async(() -> List.of(1, 2, 3).forEach(queue::put));
            first.subscription.cancel();
            first.subscription.cancel();
            settle();
            assertThat(writer.state()).isEqualTo(Promise.State.PENDING);
            last.subscription.cancel();
            assertThatThrownBy(writer::await)
                    .isInstanceOf(CancellationException.class)
                    .cause()
                    .hasMessageContaining("last subscriber");
            assertThat(List.of(queue.take(), queue.take())).containsExactly(1, 2);
            assertThatThrownBy(queue::take).isInstanceOf(CancellationException.class);
        });
    }

    @Test
    void anItemPutInTheTurnInWhichItsSubscriberCancelsStaysFirstInTheQueue() throws Exception {
        Async.run(() -> {
            Recorder subscriber = Recorder.of(queue, 5);
            settle();
            List.of(1, 2, 3).forEach(queue::put);
            queue.close();
            subscriber.subscription.cancel();
            assertThat(rest(queue)).containsExactly(1, 2, 3);
            settle();
            assertThat(subscriber.signals).isEmpty();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSubscriberThatThrowsIsReportedAndDropped(boolean atOnce) throws Exception {
        RuntimeException bug = new ArithmeticException("the subscriber's bug");
        List<Throwable> reports = new ArrayList<>();
        Recorder subscriber = new Recorder() {
            @Override
            public void onSubscribe(Flow.Subscription given) {
                given.request(5);
                if (atOnce) {
                    throw bug;
                }
            }

            @Override
            public void onNext(Integer item) {
                throw bug;
            }
        };
        EventLoop.builder().onUnhandled(reports::add).run(() -> {
            queue.put(1);
            queue.publisher().subscribe(subscriber);
            settle();
            assertThatThrownBy(() -> queue.put(2)).isInstanceOf(CancellationException.class);
        });
        assertThat(reports).containsExactly(bug);
        assertThat(subscriber.signals).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1})
    void closingItsLoopReleasesASubscriber(long demand) throws Exception {
        Recorder subscriber = Async.run(() -> Recorder.of(queue, demand));
        assertThat(subscriber.signals).singleElement().isInstanceOf(CancellationException.class);
    }

    @Test
    void whatIsQueuedWhenTheBodyOfRunReturnsIsStillDelivered() throws Exception {
        AsyncQueue<Integer> roomy = queueOf(1000);
        Recorder subscriber = Async.run(() -> {
            for (int item = 0; item < 1000; item++) {
                roomy.put(item);
            }
            roomy.close();
            return Recorder.of(roomy, Long.MAX_VALUE);
        });
        assertThat(subscriber.signals).hasSize(1001).endsWith(COMPLETE);
    }

    @Test
    void anEndlessStreamDoesNotStarveTimers() throws Exception {
        Recorder subscriber = new Recorder() {
            @Override
            public void onNext(Integer item) {
                queue.offer(item + 1);
            }
        };
        Async.run(() -> {
            queue.put(0);
            queue.publisher().subscribe(subscriber);
            subscriber.subscription.request(Long.MAX_VALUE);
            Async.sleep(Duration.ofMillis(1));
            subscriber.subscription.cancel();
            assertThat(queue.take()).isPositive();
        });
    }
}
