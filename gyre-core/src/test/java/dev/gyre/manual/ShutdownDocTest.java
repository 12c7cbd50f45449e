package dev.gyre.manual;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/** The code of docs/shutdown.md. The examples' tests send real signals. */
class ShutdownDocTest {
    private final List<String> log = new CopyOnWriteArrayList<>();
    private final CountDownLatch working = new CountDownLatch(1);

    @Test
    void aProgramCleansUpInsideRunMain() throws Exception {
        Async.runMain(() -> {
            try (Server server = new Server()) {
                server.serve();
            } finally {
                Async.uncancellable(() -> sayGoodbye());
            }
        });
        assertThat(log).containsExactly("served", "closed", "goodbye");
    }

    @Test
    void closingWaitsForACleanUp() throws Exception {
        EventLoop.Builder builder = EventLoop.builder().closeTimeout(Duration.ofSeconds(20));
        try (EventLoop loop = builder.start()) {
            Promise<Void> job = loop.async(() -> {
                try {
                    work();
                } finally {
                    Async.uncancellable(() -> Async.offLoop(() -> rollBack()));
                }
            });
            job.done();
            working.await();
        }
        assertThat(log).containsExactly("rolled back");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aDrainLetsWorkFinishAndRefusesMore() throws Exception {
        EventLoop loop = EventLoop.start();
        Deferred<Boolean> refusing = Deferred.create();
        loop.async(() -> {
            refusing.promise().await();
            log.add("finished");
        });
        Thread client = new Thread(() -> {
            while (!isRefused(loop.async(() -> Async.sleep(MOMENT)))) {}
            refusing.resolve(true);
        });
        client.start();

        boolean allFinished = loop.drain(Duration.ofSeconds(30)).await();
        loop.close();

        client.join();
        assertThat(allFinished).isTrue();
        assertThat(log).containsExactly("finished");
    }

    @Test
    void aDrainCancelsWhatOutlastsItsGrace() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Promise<Void> slow = loop.async(() -> Async.sleep(HOUR));
            assertThat(loop.drain(MOMENT).await()).isFalse();
            assertThat(failureOf(slow)).hasMessageContaining("drain");
        }
    }

    private static boolean isRefused(Promise<?> task) {
        try {
            task.join();
            return false;
        } catch (RejectedExecutionException refused) {
            return true;
        }
    }

    private final class Server implements AutoCloseable {
        void serve() {
            Async.sleep(MOMENT);
            log.add("served");
        }

        @Override
        public void close() {
            log.add("closed");
        }
    }

    private void work() {
        working.countDown();
        suspendForever();
    }

    private void rollBack() throws InterruptedException {
        Thread.sleep(MOMENT.toMillis());
        log.add("rolled back");
    }

    private void sayGoodbye() {
        Async.sleep(MOMENT);
        log.add("goodbye");
    }
}
