package dev.gyre.test.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.sync.AsyncQueue;
import dev.gyre.test.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import org.junit.jupiter.api.Test;

class QueueSchedulesTest {
    private static final int SCHEDULES = 300;

    private int timeouts;
    private int moved;

    @Test
    void cancelledAndTimedOutTasksLoseAndRepeatNoItem() {
        Simulation.explore(SCHEDULES, () -> {
            Traffic traffic = new Traffic();
            List<Promise<Void>> readers = List.of(Async.async(traffic::read), Async.async(traffic::read));
            readers.forEach(reader -> Trouble.sooner(reader::cancel));
            traffic.finish(readers);
        });
        assertThat(timeouts).isPositive();
        assertThat(moved).isGreaterThan(SCHEDULES);
    }

    @Test
    void aCancelledForEachLosesAndRepeatsNoItem() {
        Simulation.explore(SCHEDULES, () -> {
            Traffic traffic = new Traffic();
            Promise<Void> workers = Async.forEach(traffic.queue, 2, item -> {
                traffic.taken.add(item);
                Trouble.dawdle();
            });
            Trouble.sooner(workers::cancel);
            traffic.finish(List.of(workers));
        });
    }

    @Test
    void subscribersThatCancelLoseAndRepeatNoItem() {
        Simulation.explore(SCHEDULES, () -> {
            Traffic traffic = new Traffic();
            traffic.finish(List.of(traffic.subscribe(), traffic.subscribe()));
        });
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void twoBridgedQueuesKeepTheOrderWhileTheirReaderTimesOut() {
        Simulation.explore(SCHEDULES / 3, () -> {
            AsyncQueue<Integer> first = AsyncQueue.bounded(1 + Trouble.below(3));
            AsyncQueue<Integer> second = AsyncQueue.from(first.publisher(), 1 + Trouble.below(4));
            List<Integer> items = List.of(1, 2, 3, 4, 5, 6, 7, 8);
            Async.async(() -> {
                for (int item : items) {
                    Trouble.dawdle();
                    first.put(item);
                }
                first.close();
            });
            List<Integer> taken = new ArrayList<>();
            while (taken.size() < items.size()) {
                if (!Trouble.inTime(() -> taken.add(second.take()))) {
                    Async.sleep(Duration.ofMillis(1));
                }
            }
            assertThat(taken).isEqualTo(items);
            assertThat(second.iterator().hasNext()).isFalse();
        });
    }

    /** Three writers, two of them doomed, and the books of what went in and what came out. */
    private final class Traffic {
        final AsyncQueue<Integer> queue = AsyncQueue.bounded(1 + Trouble.below(3));
        final List<Integer> taken = new ArrayList<>();
        private final List<Integer> added = new ArrayList<>();
        private final List<Runnable> cancels = new ArrayList<>();
        private int next;

        void read() throws Exception {
            var reader = queue.iterator();
            boolean[] more = {true};
            for (int round = 0; round < 12 && more[0]; round++) {
                Trouble.dawdle();
                if (!Trouble.inTime(() -> more[0] = reader.hasNext())) {
                    timeouts++;
                } else if (more[0]) {
                    taken.add(reader.next());
                }
            }
        }

        Promise<Void> subscribe() {
            Flow.Subscription[] subscription = {null};
            queue.publisher().subscribe(new Flow.Subscriber<>() {
                @Override
                public void onSubscribe(Flow.Subscription given) {
                    subscription[0] = given;
                    given.request(1);
                }

                @Override
                public void onNext(Integer item) {
                    taken.add(item);
                    Trouble.sooner(() -> subscription[0].request(2));
                }

                @Override
                public void onError(Throwable failure) {
                    throw new AssertionError(failure);
                }

                @Override
                public void onComplete() {}
            });
            cancels.add(subscription[0]::cancel);
            return Trouble.sooner(subscription[0]::cancel);
        }

        /** Runs the writers, takes over from the readers when those have ended, and checks the books. */
        void finish(List<Promise<Void>> readers) throws Exception {
            List<Promise<Void>> writers =
                    List.of(Async.async(this::write), Async.async(this::write), Async.async(this::write));
            writers.subList(0, 2).forEach(writer -> Trouble.sooner(writer::cancel));
            Promise<Void> written = Async.async(() -> {
                awaitEach(writers);
                queue.close();
            });
            awaitEach(readers);
            try {
                queue.forEach(taken::add);
            } catch (CancellationException lostItsSubscribers) {
                assertThat(lostItsSubscribers).hasMessageContaining("last subscriber");
            }
            written.await();
            Async.sleep(Duration.ofSeconds(1));
            assertThat(taken).containsExactlyInAnyOrderElementsOf(added);
            moved += taken.size();
        }

        private void write() throws Exception {
            for (int round = 0; round < 5; round++) {
                Trouble.dawdle();
                int item = next++;
                boolean wentIn = switch (Trouble.below(3)) {
                    case 0 -> queue.offer(item);
                    case 1 -> Trouble.inTime(() -> queue.put(item));
                    default -> {
                        queue.put(item);
                        yield true;
                    }
                };
                if (wentIn) {
                    added.add(item);
                    Trouble.ambush(cancels);
                }
            }
        }

        private void awaitEach(List<Promise<Void>> tasks) throws Exception {
            Promise.all(tasks.stream()
                            .map(task -> task.otherwise(CancellationException.class, cancelled -> null))
                            .toList())
                    .await();
        }
    }
}
