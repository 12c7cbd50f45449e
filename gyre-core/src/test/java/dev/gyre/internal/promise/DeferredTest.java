package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@InTask
class DeferredTest {
    private final IOException failure = new IOException();

    enum Settle {
        RESOLVE(deferred -> deferred.resolve("resolved"), "resolved"),
        ADOPT(deferred -> deferred.adopt(EventLoop.current().idle().then(none -> "adopted")), "adopted"),
        REJECT(deferred -> deferred.reject(new IOException()), "IOException"),
        CANCEL(Deferred::cancel, "CancellationException");

        @SuppressWarnings("ImmutableEnumChecker")
        final Function<Deferred<String>, Boolean> call;

        final String outcome;

        Settle(Function<Deferred<String>, Boolean> call, String outcome) {
            this.call = call;
            this.outcome = outcome;
        }
    }

    @ParameterizedTest
    @EnumSource
    void theFirstCallWinsAndEveryLaterOneReturnsFalse(Settle first) throws Exception {
        Deferred<String> deferred = Deferred.create();
        assertThat(first.call.apply(deferred)).isTrue();
        for (Settle later : Settle.values()) {
            assertThat(later.call.apply(deferred)).as("%s", later).isFalse();
        }
        assertThat(deferred.promise()
                        .otherwise(reason -> reason.getClass().getSimpleName())
                        .await())
                .isEqualTo(first.outcome);
    }

    @Test
    void theStateChangesBeforeTheSettlingCallReturns() {
        Deferred<String> deferred = Deferred.create();
        assertThat(deferred.promise().state()).isEqualTo(PENDING);
        deferred.resolve(null);
        assertThat(deferred.promise().state()).isEqualTo(FULFILLED);
    }

    @Test
    void createRunsItsExecutorAtOnce() {
        assertThat(Promise.create(deferred -> deferred.resolve(1)).state()).isEqualTo(FULFILLED);
    }

    @Test
    void anExecutorThatThrowsRejects() {
        assertThat(reasonOf(Promise.create(deferred -> {
                    throw failure;
                })))
                .isSameAs(failure);
    }

    @Test
    void anExecutorThatThrowsAfterResolvingChangesNothing() throws Exception {
        Promise<Integer> promise = Promise.create(deferred -> {
            deferred.resolve(1);
            throw failure;
        });
        assertThat(promise.await()).isEqualTo(1);
    }

    @Test
    void aPromiseIsAThenable() throws Exception {
        assertThat(Promise.create(Async.async(() -> 5)).await()).isEqualTo(5);
    }
}
