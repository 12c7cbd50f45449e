package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.failWith;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

@InTask
class ThenTest {
    private final IOException failure = new IOException("disk");
    private final List<Object> events = new ArrayList<>();

    @Test
    void eachHandlerGetsWhatTheOneBeforeReturned() throws Exception {
        assertThat(Promise.resolved(20).then(n -> n * 2).then(n -> "n=" + n).await())
                .isEqualTo("n=40");
    }

    @Test
    void aValueMayBeNull() throws Exception {
        Promise<Object> nothing = Promise.resolved(1).then(n -> null);
        assertThat(nothing.then(value -> value == null).await()).isTrue();
        assertThat(nothing.state()).isEqualTo(FULFILLED);
    }

    @Test
    void anExceptionMayBeAValue() throws Exception {
        assertThat(Promise.resolved(failure).then(value -> value).await()).isSameAs(failure);
    }

    @Test
    void thenDoesNotAdoptAPromiseThatItsHandlerReturns() throws Exception {
        Promise<String> inner = never();
        assertThat(Promise.resolved(1).then(n -> inner).await()).isSameAs(inner);
    }

    @Test
    void whateverAHandlerThrowsIsTheReason() {
        for (Throwable thrown :
                List.of(failure, new IllegalStateException(), new StackOverflowError(), new Throwable())) {
            assertThat(reasonOf(Promise.resolved(1).then(failWith(thrown)))).isSameAs(thrown);
        }
    }

    @Test
    void aRejectionSkipsHandlersOfValues() {
        Promise<Void> tail = Promise.rejected(failure)
                .then(events::add)
                .thenCompose(value -> Promise.resolved(events.add(value)))
                .thenAccept(events::add);
        assertThat(reasonOf(tail)).isSameAs(failure);
        assertThat(events).isEmpty();
    }

    @Test
    void aNullHandlerAmongTwoOrThreePassesTheOutcomeOn() throws Exception {
        assertThat(Promise.resolved(1)
                        .then(null, reason -> 2)
                        .then(null, null, null)
                        .thenCompose(null, null)
                        .await())
                .isEqualTo(1);
        assertThat(reasonOf(Promise.rejected(failure)
                        .then(value -> 2, null)
                        .then(null, null, null)
                        .thenCompose(null, null)))
                .isSameAs(failure);
    }

    @Test
    void theSecondHandlerDoesNotCatchWhatTheFirstThrows() {
        assertThat(reasonOf(Promise.resolved(1).then(failWith(failure), reason -> "recovered")))
                .isSameAs(failure);
    }

    @Test
    void otherwiseRecoversFromAFailureAndLetsAValueBy() throws Exception {
        assertThat(Promise.<String>rejected(failure)
                        .otherwise(Throwable::getMessage)
                        .await())
                .isEqualTo("disk");
        assertThat(Promise.resolved("fine").otherwise(Throwable::getMessage).await())
                .isEqualTo("fine");
    }

    @Test
    void aTypedOtherwiseTakesSubclassesAndPassesOtherFailuresOn() throws Exception {
        assertThat(Promise.<String>rejected(failure)
                        .otherwise(Exception.class, Exception::getMessage)
                        .await())
                .isEqualTo("disk");
        assertThat(reasonOf(Promise.rejected(failure).otherwise(FileNotFoundException.class, missing -> "default")))
                .isSameAs(failure);
    }

    @Test
    void otherwiseComposeAdoptsTheFallback() throws Exception {
        assertThat(Promise.<String>rejected(failure)
                        .otherwiseCompose(reason -> Async.async(() -> "mirror"))
                        .await())
                .isEqualTo("mirror");
    }

    @Test
    void thenAcceptFulfilsWithNull() throws Exception {
        assertThat(Promise.resolved(7).thenAccept(events::add).await()).isNull();
        assertThat(events).containsExactly(7);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void handlersRunInTheOrderAttachedBeforeAndAfterSettling() {
        Deferred<String> source = Deferred.create();
        source.promise().done(value -> events.add(1));
        source.promise().always(() -> events.add(2));
        source.promise().done(value -> events.add(3));
        source.resolve("x");
        source.promise().done(value -> events.add(4));
        drain();
        assertThat(events).containsExactly(1, 2, 3, 4);
    }

    @Test
    void aHandlerAttachedByAHandlerRunsAfterThoseAttachedEarlier() {
        Promise<String> source = Promise.resolved("x");
        source.done(first -> {
            source.done(third -> events.add("third"));
            events.add("first");
        });
        source.done(second -> events.add("second"));
        drain();
        assertThat(events).containsExactly("first", "second", "third");
    }

    @Test
    void aHandlerNeverRunsInsideTheCallThatAttachesIt() {
        Promise.resolved("handler").done(events::add);
        events.add("attached");
        drain();
        assertThat(events).containsExactly("attached", "handler");
    }

    @Test
    void aHandlerNeverRunsInsideTheCallThatSettlesItsPromise() {
        Deferred<String> source = Deferred.create();
        source.promise().done(events::add);
        EventLoop.current().execute(() -> {
            source.resolve("handler");
            events.add("resolved");
        });
        drain();
        assertThat(events).containsExactly("resolved", "handler");
    }

    @Test
    void twoChainsAdvanceOneStageAtATimeInTurn() {
        Promise.resolved(0).then(x -> events.add("a1")).done(x -> events.add("a2"));
        Promise.resolved(0).then(x -> events.add("b1")).done(x -> events.add("b2"));
        drain();
        assertThat(events).containsExactly("a1", "b1", "a2", "b2");
    }

    @Test
    void joinWrapsOnlyCheckedExceptions() {
        Exception checked = new Exception();
        RuntimeException unchecked = new IllegalStateException();
        assertThat(catchThrowable(Promise.rejected(failure)::join))
                .isInstanceOf(UncheckedIOException.class)
                .cause()
                .isSameAs(failure);
        assertThat(catchThrowable(Promise.rejected(checked)::join))
                .isInstanceOf(CompletionException.class)
                .cause()
                .isSameAs(checked);
        assertThat(catchThrowable(Promise.rejected(unchecked)::join)).isSameAs(unchecked);
    }

    @Test
    void awaitOrThrowThrowsTheNamedTypeAsItIsAndWrapsOtherCheckedOnes() {
        Promise<Object> failed = Promise.rejected(failure);
        assertThatThrownBy(() -> failed.awaitOrThrow(IOException.class)).isSameAs(failure);
        assertThatThrownBy(() -> failed.awaitOrThrow(TimeoutException.class)).isInstanceOf(UncheckedIOException.class);
    }
}
