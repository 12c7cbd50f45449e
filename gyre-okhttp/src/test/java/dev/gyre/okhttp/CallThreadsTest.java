package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class CallThreadsTest {
    private final Set<Thread> used = ConcurrentHashMap.newKeySet();

    @Test
    void noCallWaitsForAnotherEvenAsThreadsRetire() throws Exception {
        CallThreads threads = new CallThreads(Duration.ofNanos(50_000));
        for (int round = 0; round < 500; round++) {
            runTogether(threads, 1 + round % 5);
            LockSupport.parkNanos(round % 7 * 20_000L);
        }
        for (Thread thread : used) {
            thread.join();
        }
        assertThat(used).hasSizeGreaterThanOrEqualTo(5).allMatch(Thread::isDaemon);
    }

    @Test
    void theThreadsOfABurstAreNotAllKept() throws Exception {
        runTogether(new CallThreads(Duration.ofMinutes(2)), 2 * CallThreads.MOST_IDLE);
        // Threads that finish at the very same moment may each find room.
        while (used.stream().filter(Thread::isAlive).count() > CallThreads.MOST_IDLE * 3 / 2) {
            Thread.sleep(1);
        }
        assertThat(used).hasSize(2 * CallThreads.MOST_IDLE).anyMatch(Thread::isAlive);
    }

    @Test
    void anInterruptThatACallLeavesDoesNotReachTheNext() throws Exception {
        CallThreads threads = new CallThreads(Duration.ofSeconds(1));
        for (int i = 0; i < 100; i++) {
            var wasInterrupted = CompletableFuture.supplyAsync(
                    () -> {
                        boolean before = Thread.currentThread().isInterrupted();
                        Thread.currentThread().interrupt();
                        return before;
                    },
                    threads);
            assertThat(wasInterrupted.get()).isFalse();
        }
    }

    /** Returns only if all the calls are running at one moment. */
    private void runTogether(CallThreads threads, int calls) throws InterruptedException {
        Phaser together = new Phaser(calls + 1);
        for (int i = 0; i < calls; i++) {
            threads.execute(() -> {
                used.add(Thread.currentThread());
                together.arriveAndAwaitAdvance();
            });
        }
        together.awaitAdvanceInterruptibly(together.arrive());
    }
}
