package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.Promise.State.REJECTED;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.Thenable;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@InTask
class AdoptionTest {
    private final IOException failure = new IOException();

    @Test
    void anAdopterIsPendingUntilWhatItAdoptedSettlesAndThenSettlesAtOnce() throws Exception {
        Deferred<String> inner = Deferred.create();
        Promise<String> outer = Promise.resolved(1).thenCompose(n -> inner.promise());
        drain();
        assertThat(outer.state()).isEqualTo(PENDING);
        inner.resolve("inner");
        assertThat(outer.state()).isEqualTo(FULFILLED);
        assertThat(outer.await()).isEqualTo("inner");
    }

    @Test
    void adoptingASettledPromiseTakesEffectBeforeTheCallReturns() {
        Deferred<String> outer = Deferred.create();
        outer.adopt(Promise.rejected(failure));
        assertThat(outer.promise().state()).isEqualTo(REJECTED);
        assertThat(reasonOf(outer.promise())).isSameAs(failure);
    }

    @Test
    void onlyTheFirstAnswerOfAForeignThenableCounts() throws Exception {
        Thenable<String> fickle = deferred -> {
            deferred.resolve("first");
            deferred.resolve("second");
            deferred.reject(failure);
            throw failure;
        };
        assertThat(Promise.resolved(1).thenCompose(n -> fickle).await()).isEqualTo("first");
    }

    @Test
    void aForeignThenableThatThrowsRejects() {
        Thenable<String> broken = deferred -> {
            throw failure;
        };
        assertThat(reasonOf(Promise.resolved(1).thenCompose(n -> broken))).isSameAs(failure);
    }

    @Test
    void aForeignThenableMayAnswerLaterFromAnotherThread() throws Exception {
        Thenable<String> slow = deferred -> new Thread(() -> deferred.resolve("late")).start();
        assertThat(Promise.resolved(1).thenCompose(n -> slow).await()).isEqualTo("late");
    }

    @Test
    void aStageThatReturnsItselfRejects() {
        AtomicReference<Promise<Object>> self = new AtomicReference<>();
        self.set(Promise.resolved(1).thenCompose(n -> self.get()));
        assertIsCycle(self.get());
    }

    @Test
    void aStageThatReachesItselfThroughAForeignThenableRejects() {
        AtomicReference<Promise<Object>> self = new AtomicReference<>();
        Thenable<Object> detour = deferred -> deferred.adopt(self.get());
        self.set(Promise.resolved(1).thenCompose(n -> detour));
        assertIsCycle(self.get());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 9, 200})
    void everyPromiseInACycleOfAdoptionsRejectsInWhateverOrderItWasClosed(int length) {
        for (int seed = 0; seed < 10; seed++) {
            List<Deferred<Object>> ring =
                    Stream.generate(Deferred::create).limit(length).toList();
            List<Integer> order =
                    new ArrayList<>(IntStream.range(0, length).boxed().toList());
            Collections.shuffle(order, new Random(seed));
            order.forEach(i -> ring.get(i).adopt(ring.get((i + 1) % length).promise()));
            ring.forEach(member -> assertThat(member.promise().state()).isEqualTo(REJECTED));
            assertIsCycle(Promise.any(ring.stream().map(Deferred::promise).toList()));
        }
    }

    @Test
    void aLineThatLeadsIntoACycleRejectsWithIt() {
        Deferred<Object> outside = Deferred.create();
        Deferred<Object> a = Deferred.create();
        Deferred<Object> b = Deferred.create();
        outside.adopt(a.promise());
        a.adopt(b.promise());
        b.adopt(a.promise());
        assertIsCycle(outside.promise());
        assertIsCycle(a.promise());
        assertIsCycle(b.promise());
    }

    @Test
    void twoAdoptersOfOnePromiseAreNoCycle() throws Exception {
        Deferred<Integer> source = Deferred.create();
        Promise<List<Integer>> both = Promise.all(Promise.create(source.promise()), Promise.create(source.promise()));
        source.resolve(1);
        assertThat(both.await()).containsExactly(1, 1);
    }

    private static void assertIsCycle(Promise<?> promise) {
        assertThat(reasonOf(promise)).isInstanceOf(IllegalStateException.class).hasMessageContaining("adopted itself");
    }
}
