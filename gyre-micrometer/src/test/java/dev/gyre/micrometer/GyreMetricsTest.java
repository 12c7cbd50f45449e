package dev.gyre.micrometer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import dev.gyre.netty.NettyHost;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.junit.jupiter.api.Test;

class GyreMetricsTest {
    private final MeterRegistry registry = new SimpleMeterRegistry();

    private double read(String meter, String loop) {
        return registry.get(meter)
                .tag("loop", loop)
                .meter()
                .measure()
                .iterator()
                .next()
                .getValue();
    }

    private double lag(String loop) {
        return registry.get("gyre.lag").tag("loop", loop).timeGauge().value(NANOSECONDS);
    }

    private void scrape() {
        registry.getMeters().forEach(meter -> meter.measure().forEach(measurement -> measurement.getValue()));
    }

    /** Holds an executor's thread until the future is completed. */
    private static CompletableFuture<Void> block(Executor executor) throws InterruptedException {
        CountDownLatch blocked = new CountDownLatch(1);
        CompletableFuture<Void> release = new CompletableFuture<>();
        executor.execute(() -> {
            blocked.countDown();
            release.join();
        });
        blocked.await();
        return release;
    }

    /** Lets time pass, and gives how much did at least. */
    private static double pause() throws InterruptedException {
        long start = System.nanoTime();
        Thread.sleep(20);
        return (double) (System.nanoTime() - start);
    }

    @Test
    void theMetersCountALoopsTasksQueueAndUnhandledFailures() throws Exception {
        try (EventLoop loop =
                EventLoop.builder().name("orders").onUnhandled(failure -> {}).create()) {
            GyreMetrics.of(loop).bindTo(registry);

            loop.async(() -> {
                        Promise.rejected(new IOException()).done();
                        loop.idle().await();
                        Promise<?> children = Promise.all(Async.async(() -> 1), Async.async(() -> 2));
                        assertThat(read("gyre.tasks", "orders")).isEqualTo(3);
                        assertThat(read("gyre.queue", "orders")).isEqualTo(2);
                        children.await();
                    })
                    .await();

            assertThat(read("gyre.tasks", "orders")).isZero();
            assertThat(read("gyre.queue", "orders")).isZero();
            assertThat(read("gyre.unhandled", "orders")).isEqualTo(1);
        }
    }

    @Test
    void eachLoopOfAGroupHasItsOwnMeters() {
        try (LoopGroup group = EventLoop.builder().name("web").startGroup(2)) {
            GyreMetrics.of(group).bindTo(registry);

            assertThat(registry.getMeters())
                    .hasSize(8)
                    .extracting(Meter::getId)
                    .extracting(id -> id.getTag("loop"))
                    .containsOnly("web-1", "web-2");
        }
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void totalsIncludeTheLoopsOfAsyncRunAndKeepTheirFailures() throws Exception {
        GyreMetrics.ofAllLoops().bindTo(registry);
        double tasksBefore = read("gyre.tasks", "all");
        double failuresBefore = read("gyre.unhandled", "all");

        try (EventLoop other = EventLoop.start()) {
            other.async(() -> Async.sleep(Duration.ofDays(1)));
            other.submit(() -> {}).await();
            EventLoop.builder().onUnhandled(failure -> {}).run(() -> {
                Promise.rejected(new IOException()).done();
                assertThat(read("gyre.tasks", "all")).isEqualTo(tasksBefore + 2);
                double held = pause();
                assertThat(lag("all")).isGreaterThanOrEqualTo(held);
            });
        }

        assertThat(read("gyre.tasks", "all")).isEqualTo(tasksBefore);
        assertThat(read("gyre.unhandled", "all")).isEqualTo(failuresBefore + 1);
    }

    @Test
    void aBlockedLoopShowsAtTheFirstReadingAndRecovers() throws Exception {
        try (EventLoop loop = EventLoop.builder().name("orders").start()) {
            GyreMetrics.of(loop).bindTo(registry);
            CompletableFuture<Void> release = block(loop);
            double blocked = pause();
            double lag = lag("orders");
            release.complete(null);

            assertThat(lag).isGreaterThanOrEqualTo(blocked);
            while (lag("orders") >= blocked) {
                Thread.sleep(1);
            }
        }
    }

    @Test
    void aHostThatIsBlockedByOtherCodeShowsAsLag() throws Exception {
        var netty = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        try (EventLoop loop = EventLoop.builder().name("netty").on(new NettyHost(netty.next()))) {
            GyreMetrics.of(loop).bindTo(registry);
            CompletableFuture<Void> release = block(netty);
            scrape();
            double blocked = pause();
            double during = lag("netty");
            release.complete(null);
            loop.submit(() -> {}).await();

            assertThat(during).isGreaterThanOrEqualTo(blocked);
            assertThat(lag("netty"))
                    .as("the wait that ended since the last reading")
                    .isGreaterThanOrEqualTo(during);
        } finally {
            netty.shutdownGracefully(0, 5, SECONDS).sync();
        }
    }

    @Test
    void aLoopThatNoOneRunsHasNoLagAndIsGivenNoWork() throws Exception {
        try (EventLoop loop = EventLoop.builder().name("orders").create()) {
            GyreMetrics.of(loop).bindTo(registry);
            loop.tick();
            scrape();
            pause();

            assertThat(lag("orders")).isZero();
            assertThat(loop.stats().timers()).isZero();
            loop.run();
        }
    }

    @Test
    void constantReadingHidesNoStall() throws Exception {
        ScheduledExecutorService scraper = Executors.newSingleThreadScheduledExecutor();
        try (EventLoop loop =
                EventLoop.builder().stallTimeout(Duration.ofMillis(200)).create()) {
            GyreMetrics.of(loop).bindTo(registry);
            GyreMetrics.ofAllLoops().bindTo(registry);
            var scraping = scraper.scheduleWithFixedDelay(this::scrape, 0, 1_000_000, NANOSECONDS);
            Deferred<String> forgotten = loop.deferred();

            assertThatThrownBy(() -> forgotten.promise().await()).isInstanceOf(StalledException.class);
            assertThat(scraping.isDone()).isFalse();
        } finally {
            scraper.shutdownNow();
        }
    }

    @Test
    void theMetersDoNotKeepALoopInMemory() throws Exception {
        GyreMetrics.ofAllLoops().bindTo(registry);
        WeakReference<EventLoop> loop = measuredAndClosed();

        while (loop.get() != null) {
            System.gc();
            Thread.sleep(10);
        }

        assertThat(read("gyre.tasks", "orders")).isNaN();
    }

    private WeakReference<EventLoop> measuredAndClosed() throws Exception {
        try (EventLoop loop = EventLoop.builder().name("orders").start()) {
            GyreMetrics.of(loop).bindTo(registry);
            loop.submit(() -> scrape()).await();
            return new WeakReference<>(loop);
        }
    }

    @Test
    void aNewLoopTakesOverTheMetersOfItsName() throws Exception {
        measuredAndClosed();
        try (EventLoop loop = EventLoop.builder().name("orders").start()) {
            GyreMetrics.of(loop).bindTo(registry);

            assertThat(loop.async(() -> read("gyre.tasks", "orders")).await()).isEqualTo(1);
        }
    }
}
