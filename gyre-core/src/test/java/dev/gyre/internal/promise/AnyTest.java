package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.List;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@InTask
class AnyTest {
    private final IOException failure = new IOException("earliest");
    private Deferred<String> first;
    private Deferred<String> second;
    private Deferred<String> third;

    @BeforeEach
    void createOnTheLoop() {
        first = Deferred.create();
        second = Deferred.create();
        third = Deferred.create();
    }

    private Promise<String> anyOfThree() {
        return Promise.any(first.promise(), second.promise(), third.promise());
    }

    @Test
    void theFirstValueWinsEarlierFailuresAreSeenAndTheRestAreCancelled() throws Exception {
        Promise<String> any = anyOfThree();
        first.reject(failure);
        drain();
        third.resolve("third");
        assertThat(any.await()).isEqualTo("third");
        assertCancelled(second.promise());
    }

    @Test
    void ofValuesThatAreThereAlreadyTheFirstInLineWins() throws Exception {
        third.resolve("third");
        second.resolve("second");
        first.reject(failure);
        assertThat(anyOfThree().await()).isEqualTo("second");
    }

    @Test
    void ifAllFailTheEarliestFailureCarriesTheRestAsSuppressed() throws Exception {
        IOException next = new IOException("next");
        IOException last = new IOException("last");
        Promise<String> any = anyOfThree();
        second.reject(failure);
        third.reject(next);
        first.reject(last);
        assertThat(Promise.allSettled(any).await()).containsExactly(new Outcome.Rejected<>(failure));
        assertThat(failure.getSuppressed()).containsExactly(next, last);
    }

    @Test
    void inputsMayFailWithOneAndTheSameException() {
        assertThat(reasonOf(Promise.any(Promise.rejected(failure), Promise.rejected(failure))))
                .isSameAs(failure);
    }

    @Test
    void aRealFailureIsPreferredToAnEarlierCancellation() {
        first.cancel();
        assertThat(reasonOf(Promise.any(first.promise(), Promise.rejected(failure))))
                .isSameAs(failure);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void ifAllFailAndNoOneLooksThereIsOneReport() throws Exception {
        assertThat(reportsOf(() -> Promise.any(Promise.rejected(failure), Promise.rejected(new IOException()))))
                .containsExactly(failure);
    }

    @Test
    void noInputRejectsWithTheRemedy() {
        assertThat(reasonOf(Promise.any(List.of())))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContainingAll("any", "no promises");
    }
}
