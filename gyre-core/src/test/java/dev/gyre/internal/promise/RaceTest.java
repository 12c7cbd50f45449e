package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.onAnotherThread;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@InTask
class RaceTest {
    private final IOException failure = new IOException();
    private Deferred<String> first;
    private Deferred<String> second;

    @BeforeEach
    void createOnTheLoop() {
        first = Deferred.create();
        second = Deferred.create();
    }

    @Test
    void theFirstToSettleWinsEvenWithinOneStep() throws Exception {
        Promise<String> race = Promise.race(first.promise(), second.promise());
        second.resolve("second");
        first.resolve("first");
        assertThat(race.await()).isEqualTo("second");
    }

    @Test
    void aFailureCanWin() {
        assertThat(reasonOf(Promise.race(first.promise(), Promise.rejected(failure))))
                .isSameAs(failure);
    }

    @Test
    void ofInputsThatHaveSettledAlreadyTheFirstInLineWins() throws Exception {
        second.resolve("second");
        first.resolve("first");
        assertThat(Promise.race(first.promise(), second.promise()).await()).isEqualTo("first");
    }

    @Test
    void anInputThatAnotherThreadHasSettledCountsAsSettledAlready() throws Exception {
        onAnotherThread(() -> first.resolve("first"));
        assertThat(Promise.race(first.promise(), Promise.resolved("second")).await())
                .isEqualTo("first");
    }

    @Test
    void noInputRejectsWithTheRemedy() {
        assertThat(reasonOf(Promise.race(List.of())))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContainingAll("race", "no promises");
    }

    @Test
    void losersAreStoppedBeforeTheWinnersHandlersRun() {
        List<String> events = new ArrayList<>();
        first.onCancel(() -> events.add("loser stopped"));
        Promise.race(first.promise(), Promise.resolved("winner")).done(events::add);
        drain();
        assertThat(events).containsExactly("loser stopped", "winner");
    }

    @Test
    void aLoserThatIsSharedOrHasAnotherConsumerGoesOn() throws Exception {
        Promise<Integer> length = second.promise().then(String::length);
        Promise.race(first.promise().shared(), second.promise(), Promise.resolved("winner"))
                .await();
        assertThat(first.resolve("shared")).isTrue();
        second.resolve("needed");
        assertThat(length.await()).isEqualTo(6);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLosersFailureFromBeforeTheDecisionCountsAsSeen() throws Exception {
        assertThat(reportsOf(() -> Promise.race(Promise.resolved("winner"), Promise.rejected(failure))))
                .isEmpty();
    }

    @Test
    void aLosersFailureFromAfterTheDecisionIsReported() throws Exception {
        assertThat(reportsOf(() -> {
                    Deferred<String> loser = Deferred.create();
                    Promise.race(Promise.resolved("winner"), loser.promise().shared())
                            .await();
                    loser.reject(failure);
                }))
                .containsExactly(failure);
    }
}
