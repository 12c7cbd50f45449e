package dev.gyre.netty;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Uses only what Netty 4.1 has too, since {@code .ci/oldest} runs it there. */
@SuppressWarnings("deprecation")
class NettyLoopOfTest {
    private final EventLoopGroup group = new NioEventLoopGroup(2);
    private final io.netty.channel.EventLoop netty = group.next();

    @AfterEach
    void shutDown() {
        shutDown(group);
    }

    @Test
    void eachNettyLoopHasOneGyreLoopWhoeverAsks() throws Exception {
        EventLoop loop = NettyHost.loopOf(netty);

        assertThat(loop.submit(() -> netty.inEventLoop()).await()).isTrue();
        assertThat(netty.submit(EventLoop::current).get()).isSameAs(loop);
        assertThat(netty.submit(() -> NettyHost.loopOf(netty)).get()).isSameAs(loop);
        assertThat(loop.async(() -> NettyHost.loopOf(netty)).await()).isSameAs(loop);
        assertThat(NettyHost.loopOf(group.next())).isNotSameAs(loop);
    }

    @Test
    void threadsThatRaceGetOneLoopAndLeaveNoOther() throws Exception {
        CyclicBarrier together = new CyclicBarrier(4);
        Callable<EventLoop> ask = () -> {
            together.await();
            return NettyHost.loopOf(netty);
        };
        ExecutorService threads = Executors.newFixedThreadPool(3);
        try {
            for (int round = 0; round < 50; round++) {
                Future<EventLoop> onNetty = netty.submit(ask);
                for (Future<EventLoop> other : threads.invokeAll(Collections.nCopies(3, ask))) {
                    assertThat(other.get()).isSameAs(onNetty.get());
                }
                onNetty.get().close();
                assertThat(netty.submit(EventLoop::current).get()).isSameAs(EventLoop.current());
            }
        } finally {
            threads.shutdownNow();
        }
    }

    @Test
    void theUsersOwnLoopIsFoundFromATaskOfAnotherWhileNettyIsBusy() throws Exception {
        CountDownLatch found = new CountDownLatch(1);
        Future<Boolean> busy = netty.submit(() -> found.await(30, SECONDS));
        EventLoop.on(new NettyHost(group.next()));
        EventLoop own = EventLoop.builder().name("mine").on(new NettyHost(netty));

        assertThat(Async.run(() -> NettyHost.loopOf(netty))).isSameAs(own);

        found.countDown();
        assertThat(busy.get()).isTrue();
    }

    @Test
    void theUsersOwnLoopIsFoundFromItsOwnTask() throws Exception {
        EventLoop own = EventLoop.on(new NettyHost(netty));

        assertThat(own.async(() -> NettyHost.loopOf(netty)).await()).isSameAs(own);
    }

    @Test
    void aSecondLoopThatComesAndGoesChangesNothing() {
        EventLoop loop = NettyHost.loopOf(netty);

        try (EventLoop second = EventLoop.on(new NettyHost(netty))) {
            assertThat(NettyHost.loopOf(netty)).isSameAs(loop);
        }

        assertThat(NettyHost.loopOf(netty)).isSameAs(loop);
    }

    @Test
    void aHookThatIsNoLoopsDoesNotMakeTheSharedLoopNettys() throws Exception {
        new NettyHost(netty).onShutdown(() -> {});

        assertThat(NettyHost.loopOf(netty).submit(() -> netty.inEventLoop()).await())
                .isTrue();
    }

    @Test
    void aLoopThatHasClosedIsReplaced() throws Exception {
        EventLoop first = NettyHost.loopOf(netty);
        first.close();

        EventLoop second = NettyHost.loopOf(netty);

        assertThat(second).isNotSameAs(first);
        assertThat(second.async(() -> 7).await()).isEqualTo(7);
    }

    @Test
    void shutdownClosesTheLoopAndNoNewOneIsMade() {
        Promise<?> sleeper = NettyHost.loopOf(netty).async(() -> Async.sleep(Duration.ofHours(1)));

        shutDown(group);

        assertThatThrownBy(sleeper::await).isInstanceOf(CancellationException.class);
        assertThatThrownBy(() -> NettyHost.loopOf(netty)).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void nothingIsKeptAfterShutdown() throws Exception {
        List<WeakReference<Object>> used = useAndShutDown();

        for (int i = 0; i < 200 && used.stream().anyMatch(reference -> !reference.refersTo(null)); i++) {
            System.gc();
            Thread.sleep(50);
        }

        assertThat(used).allMatch(reference -> reference.refersTo(null));
    }

    private static List<WeakReference<Object>> useAndShutDown() throws Exception {
        EventLoopGroup brief = new NioEventLoopGroup(1);
        EventLoop loop = NettyHost.loopOf(brief.next());
        loop.async(() -> 1).await();
        List<WeakReference<Object>> used = List.of(new WeakReference<>(loop), new WeakReference<>(brief.next()));
        shutDown(brief);
        return used;
    }

    private static void shutDown(EventLoopGroup group) {
        group.shutdownGracefully(0, 30, SECONDS).syncUninterruptibly();
    }
}
