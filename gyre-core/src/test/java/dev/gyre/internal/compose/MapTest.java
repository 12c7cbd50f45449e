package dev.gyre.internal.compose;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("StreamToIterable") // an input that can be read only once is what these tests need
class MapTest {
    private final List<String> events = new ArrayList<>();

    @Test
    void resultsAreInInputOrderWhateverTheOrderOfFinishing() throws Exception {
        List<String> results = Async.run(() -> Async.map(List.of(9, 5, 1), turns -> {
                    for (int i = 0; i < turns; i++) {
                        EventLoop.current().idle().await();
                    }
                    events.add("done " + turns);
                    return turns == 5 ? null : "result " + turns;
                })
                .await());

        assertThat(events).containsExactly("done 1", "done 5", "done 9");
        assertThat(results).containsExactly("result 9", null, "result 1");
    }

    @Test
    void overNothingItFulfils() throws Exception {
        assertThat(Async.map(List.of(), item -> item).await()).isEmpty();
        assertThat(Async.map(List.of(), 3, item -> item).await()).isEmpty();
        assertThat(Async.forEach(List.of(), 3, item -> events.add("ran")).await())
                .isNull();
        assertThat(events).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 16})
    void asManyBodiesRunAsTheLimitAllowsAndNoMore(int limit) throws Exception {
        AtomicInteger running = new AtomicInteger();
        List<Integer> seen = Async.run(() -> Async.map(Collections.nCopies(50, 0), limit, item -> {
                    int now = running.incrementAndGet();
                    nextTurn();
                    running.decrementAndGet();
                    return now;
                })
                .await());
        assertThat(Collections.max(seen)).isEqualTo(limit);
    }

    @Test
    void anItemIsPulledOnlyWhenThereIsRoomAndAnyFreeSlotWillDo() throws Exception {
        Async.run(() -> {
            List<Deferred<Void>> pulled = new ArrayList<>();
            Iterable<Deferred<Void>> endless =
                    Stream.generate(Deferred::<Void>create).peek(pulled::add)::iterator;
            Promise<Void> all = Async.forEach(endless, 2, item -> item.promise().await());
            nextTurn();
            assertThat(pulled).hasSize(2);

            pulled.get(1).resolve(null);
            nextTurn();
            assertThat(pulled).hasSize(3);
            all.cancel();
        });
    }

    @Test
    void theIteratorMaySuspend() throws Exception {
        Iterable<Integer> slow = Stream.of(1, 2, 3).peek(item -> Async.sleep(MOMENT))::iterator;
        assertThat(Async.map(slow, 2, item -> item * 2).await()).containsExactly(2, 4, 6);
    }

    @Test
    void withoutALimitAllTasksStartInInputOrderBeforeAnyResumes() throws Exception {
        Async.run(() -> Async.map(List.of("a", "b", "c"), item -> {
                    events.add("start " + item);
                    EventLoop.current().submit(() -> 1).await();
                    return events.add("resume " + item);
                })
                .await());
        assertThat(events).containsExactly("start a", "start b", "start c", "resume a", "resume b", "resume c");
    }

    @Test
    void progressCountsTheItemsThatAreDone() throws Exception {
        List<Long> updates = new ArrayList<>();
        Async.run(() -> Async.forEach(List.of("a", "b", "c"), 2, events::add)
                .onProgress(Long.class, updates::add)
                .await());
        assertThat(updates).containsExactly(1L, 2L, 3L);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, Integer.MAX_VALUE})
    void theItemThatThrowsIsTheFailureAndTheSleepersHaveUnwoundByThen(int limit) throws Exception {
        IOException cause = new IOException("b");
        Async.run(() -> {
            Promise<List<String>> all = Async.map(List.of("a", "b", "c"), limit, item -> {
                if (item.equals("b")) {
                    nextTurn();
                    throw cause;
                }
                return sleepUntilCancelled(item);
            });
            assertThat(failureOf(all)).isSameAs(cause);
            assertThat(events).containsExactly("a unwound", "c unwound");
        });
        assertThat(cause.getSuppressed()).noneMatch(CancellationException.class::isInstance);
    }

    @Test
    void afterAFailureNoFurtherItemIsPulled() throws Exception {
        Iterable<String> items = Stream.of("a", "b", "c").peek(events::add)::iterator;
        Promise<Void> all = Async.forEach(items, 1, item -> {
            throw new IOException(item);
        });
        assertThat(failureOf(all)).hasMessage("a");
        assertThat(events).containsExactly("a");
    }

    @Test
    void anIteratorThatThrowsFailsTheWholeAndCancelsTheTasks() throws Exception {
        Iterable<String> broken = Stream.of("a", "b").peek(item -> {
            nextTurn();
            if (item.equals("b")) {
                throw new IllegalArgumentException("bad row");
            }
        })::iterator;
        assertThat(failureOf(Async.map(broken, 5, this::sleepUntilCancelled))).hasMessage("bad row");
        assertThat(events).containsExactly("a unwound");
    }

    @Test
    void cancelledItRejectsAtOnceAndItsTasksUnwindAfterwards() throws Exception {
        Async.run(() -> {
            Promise<List<String>> all = Async.map(List.of("a", "b", "c"), 2, this::sleepUntilCancelled);
            nextTurn();

            all.cancel();

            assertThat(all.state()).isEqualTo(State.REJECTED);
            assertThat(events).isEmpty();
        });
        assertThat(events).containsExactly("a unwound", "b unwound");
    }

    @Test
    void cancelledBeforeItStartsItRunsNothing() throws Exception {
        Async.run(() -> Async.map(List.of("a"), events::add).cancel());
        assertThat(events).isEmpty();
    }

    @Test
    void aFailureWhileUnwindingFromItsCancellationIsReported() throws Exception {
        List<Throwable> reported = new ArrayList<>();
        IOException inCleanUp = new IOException();
        EventLoop.builder().onUnhandled(reported::add).run(() -> {
            Promise<Void> all = Async.forEach(List.of("a"), 1, item -> {
                try {
                    Async.sleep(HOUR);
                } catch (CancellationException e) {
                    throw inCleanUp;
                }
            });
            nextTurn();
            all.cancel();
        });
        assertThat(reported).containsExactly(inCleanUp);
    }

    @Test
    void forEachKeepsNoItemThatIsDone() throws Exception {
        List<WeakReference<Object>> pulled = new ArrayList<>();
        Iterable<Object> items = Stream.generate(Object::new)
                .peek(item -> pulled.add(new WeakReference<>(item)))
                .limit(4)::iterator;
        Async.run(() -> Async.forEach(items, 1, item -> {
                    if (pulled.size() == 4) {
                        Async.blocking(() -> Eventually.collected(pulled.get(0)))
                                .await();
                    }
                })
                .await());
        assertThat(pulled).hasSize(4);
    }

    private String sleepUntilCancelled(String item) {
        try {
            Async.sleep(HOUR);
            return item;
        } finally {
            events.add(item + " unwound");
        }
    }
}
