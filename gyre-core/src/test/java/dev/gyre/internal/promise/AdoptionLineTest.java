package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.Promise.State.REJECTED;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.onAnotherThread;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The middle of a line of adoptions is dropped to save memory. Whoever holds a promise of it must not notice. */
@InTask
class AdoptionLineTest {
    private static final int LENGTH = 8;

    private final List<Object> events = new ArrayList<>();

    /** The order in which the links of a line are made. */
    enum Growth {
        OUTSIDE_IN,
        INSIDE_OUT,
        SHUFFLED
    }

    /** Each deferred adopts the next, and the last is still open. */
    private record Line(List<Deferred<String>> members) {
        static Line of(Growth growth) {
            List<Deferred<String>> members =
                    Stream.generate(Deferred::<String>create).limit(LENGTH).toList();
            List<Integer> order =
                    new ArrayList<>(IntStream.range(0, LENGTH - 1).boxed().toList());
            if (growth == Growth.INSIDE_OUT) {
                Collections.reverse(order);
            } else if (growth == Growth.SHUFFLED) {
                Collections.shuffle(order, new Random(1));
            }
            order.forEach(i -> members.get(i).adopt(members.get(i + 1).promise()));
            return new Line(members);
        }

        Promise<String> at(int place) {
            return members.get(place).promise();
        }

        Deferred<String> producer() {
            return members.get(LENGTH - 1);
        }

        List<Promise.State> states() {
            return members.stream().map(member -> member.promise().state()).toList();
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyMemberGetsTheValueAsAnyThreadCanSee(Growth growth) throws Exception {
        Line line = Line.of(growth);
        assertThat(line.states()).containsOnly(PENDING);
        line.producer().resolve("value");
        assertThat(onAnotherThread(line::states)).containsOnly(FULFILLED);
        for (int place = 0; place < LENGTH; place++) {
            assertThat(line.at(place).await()).isEqualTo("value");
            assertThat(line.at(place).then(String::length).await()).isEqualTo(5);
        }
    }

    @ParameterizedTest
    @EnumSource
    void handlersOfMembersRunFromTheOutsideInSinceEachAdopterWasFirstInLine(Growth growth) {
        Line line = Line.of(growth);
        for (int place : new int[] {4, 1, 6, 0, 7, 3, 5, 2}) {
            line.at(place).done(value -> events.add(place));
        }
        line.producer().resolve("value");
        drain();
        assertThat(events).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
    }

    @ParameterizedTest
    @EnumSource
    void aFailureIsReportedOnceForTheOutermostEvenIfAMemberIsLookedAt(Growth growth) throws Exception {
        IOException failure = new IOException();
        assertThat(reportsOf(() -> {
                    Line line = Line.of(growth);
                    line.producer().reject(failure);
                    assertThat(reasonOf(line.at(3))).isSameAs(failure);
                    assertThat(reasonOf(line.at(4).then(value -> value))).isSameAs(failure);
                }))
                .containsExactly(failure);
    }

    @ParameterizedTest
    @EnumSource
    void cancellingAMemberCancelsTheWholeLine(Growth growth) {
        for (int place = 0; place < LENGTH; place++) {
            Line line = Line.of(growth);
            line.at(place).cancel();
            assertThat(line.states()).containsOnly(REJECTED);
            assertThat(line.producer().resolve("late")).isFalse();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aMemberThatLostItsConsumerSaysSo(Growth growth) {
        Line line = Line.of(growth);
        line.at(2).cancel();
        for (int place = 0; place <= 2; place++) {
            assertThat(reasonOf(line.at(place))).message().doesNotContain("shared()");
        }
        for (int place = 3; place < LENGTH; place++) {
            assertThat(reasonOf(line.at(place))).hasMessageContaining("shared()");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aMemberThatIsSharedLateStopsACancellationFromOutside(Growth growth) throws Exception {
        Line line = Line.of(growth);
        line.at(4).shared();
        line.at(0).cancel();
        assertCancelled(line.at(0), line.at(1), line.at(2), line.at(3));
        assertThat(line.producer().resolve("kept")).isTrue();
        assertThat(line.at(5).await()).isEqualTo("kept");
        assertThat(line.at(4).await()).isEqualTo("kept");
    }

    @ParameterizedTest
    @EnumSource
    void aMemberWithALateConsumerStopsACancellationFromOutside(Growth growth) throws Exception {
        Line line = Line.of(growth);
        Promise<Integer> length = line.at(4).then(String::length);
        line.at(0).cancel();
        line.producer().resolve("kept");
        assertThat(length.await()).isEqualTo(4);
        assertCancelled(line.at(3));
    }

    @ParameterizedTest
    @EnumSource
    void cancelActionsOfMembersRunWhetherGivenBeforeOrAfter(Growth growth) {
        Line line = Line.of(growth);
        line.members().get(3).onCancel(() -> events.add("before"));
        line.at(0).cancel();
        line.members().get(5).onCancel(() -> events.add("after"));
        drain();
        assertThat(events).containsExactly("before", "after");
    }

    @ParameterizedTest
    @EnumSource
    void aLateListenerOfAMemberGetsTheLatestAndWhatFollows(Growth growth) {
        Line line = Line.of(growth);
        line.producer().progress(1);
        line.producer().progress(2);
        line.at(4).onProgress(events::add);
        line.producer().progress(3);
        drain();
        assertThat(events).containsExactly(2, 3);
    }

    @ParameterizedTest
    @EnumSource
    void anAdoptersOwnUpdateDoesNotFlowUpstream(Growth growth) {
        Line line = Line.of(growth);
        line.producer().progress("of the producer");
        line.members().get(0).progress("of the outermost");
        line.at(1).onProgress(events::add);
        drain();
        assertThat(events).containsExactly("of the producer");
    }

    @ParameterizedTest
    @EnumSource
    void aMemberKeepsItsValueAfterLosingARace(Growth growth) throws Exception {
        Line line = Line.of(growth);
        line.producer().resolve("value");
        Promise.race(line.members().stream().map(Deferred::promise).toList()).await();
        assertThat(line.states()).containsOnly(FULFILLED);
    }

    @ParameterizedTest
    @EnumSource
    void aMemberKeepsItsValueOnceTheLoopHasClosed(Growth growth) throws Exception {
        Line line = Async.run(() -> {
            Line made = Line.of(growth);
            made.producer().resolve("value");
            return made;
        });
        for (Deferred<String> member : line.members()) {
            assertThat(member.resolve("late")).isFalse();
            member.onCancel(() -> events.add("cancelled"));
        }
        assertThat(line.states()).containsOnly(FULFILLED);
        assertThat(events).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aMemberThatIsPendingWhenTheLoopClosesIsCancelled(Growth growth) throws Exception {
        Line line = Async.run(() -> Line.of(growth));
        assertCancelled(line.at(4), line.at(0), line.at(LENGTH - 1));
    }
}
