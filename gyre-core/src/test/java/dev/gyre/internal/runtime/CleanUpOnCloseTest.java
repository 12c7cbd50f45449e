package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.support.Connection;
import dev.gyre.sync.AsyncQueue;
import dev.gyre.sync.Gate;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What code in {@code uncancellable} may use while its loop closes. */
@SuppressWarnings("CheckReturnValue")
class CleanUpOnCloseTest {
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final List<Throwable> reported = new CopyOnWriteArrayList<>();
    private final EventLoop.Builder builder =
            EventLoop.builder().onUnhandled(reported::add).closeTimeout(ofSeconds(30));

    /** Completed by the unwinding of a bystander, so only once closing has begun. */
    private final CompletableFuture<String> closing = new CompletableFuture<>();

    /** Work that cannot end before {@code closing} has completed, and that gives its value. */
    enum Work {
        TIMER,
        REPEATING_TIMER,
        BLOCKING_CALL,
        OFF_LOOP,
        TASK_FROM_BLOCKING_CODE,
        CHANNEL,
        FOREIGN_FUTURE,
        DEFERRED,
        OTHER_LOOP,
        HANDLERS,
        TASK,
        SCOPE,
        MAP,
        RETRY,
        TIMEOUTS,
        GATE,
        QUEUE
    }

    @ParameterizedTest
    @EnumSource
    void workThatACleanUpStartsDuringTheCloseIsDone(Work work) throws Exception {
        assertDoneByClosing(builder.start(), () -> afterCancel(() -> events.add(perform(work))));
    }

    @ParameterizedTest
    @EnumSource
    void workThatACleanUpHasUnderWayIsDone(Work work) throws Exception {
        assertDoneByClosing(builder.create(), () -> Async.uncancellable(() -> events.add(perform(work))));
    }

