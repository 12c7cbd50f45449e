package dev.gyre.internal.promise;

import static dev.gyre.Promise.State.REJECTED;
import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The test is a task of one loop, and {@link #other} runs on its own thread. */
@InTask
class SeveralLoopsTest {
    private final List<Throwable> otherReports = new CopyOnWriteArrayList<>();
    private final EventLoop other =
            EventLoop.builder().onUnhandled(otherReports::add).start();
    private final Deferred<String> remote = other.deferred();
    private final IOException failure = new IOException();

    @AfterEach
    void theOtherLoopHasNothingMoreToReport() {
        other.close();
        assertThat(otherReports).isEmpty();
    }

    /** Lets calls between the two loops go back and forth until they have all arrived. */
    private void drainBoth() {
        for (int trip = 0; trip < 4; trip++) {
            other.idle().join();
            drain();
        }
    }

    @Test
    void handlersRunOnTheLoopOfTheirPromiseWhoeverAttachedThem() throws Exception {
        Promise<EventLoop> there = remote.promise().then(value -> EventLoop.current());
        Promise<EventLoop> here =
                Promise.resolved(1).thenCompose(n -> remote.promise()).then(value -> EventLoop.current());
        remote.resolve("value");
        assertThat(there.await()).isSameAs(other);
        assertThat(here.await()).isSameAs(EventLoop.current());
    }

    @Test
    void aCombinatorMixesInputsOfSeveralLoops() throws Exception {
        assertThat(Promise.all(other.async(() -> 1), Async.async(() -> 2), other.submit(() -> 3))
                        .await())
                .containsExactly(1, 2, 3);
    }

    @Test
    void aSettledInputOfAnotherLoopKeepsItsPlaceInARace() throws Exception {
        remote.resolve("remote");
        assertThat(Promise.race(remote.promise(), Promise.resolved("local")).await())
                .isEqualTo("remote");
    }

    @Test
    void aFailureThatCrossesOverAndIsSeenIsReportedByNeitherLoop() {
        Promise<String> local = Promise.create(remote.promise());
        drainBoth();
        remote.reject(failure);
        assertThat(reasonOf(local)).isSameAs(failure);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aFailureThatCrossesOverUnseenIsReportedOnlyWhereItEndsUp() throws Exception {
        assertThat(reportsOf(() -> {
                    Promise.create(remote.promise());
                    drainBoth();
                    remote.reject(failure);
                    drainBoth();
                }))
                .containsExactly(failure);
    }

    @Test
    void aCancellationCrossesOverToTheProducer() {
        AtomicReference<EventLoop> stoppedOn = new AtomicReference<>();
        remote.onCancel(() -> stoppedOn.set(EventLoop.current()));
        Promise.create(remote.promise().then(String::length))
                .then(length -> length)
                .cancel();
        drainBoth();
        assertThat(stoppedOn).hasValue(other);
        assertThat(reasonOf(remote.promise())).hasMessageContaining("shared()");
    }

    @Test
    void aRaceWithdrawsFromALoserOnAnotherLoop() throws Exception {
        Promise.race(remote.promise(), Promise.resolved("local")).await();
        drainBoth();
        assertCancelled(remote.promise());
    }

    @Test
    void aConsumerOnAnotherLoopKeepsAPromiseAlive() throws Exception {
        Promise<String> local = Promise.create(remote.promise());
        remote.promise().then(value -> value).cancel();
        drainBoth();
        remote.resolve("kept");
        assertThat(local.await()).isEqualTo("kept");
    }

    @Test
    void aSharedPromiseOutlivesItsConsumersOnOtherLoops() {
        Promise.create(remote.promise().shared()).cancel();
        drainBoth();
        assertThat(remote.resolve("kept")).isTrue();
    }

    @Test
    void aCancellationThatCrossesOverDownstreamIsNotReported() {
        Promise<String> local = Promise.create(remote.promise());
        remote.cancel();
        drainBoth();
        assertThat(local.state()).isEqualTo(REJECTED);
    }

    @Test
    void progressCrossesOverFromTheLatestOnInOrderAndBeforeTheOutcome() throws Exception {
        List<Object> events = new ArrayList<>();
        other.submit(() -> remote.progress(0)).await();
        Promise<Void> end =
                Promise.create(remote.promise()).onProgress(events::add).thenAccept(events::add);
        other.execute(() -> {
            List.of(1, 2, 3).forEach(remote::progress);
            remote.resolve("done");
        });
        end.await();
        assertThat(events).containsExactly(0, 1, 2, 3, "done");
    }

    @Test
    void closingALoopRejectsWhatWaitsForItElsewhere() {
        Promise<String> local = Promise.create(remote.promise());
        other.close();
        assertThat(reasonOf(local)).isInstanceOf(CancellationException.class).hasMessageContaining("closed");
    }

    @Test
    void aLoopThatClosesWithdrawsFromPromisesOfOthers() throws Exception {
        Async.run(() -> Promise.create(remote.promise()));
        drainBoth();
        assertCancelled(remote.promise());
    }

    /** Each letter is a deferred, here or on the other loop, which adopts the next; the last adopts the first. */
    @ParameterizedTest
    @ValueSource(strings = {"ho", "hoho", "hoh", "ohh", "hho", "hhoohh"})
    void aCycleAcrossLoopsRejectsAllItsMembers(String places) {
        List<Deferred<String>> ring = places.chars()
                .mapToObj(place -> (place == 'h' ? EventLoop.current() : other).<String>deferred())
                .toList();
        for (int i = 0; i < ring.size(); i++) {
            ring.get(i).adopt(ring.get((i + 1) % ring.size()).promise());
            drainBoth();
        }
        drainBoth();
        for (Deferred<String> member : ring) {
            assertThat(member.promise().state()).isEqualTo(REJECTED);
            assertThat(reasonOf(member.promise())).isInstanceOf(IllegalStateException.class);
        }
    }

    @Test
    void aCycleAcrossLoopsThatNoOneLooksAtIsReportedOnce() throws Exception {
        List<Throwable> reports = new ArrayList<>(reportsOf(() -> {
            Deferred<String> here = Deferred.create();
            here.adopt(remote.promise());
            drainBoth();
            remote.adopt(here.promise());
            drainBoth();
        }));
        other.close();
        reports.addAll(otherReports);
        otherReports.clear();
        assertThat(reports).singleElement().isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aCycleThatTwoLoopsCloseAtTheSameTimeRejects() {
        for (int round = 0; round < 300; round++) {
            Deferred<String> here = Deferred.create();
            Deferred<String> there = other.deferred();
            there.adopt(here.promise());
            here.adopt(there.promise());
            assertThat(reasonOf(here.promise())).isInstanceOf(IllegalStateException.class);
            assertThat(reasonOf(there.promise())).isInstanceOf(IllegalStateException.class);
        }
    }
}
