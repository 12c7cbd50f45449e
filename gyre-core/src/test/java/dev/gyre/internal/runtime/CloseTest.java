package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.untilParked;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Connection;
import dev.gyre.support.Eventually;
import dev.gyre.support.Hog;
import dev.gyre.support.Jvm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@SuppressWarnings("CheckReturnValue")
class CloseTest {
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final List<Throwable> reported = new CopyOnWriteArrayList<>();
    private final EventLoop.Builder builder = EventLoop.builder().name("orders").onUnhandled(reported::add);

    @AutoClose
    private EventLoop loop;

    enum Kind {
        CREATED,
        STARTED
    }

    @ParameterizedTest
    @EnumSource
    void tasksUnwindOldestFirstAndTheHandlersThatThisMakesReadyRun(Kind kind) throws Exception {
        open(kind);
        sleeper("first").always(() -> loop.execute(() -> events.add("handler")));
        sleeper("second");
        settle();

        loop.close();

        assertThat(events).containsExactly("first", "second", "handler");
        assertThat(reported).isEmpty();
        assertThat(loop.stats().liveTasks()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void whateverElseTheLoopWaitsForIsCancelled(Kind kind) throws Exception {
        open(kind);
        CompletableFuture<Integer> foreign = new CompletableFuture<>();
        Deferred<Integer> behindDone = loop.deferred();
        behindDone.onCancel(() -> events.add("deferred"));
        behindDone.promise().done();
        List<Promise<?>> waits = loop.submit(() -> List.<Promise<?>>of(
                        loop.delay(HOUR),
                        loop.every(HOUR, () -> 1),
                        loop.deferred().promise().timeout(HOUR),
                        Promise.from(foreign),
                        Async.blocking(() -> Thread.sleep(HOUR.toMillis()))))
                .await();
        waits.forEach(wait -> wait.always(() -> events.add("always")));

        loop.close();

        assertThat(waits)
                .allSatisfy(wait -> assertThat(failureOf(wait))
                        .isInstanceOf(CancellationException.class)
                        .hasMessageContaining("was closed"));
        assertThat(foreign).isCancelled();
        assertThat(events).containsExactlyInAnyOrder("deferred", "always", "always", "always", "always", "always");
        assertThat(reported).isEmpty();
    }

    @Test
    void handlersThatWereReadyRunAndTasksThatHadNotStartedDoNot() {
        open(Kind.CREATED);
        loop.execute(() -> events.add("handler"));
        loop.async(() -> events.add("task"));
        loop.close();
        assertThat(events).containsExactly("handler");
    }

    @ParameterizedTest
    @EnumSource
    void aCleanUpMayUseHandlersTimersTasksAndBlockingCalls(Kind kind) throws Exception {
        open(kind);
        Promise<List<Integer>> results = loop.async(() -> {
            failureOf(loop.delay(HOUR));
            return Async.uncancellable(() -> {
                loop.idle().await();
                loop.submit(() -> events.add("handler")).await();
                return List.of(
                        loop.schedule(MOMENT, () -> 1).await(),
                        loop.async(() -> 2).await(),
                        Async.blocking(() -> 3).await());
            });
        });
        settle();

        loop.close();

        assertThat(results.await()).containsExactly(1, 2, 3);
        assertThat(events).containsExactly("handler");
    }

    @Test
    void aCleanUpMayCombineHandlers() throws Exception {
        open(Kind.CREATED);
        Promise<List<Integer>> task = loop.async(() -> {
            failureOf(loop.delay(HOUR));
            return Async.uncancellable(() ->
                    Promise.all(loop.submit(() -> 1), loop.submit(() -> 2)).await());
        });
        settle();

        loop.close();

        assertThat(task.await()).containsExactly(1, 2);
    }

    @Test
    void anUncancellableWaitKeepsItsOwnTimeLimit() throws Exception {
        open(Kind.CREATED);
        Promise<Object> task = loop.async(() -> {
            failureOf(loop.delay(HOUR));
            return Async.uncancellable(
                    () -> Async.timeout(MOMENT, () -> loop.deferred().promise().await()));
        });
        task.ignore();
        settle();

        loop.close();

        assertThat(failureOf(task)).isInstanceOf(TimeoutException.class);
        assertThat(reported).isEmpty();
    }

    @Test
    void aChainThatRenewsItselfEachTurnIsCancelledAndNotReported() {
        open(Kind.CREATED);
        Promise<Void> endless = idleForEver();

        loop.close();

        assertThat(failureOf(endless)).isInstanceOf(CancellationException.class);
        assertThat(reported).isEmpty();
    }

    @Test
    void theConsumersOfATaskThatIsGivenUpStillHearOfIt() throws Exception {
        builder.closeTimeout(MOMENT);
        open(Kind.CREATED);
        loop.async(() -> Async.uncancellable(() -> loop.deferred().promise().await()))
                .always(() -> events.add("always"));
        settle();

        loop.close();

        assertThat(events).containsExactly("always");
        assertThat(reported).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource
    void aTaskThatIsStillAliveIsReportedAndNeverResumed(Kind kind) throws Exception {
        builder.closeTimeout(MOMENT);
        open(kind);
        Deferred<String> late = loop.deferred();
        Promise<Boolean> stuck = loop.async(
                "stuck",
                () -> Async.uncancellable(() -> events.add(late.promise().await())));
        settle();

        loop.close();
        late.resolve("resumed");

        assertThat(failureOf(stuck)).isInstanceOf(CancellationException.class);
        assertThat(reported).singleElement().asString().contains("task \"stuck\"", "never resume", "CloseTest.java");
        assertThat(events).isEmpty();
    }

    @Test
    void tasksAndHandlersThatNeverStopAreGivenUpAfterABoundedTime() throws Exception {
        open(Kind.STARTED);
        loop.async("stubborn", () -> {
            while (true) {
                failureOf(loop.delay(HOUR));
            }
        });
        settle();
        Hog.HANDLERS_QUEUE_HANDLERS.start(loop, new AtomicBoolean());

        loop.close();

        assertThat(reported).hasSize(2);
        assertThat(reported.get(0)).hasMessageContaining("task \"stubborn\"");
        assertThat(reported.get(1)).hasMessageContaining("never ran");
    }

    @ParameterizedTest
    @EnumSource
    void fromInsideItReturnsAtOnce(Kind kind) throws Exception {
        open(kind);
        sleeper("sleeper");
        Promise<Void> closer = loop.async(() -> {
            loop.close();
            events.add("returned");
            loop.idle().await();
        });

        assertThat(failureOf(closer)).isInstanceOf(CancellationException.class);
        loop.close();
        assertThat(events).containsExactly("returned", "sleeper");
    }

    @ParameterizedTest
    @EnumSource
    void aBlockingCallMayCloseItsOwnLoop(Kind kind) throws Exception {
        open(kind);
        Promise<Void> task = loop.async(() -> Async.blocking(loop::close).await());
        assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
    }

    @ParameterizedTest
    @EnumSource
    void waitersOnOtherThreadsAndLoopsAndFuturesAreReleased(Kind kind) throws Exception {
        open(kind);
        Promise<Object> never = loop.deferred().promise();
        CompletableFuture<Object> future = never.toCompletableFuture();
        Promise<Throwable> otherLoop = Async.async(() -> failureOf(never));
        FutureTask<Throwable> blocked = new FutureTask<>(() -> failureOf(never));
        Thread thread = new Thread(blocked);
        thread.start();
        untilParked(thread);

        loop.close();

        assertThat(future).isCancelled();
        assertThat(otherLoop.await()).isInstanceOf(CancellationException.class);
        assertThat(blocked.get()).isInstanceOf(CancellationException.class);
    }

    @ParameterizedTest
    @EnumSource
    void afterwardsNewWorkIsRejectedWithTheCauseAndTheRemedy(Kind kind) throws Exception {
        open(kind);
        loop.close();
        try (Connection connection = Connection.open()) {
            List<Throwable> refusals = new ArrayList<>();
            Stream.of(
                            loop.async(() -> 1),
                            loop.submit(() -> 1),
                            loop.idle(),
                            loop.delay(HOUR),
                            loop.schedule(HOUR, () -> 1),
                            loop.every(HOUR, () -> 1),
                            loop.readable(connection.near()))
                    .forEach(promise -> refusals.add(failureOf(promise)));
            refusals.add(catchThrowable(() -> loop.execute(() -> {})));
            if (kind == Kind.CREATED) {
                refusals.addAll(List.of(catchThrowable(loop::run), catchThrowable(loop::tick)));
            }
            assertThat(refusals)
                    .allSatisfy(refusal -> assertThat(refusal)
                            .isInstanceOf(RejectedExecutionException.class)
                            .hasMessageContainingAll("loop \"orders\"", "closed", "Use an open loop"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void afterwardsAPendingPromiseRejectsAndASettledOneKeepsItsOutcome(Kind kind) throws Exception {
        open(kind);
        IOException failure = new IOException();
        Deferred<Integer> pending = loop.deferred();
        Promise<Integer> stage = pending.promise().then(value -> value);
        Promise<Integer> fulfilled = loop.async(() -> 1);
        Promise<Object> rejected = fulfilled.then(one -> {
            throw failure;
        });
        failureOf(rejected);

        loop.close();

        assertThat(failureOf(stage)).isInstanceOf(CancellationException.class);
        assertThat(pending.promise().state()).isEqualTo(State.REJECTED);
        assertThat(pending.resolve(1)).isFalse();
        assertThat(fulfilled.await()).isEqualTo(1);
        assertThat(Async.run(() -> fulfilled.await())).isEqualTo(1);
        assertThat(fulfilled.timeout(HOUR).await()).isEqualTo(1);
        assertThat(failureOf(rejected)).isSameAs(failure);
    }

    @Test
    void workThatRacesWithItEitherRunsOrIsRejectedAndNeverHangs() throws Exception {
        for (int round = 0; round < 50; round++) {
            open(Kind.STARTED);
            AtomicInteger ran = new AtomicInteger();
            Future<List<Promise<Integer>>> sent = onNewThread(() -> IntStream.range(0, 100)
                    .mapToObj(i -> i % 10 == 0 ? loop.async(ran::incrementAndGet) : loop.submit(ran::incrementAndGet))
                    .toList());
            LockSupport.parkNanos(round * 10_000L);

            loop.close();

            List<Outcome<Integer>> outcomes = Promise.allSettled(sent.get()).await();
            assertThat(outcomes).filteredOn(Outcome.Fulfilled.class::isInstance).hasSize(ran.get());
        }
        assertThat(reported).isEmpty();
    }

    @Test
    void otherThreadsAreRefusedOnceItHasBegunSoThatNoneCanDragItOut() throws Exception {
        open(Kind.STARTED);
        Promise<Throwable> refusal = loop.async(() -> {
            assertThat(catchThrowable(() -> Async.sleep(HOUR))).isInstanceOf(CancellationException.class);
            return onNewThread(() -> catchThrowable(() -> loop.execute(() -> events.add("ran"))))
                    .get();
        });
        settle();

        loop.close();

        assertThat(refusal.await()).isInstanceOf(RejectedExecutionException.class);
        assertThat(events).isEmpty();
    }

    @Test
    void anInterruptedCallerStillClosesTheLoopAndKeepsItsFlag() throws Exception {
        open(Kind.CREATED);
        sleeper("unwound");
        settle();

        Thread.currentThread().interrupt();
        loop.close();

        assertThat(Thread.interrupted()).isTrue();
        assertThat(events).containsExactly("unwound");
    }

    @Test
    void theThreadOfAStartedLoopIsNoDaemonAndEndsWithIt() throws Exception {
        loop = EventLoop.builder().name("short-lived").start();
        loop.async(() -> 1).await();
        Thread thread = Jvm.platformThreadsNamed("short-lived").get(0);
        assertThat(thread.isDaemon()).isFalse();

        loop.close();

        Eventually.until("the loop's thread to end", () -> !thread.isAlive());
    }

    private Promise<Void> idleForEver() {
        return loop.idle().thenCompose(none -> idleForEver());
    }

    private void open(Kind kind) {
        loop = kind == Kind.CREATED ? builder.create() : builder.start();
    }

    private void settle() throws Exception {
        loop.async(() -> nextTurn()).await();
    }

    private Promise<Void> sleeper(String name) {
        return loop.async(() -> {
            try {
                Async.sleep(HOUR);
            } finally {
                events.add(name);
            }
        });
    }
}
