package dev.gyre.internal.compose;

import static dev.gyre.support.Awaits.untilParked;
import static dev.gyre.support.Promises.onAnotherThread;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The executor as other threads see it. Its timing is tested in simulated time, in gyre-test. */
class ScheduledExecutorTest {
    private final List<Throwable> reported = new CopyOnWriteArrayList<>();

    @AutoClose
    private final EventLoop loop =
            EventLoop.builder().onUnhandled(reported::add).start();

    private final ScheduledExecutorService executor = loop.asScheduledExecutor();

    @Test
    void anotherThreadsJobIsRefusedAndNotDroppedOnceTheLoopHasBegunToClose() throws Exception {
        EventLoop closing = EventLoop.create();
        ScheduledExecutorService lent = closing.asScheduledExecutor();
        Promise<Throwable> refusal = closing.submit(() -> {
            closing.close();
            return onAnotherThread(() -> catchThrowable(() -> lent.execute(() -> {})));
        });

        assertThat(refusal.await()).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void invokeAnyIsReleasedWhenItsJobsAreDroppedAndTheLoopCloses() throws Exception {
        EventLoop neverRun = EventLoop.create();
        ScheduledExecutorService lent = neverRun.asScheduledExecutor();
        FutureTask<Throwable> invoker =
                new FutureTask<>(() -> catchThrowable(() -> lent.invokeAny(List.<Callable<Integer>>of(() -> 1))));
        Thread thread = new Thread(invoker);
        thread.start();
        untilParked(thread);

        lent.shutdownNow();
        neverRun.close();

        assertThat(invoker.get()).isInstanceOf(ExecutionException.class);
    }

    @Test
    void jobsRunOnTheLoopInTheOrderGiven() throws Exception {
        List<Integer> order = new ArrayList<>();
        IntStream.range(0, 100).forEach(job -> executor.execute(() -> order.add(job)));

        assertThat(executor.submit(EventLoop::current).get()).isSameAs(loop);
        assertThat(order).hasSize(100).isSorted();
    }

    @Test
    void aFailureGoesToTheFutureIfThereIsOneAndElseIsReported() throws Exception {
        RuntimeException failure = new IllegalStateException();
        Runnable failing = () -> {
            throw failure;
        };
        assertThatThrownBy(executor.submit(failing)::get)
                .isInstanceOf(ExecutionException.class)
                .cause()
                .isSameAs(failure);
        loop.idle().await();
        assertThat(reported).isEmpty();

        executor.execute(failing);
        Eventually.until("the report", () -> !reported.isEmpty());
        assertThat(reported).containsExactly(failure);
    }

    @Test
    void invokeAllAndInvokeAnyGiveResults() throws Exception {
        Callable<Integer> failing = () -> {
            throw new IOException();
        };
        List<Future<Integer>> all = executor.invokeAll(List.<Callable<Integer>>of(() -> 1, failing));

        assertThat(all.get(0).get()).isEqualTo(1);
        assertThatThrownBy(all.get(1)::get).hasCauseInstanceOf(IOException.class);
        assertThat(executor.invokeAny(List.of(failing, () -> 2))).isEqualTo(2);
        assertThat(reported).isEmpty();
    }

    @Test
    void cancellingARunningJobNeverInterruptsTheLoopsThread() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        Semaphore release = new Semaphore(0);
        CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
        Future<?> job = executor.submit(() -> {
            started.countDown();
            release.acquireUninterruptibly();
            interrupted.complete(Thread.interrupted());
        });
        started.await();

        assertThat(job.cancel(true)).isTrue();
        executor.shutdownNow();
        assertThat(executor.isTerminated()).isFalse();
        release.release();

        assertThat(interrupted.get()).isFalse();
        assertThat(executor.awaitTermination(30, SECONDS)).isTrue();
    }

    @Test
    void shutdownLetsDelayedJobsRunStopsPeriodicOnesAndLeavesTheLoopRunning() throws Exception {
        Future<String> delayed = executor.schedule(() -> "ran", 20, MILLISECONDS);
        Future<?> periodic = executor.scheduleAtFixedRate(() -> {}, 0, 1, MILLISECONDS);

        executor.shutdown();

        assertThat(executor.isShutdown()).isTrue();
        assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        assertThat(executor.awaitTermination(30, SECONDS)).isTrue();
        assertThat(delayed.get()).isEqualTo("ran");
        assertThat(periodic).isCancelled();
        assertThat(loop.asScheduledExecutor().submit(() -> "another").get()).isEqualTo("another");
    }

    @Test
    void shutdownNowGivesBackWhatNeverRanAndFreesItsTimer() throws Exception {
        Future<?> delayed = executor.schedule(() -> 1, 1, HOURS);

        assertThat(executor.shutdownNow()).singleElement().isSameAs(delayed);

        assertThat(executor.isTerminated()).isTrue();
        assertThat(loop.submit(() -> loop.stats().timers()).await()).isZero();
    }

    @Test
    void closingTheLoopCancelsItsJobsAndTerminatesIt() {
        Future<?> delayed = executor.schedule(() -> 1, 1, HOURS);
        Future<?> periodic = executor.scheduleWithFixedDelay(() -> {}, 0, 1, MILLISECONDS);

        loop.close();

        assertThatThrownBy(delayed::get).isInstanceOf(CancellationException.class);
        assertThatThrownBy(periodic::get).isInstanceOf(CancellationException.class);
        assertThat(executor.isTerminated()).isTrue();
        assertThatThrownBy(() -> executor.execute(() -> {}))
                .isInstanceOf(RejectedExecutionException.class)
                .hasMessageContaining("closed");
        assertThat(reported).isEmpty();
    }

    @Test
    void closingTheLoopReleasesAThreadThatAwaitsTermination() throws Exception {
        FutureTask<Boolean> wait = new FutureTask<>(() -> executor.awaitTermination(1, HOURS));
        Thread waiter = new Thread(wait);
        waiter.setDaemon(true);
        waiter.start();
        untilParked(waiter);

        loop.close();

        assertThat(wait.get(10, SECONDS)).isTrue();
    }

    @Test
    void badArgumentsAreRefusedAtTheCall() {
        assertThatNullPointerException().isThrownBy(() -> executor.execute(null));
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        executor.scheduleAtFixedRate(() -> {}, 0, 0, SECONDS).cancel(false))
                .withMessageContaining("positive");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> executor.scheduleWithFixedDelay(() -> {}, 0, -1, SECONDS)
                        .cancel(false));
    }
}
