package dev.gyre.netty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import io.netty.channel.Channel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class NettyPromisesTest {
    private final Netty netty = new Netty(NioIoHandler.newFactory());
    private final List<Throwable> unhandled = new CopyOnWriteArrayList<>();
    private final EventLoop loop =
            EventLoop.builder().onUnhandled(unhandled::add).on(new NettyHost(netty.eventLoop));

    @AfterEach
    void nothingGoesUnhandled() {
        netty.close();
        assertThat(unhandled).isEmpty();
    }

    @Test
    void aTaskOnNettyAwaitsAFutureOfThatSameLoop() throws Exception {
        Promise<String> result = loop.async(
                () -> NettyPromises.from(netty.eventLoop.submit(() -> "value")).await());
        assertThat(result.await()).isEqualTo("value");
    }

    @Test
    void aFuturesFailureIsThrownAsItIs() {
        IOException failure = new IOException("refused");
        var future = netty.eventLoop.<String>newPromise();
        Promise<String> promise = NettyPromises.from(future);
        future.setFailure(failure);
        assertThatThrownBy(promise::await).isSameAs(failure);
    }

    @Test
    void aFinishedFutureConvertsEvenAfterNettyHasShutDown() throws Exception {
        Future<Void> finished = netty.eventLoop.newSucceededFuture(null);
        netty.close();
        assertThat(NettyPromises.from(finished).await()).isNull();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLoopThatItsCallerRunsWaitsForTheFuture() {
        List<String> results = new CopyOnWriteArrayList<>();
        try (EventLoop own = EventLoop.create()) {
            own.execute(() -> NettyPromises.from(netty.eventLoop.schedule(() -> "late", 20, TimeUnit.MILLISECONDS))
                    .thenAccept(results::add));
            own.run();
            assertThat(results).containsExactly("late");
        }
    }

    @Test
    void aTimeoutCancelsTheFuture() {
        Future<String> future = netty.eventLoop.newPromise();
        Promise<String> task = loop.async(
                () -> NettyPromises.from(future).timeout(Duration.ofMillis(1)).await());
        assertThatThrownBy(task::await).isInstanceOf(TimeoutException.class);
        assertThat(future.awaitUninterruptibly().isCancelled()).isTrue();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void closingTheLoopCancelsTheFuture() throws Exception {
        Future<String> future = netty.eventLoop.newPromise();
        Async.run(() -> {
            NettyPromises.from(future);
        });
        assertThat(future.isCancelled()).isTrue();
    }

    @Test
    void aCancelledFutureIsACancellationAndNoUnhandledFailure() throws Exception {
        Future<String> future = netty.eventLoop.newPromise();
        Promise<String> unobserved = netty.inCallback(() -> NettyPromises.from(future));
        Promise<String> observed = netty.inCallback(() -> NettyPromises.from(future));
        future.cancel(false);
        assertThatThrownBy(observed::await).isInstanceOf(CancellationException.class);
        assertThat(unobserved.state()).isEqualTo(Promise.State.REJECTED);
    }

    @Test
    void anUncancellableFutureRunsOnWithoutThePromise() throws Exception {
        var future = netty.eventLoop.<String>newPromise();
        future.setUncancellable();
        Promise<String> promise = netty.inCallback(() -> NettyPromises.from(future));
        promise.cancel();
        loop.idle().await();
        assertThatThrownBy(promise::await).isInstanceOf(CancellationException.class);
        assertThat(future.trySuccess("written")).isTrue();
    }

    @Test
    void losingARaceDoesNotMakeAChannelLookClosed() throws Exception {
        Channel channel = new NioSocketChannel();
        netty.group.register(channel).sync();
        loop.async(() -> {
                    Promise.race(NettyPromises.from(channel.closeFuture()), loop.idle())
                            .await();
                    loop.idle().await();
                })
                .await();
        assertThat(channel.closeFuture().isDone()).isFalse();

        Promise<Void> closed = NettyPromises.from(channel.closeFuture());
        channel.close().sync();
        assertThat(closed.await()).isNull();
    }

    @Test
    void aCancelledTaskThatAwaitsACloseCancelsItUnlessThatIsUncancellable() throws Exception {
        Channel exposed = new NioSocketChannel();
        Channel shielded = new NioSocketChannel();
        netty.group.register(exposed).sync();
        netty.group.register(shielded).sync();
        Promise<Void> task = loop.async(() -> {
            try {
                Async.sleep(Duration.ofHours(1));
            } finally {
                Async.uncancellable(() -> NettyPromises.from(shielded.close()).await());
                NettyPromises.from(exposed.close()).await();
            }
        });
        loop.idle().await();
        task.cancel();
        assertThatThrownBy(task::await).isInstanceOf(CancellationException.class);
        assertThat(shielded.isOpen()).isFalse();
        assertThat(netty.inCallback(exposed::isOpen)).isTrue();
    }

    @Test
    void aPromisesValueReachesListenersOnTheGivenExecutor() throws Exception {
        Deferred<String> deferred = Deferred.create();
        Future<String> future = NettyPromises.toFuture(deferred.promise(), netty.eventLoop);
        CompletableFuture<Boolean> onExecutor = new CompletableFuture<>();
        var unused = future.addListener(done -> onExecutor.complete(netty.eventLoop.inEventLoop()));
        deferred.resolve("value");
        assertThat(future.get()).isEqualTo("value");
        assertThat(onExecutor.get()).isTrue();
    }

    @Test
    void aPromisesFailureIsTheFuturesCause() throws Exception {
        IOException failure = new IOException("refused");
        Deferred<String> deferred = loop.deferred();
        Future<String> future = NettyPromises.toFuture(deferred.promise(), netty.eventLoop);
        deferred.reject(failure);
        assertThat(future.await().cause()).isSameAs(failure);
    }

    @Test
    void cancellingTheFutureUnwindsTheTask() throws Exception {
        CompletableFuture<String> unwound = new CompletableFuture<>();
        Future<Void> future = NettyPromises.toFuture(
                loop.async(() -> {
                    try {
                        Async.sleep(Duration.ofHours(1));
                    } finally {
                        unwound.complete("unwound");
                    }
                }),
                netty.eventLoop);
        loop.idle().await();
        assertThat(future.cancel(false)).isTrue();
        assertThat(unwound.get()).isEqualTo("unwound");
    }

    @Test
    void cancellingTheFutureSparesASharedPromise() throws Exception {
        Deferred<String> deferred = loop.deferred();
        NettyPromises.toFuture(deferred.promise().shared(), netty.eventLoop).cancel(false);
        netty.inCallback(loop::idle).await();
        assertThat(deferred.resolve("wanted")).isTrue();
    }

    @Test
    void cancellingThePromiseCancelsTheFuture() throws Exception {
        Promise<Void> timer = loop.delay(Duration.ofHours(1));
        Future<Void> future = NettyPromises.toFuture(timer, netty.eventLoop);
        timer.cancel();
        assertThat(future.await().isCancelled()).isTrue();
    }
}
