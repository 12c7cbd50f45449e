package dev.gyre.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/** How a loop ends with its host, and without it. */
@SuppressWarnings("CheckReturnValue")
abstract class HostShutdownRules extends HostChannelRules {
    private static final Duration MOMENT = Duration.ofMillis(5);

    @Test
    void shuttingTheHostDownUnwindsATaskThatNothingElseWouldWake() throws Exception {
        CountDownLatch unwound =
                suspendIn(List.of(() -> loop.deferred().promise().await()));
        shutDown();
        waitFor("the task to unwind", unwound);
    }

    @Test
    void shuttingTheHostDownUnwindsTasksWhateverTheyAwait() throws Exception {
        Connection connection = connect();
        CompletableFuture<String> foreign = new CompletableFuture<>();
        CountDownLatch unwound = suspendIn(List.of(
                () -> Async.sleep(HOUR),
                () -> loop.readable(connection.near()).await(),
                () -> Promise.from(foreign).await(),
                () -> Async.blocking(() -> Thread.sleep(HOUR.toMillis())).await(),
                () -> Async.timeout(HOUR, () -> Async.sleep(HOUR.multipliedBy(2))),
                () -> Async.forEach(List.of(1, 2, 3), 2, item -> Async.sleep(HOUR))
                        .await()));
        shutDown();
        waitFor("the tasks to unwind", unwound);
        waitUntil("the foreign future to be cancelled", foreign::isCancelled);
    }

    @Test
    void shuttingTheHostDownUnwindsATaskThatNeverRests() throws Exception {
        CountDownLatch unwound = suspendIn(List.of(() -> {
            while (true) {
                loop.idle().await();
            }
        }));
        shutDown();
        waitFor("the task to unwind", unwound);
    }

    @Test
    void shuttingTheHostDownUnwindsEveryLoopOnIt() throws Exception {
        CountDownLatch first = suspendIn(List.of(() -> Async.sleep(HOUR)));
        loop = openLoop();
        CountDownLatch second = suspendIn(List.of(() -> Async.sleep(HOUR)));
        shutDown();
        waitFor("the first loop's task to unwind", first);
        waitFor("the second loop's task to unwind", second);
    }

    @Test
    void aTaskThatUnwindsAtShutdownCanStillRunAHandler() throws Exception {
        CompletableFuture<String> cleanedUp = new CompletableFuture<>();
        loop.async(() -> {
            try {
                Async.sleep(HOUR);
            } finally {
                cleanedUp.complete(Async.uncancellable(
                        () -> loop.submit(() -> "by a handler").await()));
            }
        });
        settle();
        shutDown();
        assertThat(resultOf("the clean-up", cleanedUp)).isEqualTo("by a handler");
    }

    @Test
    void aCleanUpAtShutdownKeepsItsTimersBlockingCallsAndTasks() throws Exception {
        CompletableFuture<String> cleanedUp = cleanUpWith(HostShutdownRules::useTimersBlockingCallsAndTasks);
        shutDown();
        assertThat(resultOf("the clean-up", cleanedUp)).isEqualTo("blocking, off the loop, task");
    }

    @Test
    void closingALoopWaitsForACleanUpWithTimersBlockingCallsAndTasks() throws Exception {
        CompletableFuture<String> cleanedUp = cleanUpWith(HostShutdownRules::useTimersBlockingCallsAndTasks);
        within("the loop to close", loop::close);
        assertThat(cleanedUp).isCompletedWithValue("blocking, off the loop, task");
    }

    @Test
    void aCleanUpMayWaitOnTheChannelThatItsTaskWasWaitingOn() throws Exception {
        Connection connection = connect();
        loop.readable(connection.near());
        CompletableFuture<Integer> cleanedUp = cleanUpWith(() -> {
            loop.schedule(MOMENT, connection::makeReadable);
            return loop.readable(connection.near()).await().read(ByteBuffer.allocate(2));
        });
        within("the loop to close", loop::close);
        assertThat(cleanedUp).isCompletedWithValue(1);
    }

    @Test
    void closingALoopSparesACleanUpUnderWayAndCancelsTheRestAtOnce() throws Exception {
        Connection connection = connect();
        Promise<Integer> cleanUp = loop.async(() -> Async.uncancellable(
                () -> loop.readable(connection.near()).await().read(ByteBuffer.allocate(2))));
        CountDownLatch unwound = suspendIn(List.of(() -> Async.sleep(HOUR)));
        startDaemon(loop::close);
        waitFor("the other task to unwind", unwound);
        connection.makeReadable();
        assertThat(resultOf(cleanUp)).isOne();
    }

    @Test
    void aCleanUpThatOutlastsTheLimitIsReportedAndLetsTheHostShutDown() throws Exception {
        CompletableFuture<Throwable> report = new CompletableFuture<>();
        loop = closing(
                subject.open.apply(EventLoop.builder().closeTimeout(MOMENT).onUnhandled(report::complete)));
        loop.async("endless", () -> Async.uncancellable(() -> Async.sleep(HOUR)));
        settle();
        shutDown();
        within("the loop to close", loop::close);
        assertThat(resultOf("the report", report)).hasMessageContainingAll("task \"endless\"", "closeTimeout");
    }

