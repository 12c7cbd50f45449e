package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@InTask
class ProgressTest {
    private final List<Object> events = new ArrayList<>();
    private Deferred<String> work;

    @BeforeEach
    void createOnTheLoop() {
        work = Deferred.create();
    }

    @Test
    void updatesMadeOnTheLoopAllArriveInOrderBeforeTheOutcome() {
        work.promise().done(events::add, null, events::add);
        work.progress(1);
        work.progress(null);
        work.progress(3);
        work.resolve("done");
        assertThat(events).isEmpty();
        drain();
        assertThat(events).containsExactly(1, null, 3, "done");
    }

    @Test
    void progressFlowsDownEveryKindOfStage() {
        work.promise()
                .then(value -> value)
                .otherwise(reason -> "")
                .always(() -> {})
                .thenCompose(Promise::resolved)
                .timeout(Duration.ofHours(1))
                .done(events::add, null, events::add);
        work.progress(1);
        work.progress(2);
        work.resolve("done");
        drain();
        assertThat(events).containsExactly(1, 2, "done");
    }

    @Test
    void progressReachesEveryBranch() {
        work.promise().then(value -> 1).onProgress(update -> events.add("left " + update));
        work.promise().then(value -> 2).onProgress(update -> events.add("right " + update));
        work.progress(1);
        drain();
        assertThat(events).containsExactly("left 1", "right 1");
    }

    @Test
    void aComposedStageReportsItsSourceAndThenWhatItAdopted() {
        Deferred<String> second = Deferred.create();
        work.promise().thenCompose(value -> second.promise()).onProgress(events::add);
        second.progress("second 1");
        work.progress("first 1");
        work.resolve("done");
        drain();
        second.progress("second 2");
        drain();
        assertThat(events).containsExactly("first 1", "second 1", "second 2");
    }

    @Test
    void progressOfAForeignThenableFlowsThroughAdoption() {
        work.promise().onProgress(events::add);
        work.adopt(foreign -> foreign.progress("foreign"));
        drain();
        assertThat(events).containsExactly("foreign");
    }

    @Test
    void mappedUpdatesAlsoArriveInOrderBeforeTheOutcome() {
        work.promise()
                .then(null, null, update -> update + "a")
                .then(null, null, update -> update + "b")
                .done(events::add, null, events::add);
        work.progress(1);
        work.progress(2);
        work.resolve("done");
        drain();
        assertThat(events).containsExactly("1ab", "2ab", "done");
    }

    @Test
    void aLateListenerGetsOnlyTheLatest() {
        work.progress(1);
        work.progress(2);
        work.promise().onProgress(events::add);
        work.progress(3);
        drain();
        assertThat(events).containsExactly(2, 3);
    }

    @Test
    void aLateListenerBehindAnAlwaysGetsTheLatest() {
        Promise<String> early = work.promise().always(() -> {});
        work.progress(1);
        work.progress(2);
        drain();
        early.onProgress(events::add);
        work.promise().always(() -> {}).onProgress(events::add);
        work.promise().then(null, null, update -> "mapped " + update).onProgress(events::add);
        drain();
        assertThat(events).containsExactly(2, 2, "mapped 2");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLateBranchDoesNotRepeatTheLatestToEarlierListeners() {
        work.promise().onProgress(events::add);
        work.progress(1);
        work.promise().then(value -> value);
        drain();
        assertThat(events).containsExactly(1);
    }

    @Test
    void aSettledPromiseHasNoProgress() {
        work.promise().onProgress(events::add);
        work.progress(1);
        work.resolve("done");
        work.progress(2);
        work.promise().onProgress(events::add);
        drain();
        assertThat(events).containsExactly(1);
    }

    @Test
    void aTypedListenerSkipsOtherUpdates() {
        assertThat(work.promise().onProgress(Long.class, events::add)).isSameAs(work.promise());
        work.progress("connecting");
        work.progress(null);
        work.progress(5L);
        drain();
        assertThat(events).containsExactly(5L);
    }

    @Test
    void aListenerIsNotAConsumer() {
        work.promise().onProgress(events::add).then(value -> value).cancel();
        assertCancelled(work.promise());
    }

    @Test
    void updatesFromAnotherThreadKeepTheirOrderAndTheLastArrivesBeforeTheOutcome() throws Exception {
        List<Integer> updates = new ArrayList<>();
        work.promise().onProgress(Integer.class, updates::add);
        new Thread(() -> {
                    IntStream.rangeClosed(1, 20_000).forEach(work::progress);
                    work.resolve("done");
                })
                .start();
        List<Integer> atOutcome =
                work.promise().then(value -> List.copyOf(updates)).await();
        assertThat(atOutcome).isSorted().doesNotHaveDuplicates().endsWith(20_000);
    }

    @Test
    void mapReportsHowManyItemsAreDone() throws Exception {
        Async.map(List.of("a", "b", "c"), String::length)
                .onProgress(events::add)
                .await();
        assertThat(events).containsExactly(1L, 2L, 3L);
    }

    @Test
    void forEachReportsHowManyItemsAreDone() throws Exception {
        Async.forEach(List.of("a", "b", "c"), 2, item -> Async.sleep(Duration.ZERO))
                .onProgress(events::add)
                .await();
        assertThat(events).containsExactly(1L, 2L, 3L);
    }
}
