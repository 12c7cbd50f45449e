package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

@InTask
@SuppressWarnings("CheckReturnValue")
class MisuseTest {
    @Test
    void aNullReasonIsRefusedWithTheRemedy() {
        assertThatNullPointerException()
                .isThrownBy(() -> Promise.rejected(null))
                .withMessageContainingAll("reason", "Pass an exception");
    }

    @Test
    void aDeferredStaysOpenAfterRefusingANull() {
        Deferred<String> deferred = Deferred.create();
        assertThatNullPointerException()
                .isThrownBy(() -> deferred.reject(null))
                .withMessageContaining("Pass an exception");
        assertThatNullPointerException().isThrownBy(() -> deferred.adopt(null)).withMessageContaining("resolve(null)");
        assertThatNullPointerException()
                .isThrownBy(() -> deferred.onCancel(null))
                .withMessage("stopTheWork");
        assertThat(deferred.resolve("still open")).isTrue();
    }

    @Test
    void aLoneNullHandlerIsRefusedByNameAndLeavesNoConsumerBehind() {
        Promise<String> source = never();
        assertRefused("onFulfilled", () -> source.then(null));
        assertRefused("onFulfilled", () -> source.thenCompose(null));
        assertRefused("onRejected", () -> source.otherwise(null));
        assertRefused("onRejected", () -> source.otherwise(IOException.class, null));
        assertRefused("type", () -> source.otherwise(null, reason -> ""));
        assertRefused("onRejected", () -> source.otherwiseCompose(null));
        assertRefused("action", () -> source.always(null));
        assertRefused("handler", () -> source.thenAccept(null));
        assertRefused("action", () -> source.onSettled(null));
        assertRefused("handler", () -> source.onProgress(null));
        assertRefused("onFulfilled", () -> source.done(null));
        assertRefused("duration", () -> source.timeout(null));
        assertRefused("both", () -> Promise.combine(source, source, null));
        source.then(value -> value).cancel();
        assertCancelled(source);
    }

    @Test
    void aNullSourceIsRefusedByName() {
        assertRefused("executor", () -> Promise.create(null));
        assertRefused("stage", () -> Promise.from(null));
        assertRefused("promises", () -> Promise.race((List<Promise<String>>) null));
    }

    @Test
    void aNullInputIsRefusedWithItsPlaceAndLeavesNoConsumerBehind() {
        Promise<String> first = never();
        List<Promise<String>> inputs = Arrays.asList(first, null);
        assertRefused("Input 1 of all is null", () -> Promise.all(inputs));
        assertRefused("Input 1 of allSettled is null", () -> Promise.allSettled(inputs));
        assertRefused("Input 1 of race is null", () -> Promise.race(inputs));
        assertRefused("Promise.resolved(value)", () -> Promise.any(inputs));
        first.then(value -> value).cancel();
        assertCancelled(first);
    }

    @Test
    void aComposingHandlerThatReturnsNullRejectsWithTheRemedy() {
        assertThat(reasonOf(Promise.resolved(1).thenCompose(n -> null)))
                .isInstanceOf(NullPointerException.class)
                .hasMessageContainingAll("thenCompose", "Promise.resolved(null)");
    }

    @Test
    void anAwaitInAHandlerRejectsWithTheRemedyEvenIfItWouldNotHaveWaited() {
        assertThat(reasonOf(Promise.resolved(1).then(n -> Promise.resolved(2).await())))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("handler", "Async.async");
    }

    private static void assertRefused(String message, CheckedRunnable call) {
        assertThatNullPointerException().isThrownBy(call::run).withMessageContaining(message);
    }
}
