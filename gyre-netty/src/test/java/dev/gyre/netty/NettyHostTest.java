package dev.gyre.netty;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.spi.Host;
import io.netty.channel.DefaultSelectStrategyFactory;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.SelectStrategy;
import io.netty.channel.SelectStrategyFactory;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.local.LocalIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.RejectedExecutionHandlers;
import java.nio.channels.Pipe;
import java.nio.channels.SelectionKey;
import java.nio.channels.spi.SelectorProvider;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What {@link NettyHost} does beyond the contract of all hosts. */
class NettyHostTest {
    @Test
    void onNioABusyLoopLetsNettyLookAtIoAfterEveryTurn() throws Exception {
        assertIoBetweenTurns(strategy -> NioIoHandler.newFactory(SelectorProvider.provider(), strategy));
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void onEpollABusyLoopLetsNettyLookAtIoAfterEveryTurn() throws Exception {
        assertIoBetweenTurns(strategy -> EpollIoHandler.newFactory(0, strategy));
    }

    @Test
    void aTaskThatKeepsWaitingForNettysQueueStillLetsItLookAtIo() throws Exception {
        AtomicInteger looks = new AtomicInteger();
        SingleThreadIoEventLoop patient = new SingleThreadIoEventLoop(
                null,
                new DefaultThreadFactory("patient"),
                NioIoHandler.newFactory(SelectorProvider.provider(), counting(looks)),
                Integer.MAX_VALUE,
                RejectedExecutionHandlers.reject(),
                Duration.ofDays(1).toMillis());
        try (EventLoop loop = EventLoop.on(new NettyHost(patient))) {
            loop.async(() -> {
                        int before = looks.get();
                        for (int hops = 0; looks.get() < before + 20; hops++) {
                            assertThat(hops).as("hops, with hardly a look").isLessThan(1_000_000);
                            NettyPromises.from(patient.submit(() -> 1)).await();
                        }
                    })
                    .await();
        } finally {
            patient.shutdownGracefully(0, 0, SECONDS).sync();
        }
    }

    @Test
    void onNioChannelsAreWatchedByNettysOwnThread() throws Exception {
        try (Netty netty = new Netty(NioIoHandler.newFactory())) {
            assertThat(threadThatReportsReadiness(netty)).isSameAs(netty.inCallback(Thread::currentThread));
        }
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void onEpollChannelsAreWatchedByTheSelectorThread() throws Exception {
        try (Netty netty = new Netty(EpollIoHandler.newFactory())) {
            assertThat(threadThatReportsReadiness(netty).getName()).isEqualTo("gyre-selector");
        }
    }

    @Test
    void theWatchdogNamesSyncInATaskAndGivesTheRemedy() throws Exception {
        Logger log = Logger.getLogger("dev.gyre");
        try (Netty netty = new Netty(LocalIoHandler.newFactory());
                EventLoop loop = EventLoop.builder()
                        .blockedWarning(Duration.ofMillis(100))
                        .on(new NettyHost(netty.eventLoop))) {
            // Loaded here, so that the task is not found blocked in a class loader.
            netty.eventLoop.submit(() -> 1).sync();
            io.netty.util.concurrent.Promise<String> warning = netty.eventLoop.newPromise();
            log.setFilter(
                    record -> !(record.getMessage().contains("asker") && warning.trySuccess(record.getMessage())));
            assertThat(loop.async("asker", () -> warning.sync().getNow()).await())
                    .contains("task \"asker\"", "Netty's sync()", "NettyPromises.from(future).await()");
        } finally {
            log.setFilter(null);
        }
    }

    @Test
    void aGracefulShutdownUnwindsTasksOnNettysThreadBeforeItCompletes() throws Exception {
        Netty netty = new Netty(LocalIoHandler.newFactory());
        Thread nettys = netty.inCallback(Thread::currentThread);
        CompletableFuture<Thread> unwoundOn = suspendATask(EventLoop.on(new NettyHost(netty.eventLoop)));
        netty.group.shutdownGracefully(20, 30_000, MILLISECONDS).sync();
        assertThat(unwoundOn).isCompletedWithValue(nettys);
    }

    @Test
    @SuppressWarnings("deprecation")
    void anAbruptShutdownUnwindsTasks() throws Exception {
        Netty netty = new Netty(NioIoHandler.newFactory());
        CompletableFuture<Thread> unwoundOn = suspendATask(EventLoop.on(new NettyHost(netty.eventLoop)));
        netty.group.shutdown();
        assertThat(unwoundOn).succeedsWithin(30, SECONDS);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskMayShutNettyDown() throws Exception {
        Netty netty = new Netty(NioIoHandler.newFactory());
        EventLoop loop = EventLoop.on(new NettyHost(netty.eventLoop));
        CompletableFuture<Thread> unwoundOn = suspendATask(loop);
        loop.async(() -> netty.group.shutdownGracefully(0, 30, SECONDS));
        netty.group.terminationFuture().sync();
        assertThat(unwoundOn).succeedsWithin(30, SECONDS);
    }

    @Test
    void aLoopWithoutShutdownHooksUnwindsTasksWhenItTerminates() throws Exception {
        ManualIoEventLoop manual = new ManualIoEventLoop(null, LocalIoHandler.newFactory());
        Thread owner = new Thread(() -> {
            while (!manual.isTerminated()) {
                manual.run(MILLISECONDS.toNanos(10));
            }
        });
        manual.setOwningThread(owner);
        owner.start();
        CompletableFuture<Thread> unwoundOn = suspendATask(EventLoop.on(new NettyHost(manual)));
        manual.shutdownGracefully(0, 30, SECONDS).sync();
        assertThat(unwoundOn).succeedsWithin(30, SECONDS);
    }

    @Test
    void aLoopThatIsTooBusyToRunItsShutdownHooksUnwindsTasksWhenItTerminates() throws Exception {
        Netty netty = new Netty(NioIoHandler.newFactory());
        SingleThreadIoEventLoop busy = (SingleThreadIoEventLoop) netty.eventLoop;
        Thread nettys = netty.inCallback(Thread::currentThread);
        CompletableFuture<Thread> unwoundOn = suspendATask(EventLoop.on(new NettyHost(busy)));
        queueATaskAfterEachPass(busy);
        netty.close();
        assertThat(unwoundOn).succeedsWithin(30, SECONDS).isNotSameAs(nettys);
    }

    @Test
    void aFullTaskQueueDelaysTheLoopAndDoesNotCloseIt() throws Exception {
        var bounded = new SingleThreadIoEventLoop(
                null,
                new DefaultThreadFactory("bounded"),
                NioIoHandler.newFactory(),
                16,
                RejectedExecutionHandlers.reject(),
                0);
        CountDownLatch release = new CountDownLatch(1);
        try (EventLoop loop = EventLoop.on(new NettyHost(bounded))) {
            CountDownLatch held = new CountDownLatch(1);
            var unused = bounded.submit(() -> {
                held.countDown();
                return release.await(30, SECONDS);
            });
            held.await();
            fill(bounded);

            Promise<String> late = loop.submit(() -> "ran");
            release.countDown();
            assertThat(late.await()).isEqualTo("ran");
            assertThat(loop.async(() -> "still open").await()).isEqualTo("still open");
        } finally {
            bounded.shutdownGracefully(0, 30, SECONDS).sync();
        }
    }

    @Test
    void theLoopOfAnEmbeddedChannelIsRefusedWithTheRemedy() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new NettyHost(new EmbeddedChannel().eventLoop()))
                .withMessageContaining("LocalChannel");
    }

    private static void assertIoBetweenTurns(Function<SelectStrategyFactory, IoHandlerFactory> transport)
            throws Exception {
        AtomicInteger looks = new AtomicInteger();
        try (Netty netty = new Netty(transport.apply(counting(looks)))) {
            EventLoop loop = EventLoop.on(new NettyHost(netty.eventLoop));
            loop.async(() -> {
                        for (int turn = 0; turn < 100; turn++) {
                            int before = looks.get();
                            loop.idle().await();
                            assertThat(looks).hasValueGreaterThan(before);
                        }
                    })
                    .await();
        }
    }

    private static SelectStrategyFactory counting(AtomicInteger looks) {
        SelectStrategy usual = DefaultSelectStrategyFactory.INSTANCE.newSelectStrategy();
        return () -> (select, hasTasks) -> {
            looks.incrementAndGet();
            return usual.calculateStrategy(select, hasTasks);
        };
    }

    private static Thread threadThatReportsReadiness(Netty netty) throws Exception {
        Pipe pipe = Pipe.open();
        try (Pipe.SourceChannel source = pipe.source();
                Pipe.SinkChannel sink = pipe.sink()) {
            sink.configureBlocking(false);
            CompletableFuture<Thread> reporter = new CompletableFuture<>();
            Host.Watch watch = netty.inCallback(() -> {
                Host.Watch started =
                        new NettyHost(netty.eventLoop).watch(sink, ready -> reporter.complete(Thread.currentThread()));
                started.interest(SelectionKey.OP_WRITE);
                return started;
            });
            Thread thread = reporter.get();
            watch.close();
            return thread;
        }
    }

    /** Gives the thread on which the task's {@code always} ran, once the task has unwound. */
    @SuppressWarnings("CheckReturnValue")
    private static CompletableFuture<Thread> suspendATask(EventLoop loop) throws Exception {
        CompletableFuture<Thread> unwoundOn = new CompletableFuture<>();
        loop.async(() -> Async.sleep(Duration.ofHours(1))).always(() -> unwoundOn.complete(Thread.currentThread()));
        loop.idle().await();
        return unwoundOn;
    }

    private static void queueATaskAfterEachPass(SingleThreadIoEventLoop eventLoop) {
        if (!eventLoop.isShutdown()) {
            eventLoop.executeAfterEventLoopIteration(() -> eventLoop.execute(() -> queueATaskAfterEachPass(eventLoop)));
        }
    }

    private static void fill(SingleThreadIoEventLoop eventLoop) {
        try {
            while (true) {
                eventLoop.execute(() -> {});
            }
        } catch (RejectedExecutionException full) {
            assertThat(eventLoop.isShuttingDown()).isFalse();
        }
    }
}
