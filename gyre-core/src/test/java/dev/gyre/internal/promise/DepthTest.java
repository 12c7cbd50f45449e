package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.Thenable;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@InTask
class DepthTest {
    private static final int MILLION = 1_000_000;
    /** More than a thread's stack holds, for shapes that cost more than a plain stage. */
    private static final int DEEP = 20_000;

    private Deferred<Integer> root;

    @BeforeEach
    void createOnTheLoop() {
        root = Deferred.create();
    }

    private Promise<Integer> chain(int length, Function<Promise<Integer>, Promise<Integer>> link) {
        Promise<Integer> tail = root.promise();
        for (int i = 0; i < length; i++) {
            tail = link.apply(tail);
        }
        return tail;
    }

    @Test
    void aValuePassesAMillionStages() throws Exception {
        Promise<Integer> tail = chain(MILLION, stage -> stage.then(n -> n + 1));
        root.resolve(0);
        assertThat(tail.await()).isEqualTo(MILLION);
    }

    @Test
    void aFailurePassesAMillionStages() {
        IOException failure = new IOException();
        Promise<Integer> tail = chain(MILLION, stage -> stage.then(n -> n + 1));
        root.reject(failure);
        assertThat(reasonOf(tail)).isSameAs(failure);
    }

    @Test
    void aCancellationClimbsAMillionStages() {
        chain(MILLION, stage -> stage.then(n -> n + 1)).cancel();
        assertCancelled(root.promise());
    }

    enum Link {
        ADOPTION,
        ALWAYS,
        TIMEOUT,
        RACE,
        PROGRESS_MAPPING,
        FUTURE;

        Promise<Integer> after(Promise<Integer> source) {
            return switch (this) {
                case ADOPTION -> Promise.create(source);
                case ALWAYS -> source.always(() -> {});
                case TIMEOUT -> source.timeout(Duration.ofHours(1));
                case RACE -> Promise.race(source);
                case PROGRESS_MAPPING -> source.then(null, null, update -> update);
                case FUTURE -> Promise.from(source.toCompletableFuture());
            };
        }
    }

    @ParameterizedTest
    @EnumSource
    void aValuePassesAnyDepthOf(Link link) throws Exception {
        Promise<Integer> tail = chain(DEEP, link::after);
        root.resolve(7);
        assertThat(tail.await()).isEqualTo(7);
    }

    @ParameterizedTest
    @EnumSource
    void aCancellationClimbsAnyDepthOf(Link link) {
        chain(DEEP, link::after).cancel();
        drain();
        assertCancelled(root.promise());
    }

    @ParameterizedTest
    @EnumSource(names = {"ADOPTION", "ALWAYS", "PROGRESS_MAPPING"})
    void progressPassesAnyDepthOf(Link link) {
        List<Object> updates = new ArrayList<>();
        chain(DEEP, link::after).onProgress(updates::add);
        root.progress("half");
        drain();
        assertThat(updates).containsExactly("half");
    }

    @Test
    void recursionThroughSettledPromisesCostsNoStack() throws Exception {
        assertThat(countDown(DEEP).await()).isZero();
    }

    @Test
    void foreignThenablesNestToAnyDepth() throws Exception {
        assertThat(Promise.create(nested(DEEP)).await()).isEqualTo("innermost");
    }

    private static Promise<Integer> countDown(int from) {
        return Promise.resolved(from).thenCompose(n -> n == 0 ? Promise.resolved(0) : countDown(n - 1));
    }

    private static Thenable<String> nested(int depth) {
        return depth == 0 ? deferred -> deferred.resolve("innermost") : deferred -> deferred.adopt(nested(depth - 1));
    }
}
