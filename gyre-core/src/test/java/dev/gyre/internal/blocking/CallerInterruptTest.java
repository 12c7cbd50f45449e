package dev.gyre.internal.blocking;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.nextTurn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.support.CapturedLog;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The caller of {@code Async.run} is interrupted, or its loop ends, while it is off the loop. */
class CallerInterruptTest {
    private final List<String> events = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @EnumSource(names = {"CALLER_OF_AN_IDLE_LOOP", "CALLER_OF_A_BUSY_LOOP", "CALLER_WITH_A_TIMER"})
    @SuppressWarnings("CheckReturnValue")
    void anInterruptAbortsTheRunEvenIfTheTaskCatchesIt(Place place) {
        assertThatThrownBy(() -> place.run(() -> {
                    Async.async(this::waitAndCleanUp);
                    nextTurn();
                    Throwable thrown = catchThrowable(() -> Async.offLoop(() -> {
                        interruptFromOutside();
                        Pause.untilInterrupted();
                    }));
                    events.add(thrown.getClass().getSimpleName());
                    Async.sleep(HOUR);
                }))
                .isInstanceOf(InterruptedException.class);
        assertThat(events).containsExactly("InterruptedException", "cleaned up");
        assertThat(Thread.interrupted()).isFalse();
    }

    @ParameterizedTest
    @EnumSource(names = {"CALLER_OF_AN_IDLE_LOOP", "CALLER_OF_A_BUSY_LOOP", "CALLER_WITH_A_TIMER"})
    void aDeafBodyStillGivesItsValueAndTheCleanUpIsNotInterrupted(Place place) {
        assertThatThrownBy(() -> place.run(() -> {
                    try {
                        events.add(Async.offLoop(() -> {
                            interruptFromOutside();
                            return "row";
                        }));
                        Async.sleep(HOUR);
                    } finally {
                        Async.uncancellable(() -> Async.offLoop(() -> Thread.sleep(1)));
                        events.add("rolled back");
                    }
                }))
                .isInstanceOf(InterruptedException.class);
        assertThat(events).containsExactly("row", "rolled back");
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void anInterruptIsNotLostToATimeoutThatFollowsIt() {
        assertThatThrownBy(() -> Async.run(() -> {
                    Future<?> afterTheLimit =
                            EventLoop.current().delay(MOMENT.multipliedBy(4)).toCompletableFuture();
                    Thread.currentThread().interrupt();
                    Async.timeout(
                            MOMENT, () -> Async.offLoop(() -> Eventually.until("the limit", afterTheLimit::isDone)));
                }))
                .isInstanceOf(InterruptedException.class);
    }

    @Test
    void anotherThreadsInterruptInAFuturesFailureDoesNotAbortTheRun() throws Exception {
        Future<?> ofAWorker = CompletableFuture.failedFuture(new InterruptedException());
        String result = Async.run(() -> {
            assertThatThrownBy(() -> Async.offLoop(() -> ofAWorker.get())).isInstanceOf(ExecutionException.class);
            return Async.async(() -> "went on").await();
        });
        assertThat(result).isEqualTo("went on");
    }

    @Test
    void aFailureThatEndsTheRunInterruptsTheBody() {
        IOException failure = new IOException("nothing handles this");
        try (CapturedLog log = CapturedLog.start()) {
            assertThatThrownBy(() -> Async.run(() -> {
                        Promise.rejected(failure).done();
                        Async.offLoop(Pause::untilInterrupted);
                    }))
                    .isInstanceOf(UnhandledRejectionException.class)
                    .hasCause(failure);
            assertThat(log.thrown()).containsExactly(failure);
        }
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void aBodyThatClosesItsOwnLoopIsCancelledRatherThanWaitedFor() {
        assertThatThrownBy(() -> Async.run(() -> Async.offLoop(() -> {
                    EventLoop.current().close();
                    Pause.untilInterrupted();
                })))
                .isInstanceOf(CancellationException.class)
                .hasCauseInstanceOf(InterruptedException.class);
    }

    private void waitAndCleanUp() throws Exception {
        try {
            Deferred.create().promise().await();
        } finally {
            events.add("cleaned up");
        }
    }

    private static void interruptFromOutside() {
        CompletableFuture.runAsync(Thread.currentThread()::interrupt).join();
    }
}
