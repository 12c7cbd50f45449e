package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

@InTask
class AlwaysTest {
    private final IOException failure = new IOException("read");
    private final IOException closeFailure = new IOException("close");
    private final List<Object> events = new ArrayList<>();

    @Test
    void alwaysRunsOnEitherOutcomeAndPassesItOn() throws Exception {
        assertThat(Promise.resolved(1).always(() -> events.add("value")).await())
                .isEqualTo(1);
        assertThat(reasonOf(Promise.rejected(failure).always(() -> events.add("failure"))))
                .isSameAs(failure);
        assertThat(events).containsExactly("value", "failure");
    }

    @Test
    void onSettledIsToldTheOutcome() throws Exception {
        Promise.resolved(1).onSettled(events::add).await();
        reasonOf(Promise.rejected(failure).onSettled(events::add));
        assertThat(events).containsExactly(new Outcome.Fulfilled<>(1), new Outcome.Rejected<>(failure));
    }

    @Test
    void anActionThatThrowsReplacesAValue() {
        assertThat(reasonOf(Promise.resolved(1).always(this::failToClose))).isSameAs(closeFailure);
    }

    @Test
    void anActionThatThrowsKeepsTheFailureThatItReplacesAsSuppressed() {
        Throwable reason = reasonOf(Promise.rejected(failure).always(this::failToClose));
        assertThat(reason).isSameAs(closeFailure);
        assertThat(reason.getSuppressed()).containsOnlyOnce(failure);
    }

    @Test
    void anActionMayRethrowTheFailureThatItWasTold() {
        Promise<Object> rethrown = Promise.rejected(failure).onSettled(outcome -> {
            throw ((Outcome.Rejected<?>) outcome).reason();
        });
        assertThat(reasonOf(rethrown)).isSameAs(failure);
    }

    @Test
    void alwaysRunsOnceIfCancelledAfterItsSourceSettledButBeforeItsTurn() {
        Promise<Integer> stage = Promise.resolved(1).always(() -> events.add("ran"));
        stage.cancel();
        drain();
        assertThat(events).containsExactly("ran");
        assertCancelled(stage);
    }

    @Test
    void alwaysRunsOnceIfItCancelsItsOwnPromise() {
        AtomicReference<Promise<?>> stage = new AtomicReference<>();
        stage.set(Promise.resolved(1).always(() -> {
            events.add("ran");
            stage.get().cancel();
        }));
        drain();
        assertThat(events).containsExactly("ran");
        assertCancelled(stage.get());
    }

    @Test
    void onSettledIsToldOfItsOwnCancellation() {
        never().onSettled(events::add).cancel();
        drain();
        assertThat(events)
                .singleElement()
                .isInstanceOfSatisfying(
                        Outcome.Rejected.class,
                        rejected -> assertThat(rejected.reason()).isInstanceOf(CancellationException.class));
    }

    private void failToClose() throws IOException {
        throw closeFailure;
    }
}
