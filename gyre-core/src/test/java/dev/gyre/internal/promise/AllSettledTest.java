package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@InTask
class AllSettledTest {
    private final IOException failure = new IOException();
    private Deferred<String> slow;

    @BeforeEach
    void createOnTheLoop() {
        slow = Deferred.create();
    }

    @Test
    void itWaitsPastAFailureAndKeepsInputOrder() throws Exception {
        Promise<List<Outcome<String>>> all = Promise.allSettled(slow.promise(), Promise.rejected(failure));
        drain();
        assertThat(slow.resolve(null)).isTrue();
        assertThat(all.await())
                .containsExactly(new Outcome.Fulfilled<>(null), new Outcome.Rejected<>(failure))
                .isUnmodifiable();
    }

    @Test
    void noInputGivesAnEmptyResult() throws Exception {
        assertThat(Promise.allSettled(List.of()).await()).isEmpty();
    }

    @Test
    void aCancelledInputIsARejectedOutcome() throws Exception {
        slow.cancel();
        assertThat(Promise.allSettled(slow.promise()).await())
                .containsExactly(new Outcome.Rejected<>(reasonOf(slow.promise())));
    }

    @Test
    void cancellingItCancelsTheInputsThatArePending() {
        Promise<?> all = Promise.allSettled(Promise.resolved("quick"), slow.promise());
        drain();
        all.cancel();
        assertCancelled(all, slow.promise());
    }
}
