package dev.gyre.internal.compose;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.nextTurn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** The executor view keeps interrupts away from the loop's thread, and from one job to the next. */
class ExecutorInterruptTest {
    @Test
    void cancellingARunningJobOfACompletionServiceDoesNotInterruptTheLoop() throws Exception {
        CountDownLatch running = new CountDownLatch(1);
        CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
        CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
        try (EventLoop loop = EventLoop.start()) {
            Future<String> job = new ExecutorCompletionService<String>(loop.asScheduledExecutor())
                    .submit(
                            () -> {
                                running.countDown();
                                cancelled.join();
                                interrupted.complete(Thread.currentThread().isInterrupted());
                            },
                            "done");
            running.await();
            cancelled.complete(job.cancel(true));
            assertThat(cancelled.get()).isTrue();
            assertThat(interrupted.get()).isFalse();
        }
    }

    @Test
    void theFlagThatAJobLeavesReachesNoOtherJobOrHandlerAndDoesNotAbortTheRun() throws Exception {
        List<Boolean> interrupted = new ArrayList<>();
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            ExecutorService executor = loop.asScheduledExecutor();
            Async.async(() -> {
                        executor.execute(() -> Thread.currentThread().interrupt());
                        executor.execute(
                                () -> interrupted.add(Thread.currentThread().isInterrupted()));
                        loop.execute(
                                () -> interrupted.add(Thread.currentThread().isInterrupted()));
                        Async.sleep(MOMENT);
                    })
                    .await();
            nextTurn();
        });
        assertThat(interrupted).containsExactly(false, false);
        assertThat(Thread.interrupted()).isFalse();
    }
}
