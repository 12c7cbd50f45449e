package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@InTask
class AllTest {
    private final IOException failure = new IOException();
    private Deferred<String> first;
    private Deferred<String> second;

    @BeforeEach
    void createOnTheLoop() {
        first = Deferred.create();
        second = Deferred.create();
    }

    @Test
    void valuesKeepInputOrderWhateverOrderTheyCameIn() throws Exception {
        Promise<List<String>> all = Promise.all(first.promise(), second.promise(), Promise.resolved(null));
        second.resolve("second");
        drain();
        assertThat(all.state()).isEqualTo(PENDING);
        first.resolve("first");
        assertThat(all.await()).containsExactly("first", "second", null).isUnmodifiable();
    }

    @Test
    void noInputGivesAnEmptyResult() throws Exception {
        assertThat(Promise.all(List.of()).await()).isEmpty();
        assertThat(Promise.all().await()).isEmpty();
        assertThat(Promise.all(Map.of()).await()).isEmpty();
    }

    @Test
    void mapAndForEachOverNothingFulfilToo() throws Exception {
        assertThat(Async.map(List.of(), item -> item).await()).isEmpty();
        assertThat(Async.map(List.of(), 2, item -> item).await()).isEmpty();
        assertThat(Async.forEach(List.of(), 2, item -> {}).await()).isNull();
    }

    @Test
    void onePromiseMayBeGivenTwice() throws Exception {
        Promise<List<String>> all = Promise.all(first.promise(), first.promise());
        first.resolve("twice");
        assertThat(all.await()).containsExactly("twice", "twice");
    }

    @Test
    @SuppressWarnings("StreamToIterable") // one-shot on purpose
    void theInputIsReadOnceAtTheCallAndLeftAsItWas() throws Exception {
        List<Promise<String>> inputs = new ArrayList<>(List.of(first.promise()));
        Iterable<Promise<String>> once = inputs.stream()::iterator;
        Promise<List<List<String>>> both = Promise.all(Promise.all(inputs), Promise.all(once));
        inputs.add(second.promise());
        first.resolve("first");
        assertThat(both.await()).containsExactly(List.of("first"), List.of("first"));
        assertThat(inputs).containsExactly(first.promise(), second.promise());
    }

    @Test
    void theFirstFailureRejectsAndCancelsTheOtherInputs() {
        Promise<List<String>> all = Promise.all(first.promise(), second.promise());
        second.reject(failure);
        assertThat(reasonOf(all)).isSameAs(failure);
        assertCancelled(first.promise());
    }

    @Test
    void ofInputsThatHaveFailedAlreadyTheFirstInLineCountsAndTheRestAreSeen() {
        second.reject(new IOException("second"));
        first.reject(failure);
        assertThat(reasonOf(Promise.all(first.promise(), second.promise()))).isSameAs(failure);
    }

    @Test
    void cancellingItLeavesAValueThatIsAPromiseAlone() {
        Promise<?> all = Promise.all(Promise.resolved(first.promise()), second.promise());
        drain();
        all.cancel();
        drain();
        assertCancelled(second.promise());
        assertThat(first.promise().state()).isEqualTo(PENDING);
    }

    @Test
    void aMapOfPromisesGivesAMapOfValuesInTheSameOrder() throws Exception {
        Map<String, Promise<String>> byKey = new LinkedHashMap<>();
        byKey.put("z", first.promise());
        byKey.put("a", second.promise());
        Promise<Map<String, String>> all = Promise.all(byKey);
        byKey.clear();
        second.resolve(null);
        first.resolve("first");
        assertThat(all.await())
                .containsExactly(entry("z", "first"), entry("a", null))
                .isUnmodifiable();
    }

    @Test
    void aMapOfPromisesFailsLikeAList() {
        assertThat(reasonOf(Promise.all(Map.of("a", first.promise(), "b", Promise.rejected(failure)))))
                .isSameAs(failure);
        assertCancelled(first.promise());
    }
}