    @ParameterizedTest
    @EnumSource
    void theCallerOfRunMayCleanUpAfterItIsInterrupted(Work work) {
        closing.complete("done");
        assertThatThrownBy(() -> builder.run(() -> {
                    EventLoop.current().execute(Thread.currentThread()::interrupt);
                    afterCancel(() -> events.add(perform(work)));
                }))
                .isInstanceOf(InterruptedException.class);
        assertThat(events).containsExactly("done");
        assertThat(reported).isEmpty();
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void anInterruptDoesNotCutShortACleanUpThatTheCallerOfRunHasUnderWay() {
        assertThatThrownBy(() -> builder.run(() -> {
                    startBystander();
                    nextTurn();
                    Thread.currentThread().interrupt();
                    Async.uncancellable(() -> events.add(perform(Work.FOREIGN_FUTURE)));
                }))
                .isInstanceOf(InterruptedException.class);
        assertThat(events).containsExactly("done");
    }

    @Test
    void otherTasksMayCleanUpAfterRunIsInterrupted() {
        assertThatThrownBy(() -> builder.run(() -> {
                    Async.async(() -> afterCancel(() -> events.add(perform(Work.TIMER))));
                    startBystander();
                    nextTurn();
                    Thread.currentThread().interrupt();
                    Async.sleep(HOUR);
                }))
                .isInstanceOf(InterruptedException.class);
        assertThat(events).containsExactly("done");
    }

    @Test
    void aRollbackRunsBeforeRunThrowsTheFailureOfItsBody() {
        IOException failure = new IOException();
        assertThatThrownBy(() -> Async.run(() -> {
                    Async.async(() -> afterCancel(
                            () -> Async.blocking(() -> events.add("rollback")).await()));
                    nextTurn();
                    throw failure;
                }))
                .isSameAs(failure)
                .hasNoSuppressedExceptions();
        assertThat(events).containsExactly("rollback");
    }

    @Test
    void handlersThatTheCallerOfRunHappensToRunAreNoPartOfItsCleanUp() throws Exception {
        builder.run(() -> {
            EventLoop loop = EventLoop.current();
            loop.execute(() -> {
                loop.delay(HOUR).always(() -> closing.complete("done"));
                loop.close();
            });
            Async.uncancellable(() -> events.add(perform(Work.FOREIGN_FUTURE)));
        });
        assertThat(events).containsExactly("done");
        assertThat(reported).isEmpty();
    }

    @Test
    void aBusyCleanUpStillHearsFromItsChannel() throws Exception {
        try (Connection connection = Connection.open()) {
            connection.sendAByte();
            assertDoneByClosing(
                    builder.start(),
                    () -> afterCancel(() -> {
                        Promise<?> readable = EventLoop.current().readable(connection.near());
                        while (readable.state() == Promise.State.PENDING) {
                            EventLoop.current().idle().await();
                        }
                        readable.await();
                        events.add("done");
                    }));
        }
    }

    @Test
    void blockingCodeThatIsRunningItsOwnLoopHandsThatOverToTheClose() throws Exception {
        CompletableFuture<Boolean> drives = new CompletableFuture<>();
        CompletableFuture<Boolean> mayAwait = new CompletableFuture<>();
        try (EventLoop loop = builder.create()) {
            loop.async(() -> Async.uncancellable(() -> events.add(Async.blocking(() -> {
                        mayAwait.get();
                        return loop.async(() -> {
                                    drives.complete(true);
                                    return Promise.from(closing).await();
                                })
                                .await();
                    })
                    .await())));
            loop.async(() -> {
                        startBystander();
                        nextTurn();
                    })
                    .await();
            mayAwait.complete(true);
            drives.get();
        }
        assertThat(reported).isEmpty();
        assertThat(events).containsExactly("done");
    }

    @Test
    void aFailureOfACleanUpIsReported() throws Exception {
        IOException failure = new IOException();
        try (EventLoop loop = builder.start()) {
            loop.async(() -> afterCancel(() -> Async.blocking(() -> {
                        throw failure;
                    })
                    .await()));
            loop.async(() -> nextTurn()).await();
        }
        assertThat(reported).containsExactly(failure);
    }

    @Test
    void aCloseDoesNotWaitForTasksThatNothingCanWake() throws Exception {
        try (EventLoop loop = builder.closeTimeout(HOUR).create()) {
            AtomicReference<Promise<?>> first = new AtomicReference<>();
            Promise<?> second =
                    loop.async(() -> Async.uncancellable(() -> first.get().await()));
            first.set(loop.async(() -> Async.uncancellable(() -> second.await())));
            loop.async(() -> nextTurn()).await();
        }
        assertThat(reported).hasSize(2).allMatch(report -> report.getMessage().contains("never resume"));
    }

    private void assertDoneByClosing(EventLoop loop, CheckedRunnable task) throws Exception {
        try (loop) {
            loop.async(task);
            loop.async(() -> {
                        startBystander();
                        nextTurn();
                    })
                    .await();
            assertThat(events).isEmpty();
        }
        assertThat(reported).isEmpty();
        assertThat(events).containsExactly("done");
    }

    private void startBystander() {
        Async.async(() -> Async.sleep(HOUR)).always(() -> closing.complete("done"));
    }

    private static void afterCancel(CheckedRunnable cleanUp) throws Exception {
        try {
            Async.sleep(HOUR);
        } finally {
            Async.uncancellable(cleanUp);
        }
    }

    private String perform(Work work) throws Exception {
        EventLoop loop = EventLoop.current();
        Callable<String> poll = () -> perform(Work.TIMER);
        return switch (work) {
            case TIMER -> {
                do {
                    Async.sleep(MOMENT);
                } while (!closing.isDone());
                yield closing.get();
            }
            case REPEATING_TIMER -> {
                Deferred<String> seen = loop.deferred();
                loop.every(MOMENT, () -> closing.isDone() && seen.resolve(closing.get()));
                yield seen.promise().await();
            }
            case BLOCKING_CALL -> Async.blocking(() -> closing.get()).await();
            case OFF_LOOP -> Async.offLoop(() -> closing.get());
            case TASK_FROM_BLOCKING_CODE ->
                Async.blocking(() -> loop.async(poll).await()).await();
            case CHANNEL -> {
                try (Connection connection = Connection.open()) {
                    var unused = onNewThread(() -> {
                        closing.get();
                        connection.sendAByte();
                        return true;
                    });
                    loop.readable(connection.near()).await();
                    yield closing.get();
                }
            }
            case FOREIGN_FUTURE ->
                Promise.from(closing.thenApplyAsync(value -> value)).await();
            case DEFERRED -> {
                Deferred<String> reply = loop.deferred();
                var unused = onNewThread(() -> reply.resolve(closing.get()));
                yield reply.promise().await();
            }
            case OTHER_LOOP -> {
                try (EventLoop other = EventLoop.start()) {
                    yield other.async(poll).await();
                }
            }
            case HANDLERS ->
                Promise.from(closing.copy())
                        .thenCompose(value -> loop.schedule(MOMENT, () -> value))
                        .await();
            case TASK -> Async.async(() -> Async.async(poll).await()).await();
            case SCOPE -> Async.scope(scope -> scope.async(poll).await());
            case MAP ->
                Async.map(List.of(1, 2, 3), 2, item -> poll.call()).await().get(2);
            case RETRY -> {
                AtomicInteger attempts = new AtomicInteger();
                yield Async.retry(Retry.attempts(2).backoff(MOMENT, MOMENT), () -> {
                    String value = poll.call();
                    if (attempts.incrementAndGet() == 1) {
                        throw new IOException();
                    }
                    return value;
                });
            }
            case TIMEOUTS -> {
                String value = Async.timeout(
                        HOUR, () -> Async.async(poll).timeout(HOUR).await());
                assertThat(failureOf(loop.delay(HOUR).timeout(MOMENT))).isInstanceOf(TimeoutException.class);
                yield value;
            }
            case GATE -> {
                Gate gate = Gate.of(1);
                yield Async.map(List.of(1, 2), item -> gate.run(poll)).await().get(1);
            }
            case QUEUE -> {
                AsyncQueue<String> queue = AsyncQueue.bounded(1);
                Async.async(() -> queue.put(poll.call()));
                yield queue.take();
            }
        };
    }
}