    @Test
    void aDrainRefusesNewTasksAndWaitsForLiveOnes() throws Exception {
        Deferred<String> reply = loop.deferred();
        Promise<String> live = loop.async(() -> {
            String text = reply.promise().await();
            return Async.async(() -> text).await();
        });
        Promise<Boolean> drained = loop.drain(HOUR);
        settle();
        assertThatThrownBy(() -> resultOf(loop.async(() -> "late"))).isInstanceOf(RejectedExecutionException.class);
        assertThat(drained.state()).isEqualTo(Promise.State.PENDING);

        reply.resolve("served");
        assertThat(resultOf(drained)).isTrue();
        assertThat(resultOf(live)).isEqualTo("served");
        assertThat(resultOf(loop.submit(() -> "open"))).isEqualTo("open");
    }

    @Test
    void afterItsGraceADrainCancelsTheRestAndWaitsForTheirCleanUp() throws Exception {
        CompletableFuture<String> cleanedUp = cleanUpWith(HostShutdownRules::useTimersBlockingCallsAndTasks);
        assertThat(resultOf(loop.drain(MOMENT))).isFalse();
        assertThat(cleanedUp).isCompletedWithValue("blocking, off the loop, task");
    }

    @Test
    void afterShutdownWaitersAreReleasedAndNewWorkIsRejected() throws Exception {
        Promise<String> settled = loop.submit(() -> "kept");
        CompletableFuture<?> waiter = loop.deferred().promise().toCompletableFuture();
        settle();
        shutDown();
        assertThatThrownBy(() -> resultOf("the waiter's release", waiter)).isInstanceOf(CancellationException.class);
        within("the loop to close", loop::close);

        assertThatThrownBy(() -> resultOf(loop.async(() -> "late"))).isInstanceOf(RejectedExecutionException.class);
        assertThat(resultOf(settled)).isEqualTo("kept");
    }

    @Test
    void workSentWhileTheHostShutsDownIsDoneOrRefusedAndNeverLost() throws Exception {
        EventLoop target = loop;
        CountDownLatch sending = new CountDownLatch(20);
        FutureTask<RuntimeException> sender = new FutureTask<>(() -> {
            try {
                while (true) {
                    target.async(() -> target.idle().await()).await();
                    sending.countDown();
                }
            } catch (CancellationException | RejectedExecutionException refusal) {
                return refusal;
            }
        });
        startDaemon(sender);
        waitFor("the sender to get going", sending);
        shutDown();
        assertThat(resultOf("the sender to be refused", sender)).hasMessageContaining("closed");
    }

    @Test
    void closingALoopUnwindsItsTasksAndLeavesTheHostToTheNext() throws Exception {
        CountDownLatch unwound = suspendIn(List.of(() -> Async.sleep(HOUR)));
        within("the loop to close", loop::close);
        assertThat(unwound.getCount()).as("tasks left when close() returned").isZero();

        loop = openLoop();
        assertThat(inCallback(EventLoop::current)).isSameAs(loop);
        assertThat(resultOf(loop.async(() -> "running"))).isEqualTo("running");
    }

    @Test
    void closingALoopInAPlainCallbackReturnsAtOnce() throws Exception {
        CountDownLatch unwound = suspendIn(List.of(() -> Async.sleep(HOUR)));
        long tasksLeft = inCallback(() -> {
            loop.close();
            return unwound.getCount();
        });
        assertThat(tasksLeft).isOne();
        waitFor("the task to unwind", unwound);
    }

    @Test
    void theHostKeepsNothingOfAClosedLoop() throws Exception {
        WeakReference<EventLoop> closed = useAndCloseALoop(connect());
        waitUntil("the closed loop to be collected", () -> {
            System.gc();
            return closed.get() == null;
        });
    }

    private WeakReference<EventLoop> useAndCloseALoop(Connection connection) throws Exception {
        EventLoop used = subject.open.apply(EventLoop.builder());
        try {
            used.delay(HOUR);
            used.readable(connection.near());
            resultOf(used.async(() -> used.idle().await()));
        } finally {
            within("the loop to close", used::close);
        }
        return new WeakReference<>(used);
    }

    /** Starts a task that runs {@code cleanUp} once it is cancelled, and gives the outcome of that. */
    private <T> CompletableFuture<T> cleanUpWith(Callable<T> cleanUp) throws Exception {
        CompletableFuture<T> cleanedUp = new CompletableFuture<>();
        suspendIn(List.of(() -> {
            try {
                Async.sleep(HOUR);
            } finally {
                cleanedUp.complete(Async.uncancellable(cleanUp));
            }
        }));
        return cleanedUp;
    }

    private static String useTimersBlockingCallsAndTasks() throws Exception {
        Async.sleep(MOMENT);
        return String.join(
                ", ",
                Async.blocking(() -> "blocking").await(),
                Async.offLoop(() -> "off the loop"),
                Async.async(() -> "task").await());
    }

    /** Starts a task for each wait, and gives a latch that counts those that a cancellation has yet to end. */
    private CountDownLatch suspendIn(List<CheckedRunnable> waits) throws Exception {
        CountDownLatch started = new CountDownLatch(waits.size());
        CountDownLatch unwound = new CountDownLatch(waits.size());
        for (CheckedRunnable wait : waits) {
            loop.async(() -> {
                started.countDown();
                try {
                    wait.run();
                } catch (CancellationException e) {
                    unwound.countDown();
                }
            });
        }
        waitFor("the tasks to start", started);
        settle();
        return unwound;
    }
}
