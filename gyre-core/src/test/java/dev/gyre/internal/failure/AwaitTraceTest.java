package dev.gyre.internal.failure;

import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.Test;

@InTask
class AwaitTraceTest {
    private final IOException failure = new IOException();

    private static Object inner(Promise<Object> promise) throws Exception {
        return promise.await();
    }

    private static Object middle(Promise<Object> promise) throws IOException {
        return promise.awaitOrThrow(IOException.class);
    }

    private static Object outer(Promise<Object> promise) {
        return promise.join();
    }

    private static List<StackTraceElement> traceOf(Throwable thrown) {
        assertThat(thrown.getSuppressed()).hasSize(1);
        return List.of(thrown.getSuppressed()[0].getStackTrace());
    }

    @Test
    void oneSuppressedEntryListsTheUsersAwaitsEarliestFirst() {
        Promise<Object> first = Async.async(() -> inner(Promise.rejected(failure)));
        Promise<Object> second = Async.async(() -> middle(first.then(value -> value)));
        assertThatThrownBy(() -> outer(second)).cause().isSameAs(failure);
        assertThat(traceOf(failure))
                .extracting(StackTraceElement::getMethodName)
                .containsExactly("inner", "middle", "outer");
        assertThat(traceOf(failure)).allSatisfy(site -> {
            assertThat(site.getFileName()).isEqualTo("AwaitTraceTest.java");
            assertThat(site.getLineNumber()).isPositive();
        });
    }

    @Test
    void theExceptionsOwnStackIsLeftAsItWas() {
        StackTraceElement[] before = failure.getStackTrace();
        assertThat(reasonOf(Promise.rejected(failure)).getStackTrace()).isEqualTo(before);
    }

    @Test
    void theTraceKeepsTheFirstSixteenAwaits() {
        Promise<Object> cached = Promise.rejected(failure);
        assertThatThrownBy(() -> inner(cached)).isSameAs(failure);
        for (int i = 0; i < 100; i++) {
            assertThatThrownBy(() -> middle(cached)).isSameAs(failure);
        }
        assertThat(traceOf(failure))
                .hasSize(16)
                .first()
                .extracting(StackTraceElement::getMethodName)
                .isEqualTo("inner");
    }

    @Test
    void threadsThatAwaitOneFailureTogetherShareOneEntry() throws Exception {
        Deferred<Object> source = Deferred.create();
        CyclicBarrier start = new CyclicBarrier(8);
        source.reject(failure);
        Async.forEach(
                        Collections.nCopies(8, source.promise()),
                        8,
                        promise -> Async.blocking(() -> {
                                    start.await();
                                    return catchThrowable(() -> inner(promise));
                                })
                                .await())
                .await();
        assertThat(traceOf(failure)).hasSize(8);
    }

    @Test
    void anExceptionThatRefusesSuppressedEntriesIsThrownAsItIs() {
        @SuppressWarnings("serial")
        Exception constant = new Exception("constant", null, false, false) {};
        assertThat(reasonOf(Promise.rejected(constant))).isSameAs(constant).hasNoSuppressedExceptions();
    }

    @Test
    void aFailureThatOnlyPassesHandlersGetsNoTrace() throws Exception {
        Promise.rejected(failure)
                .then(value -> value)
                .otherwise(reason -> "seen")
                .await();
        assertThat(failure).hasNoSuppressedExceptions();
    }
}
