package dev.gyre.netty;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.Version;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Netty's own channels and futures in a task. {@code .ci/oldest} runs it on the Netty in {@code OLD_VERSION}. */
@SuppressWarnings("deprecation")
class ClassicChannelCheck {
    private final EventLoopGroup group = new NioEventLoopGroup(1);
    private final EventLoop loop = NettyHost.loopOf(group.next());

    @AfterEach
    void shutDown() {
        group.shutdownGracefully(0, 30, SECONDS).syncUninterruptibly();
    }

    @Test
    void theOldNettyIsTheOnlyOne() {
        assertThat(Version.identify().values())
                .extracting(Version::artifactVersion)
                .containsOnly(System.getenv("OLD_VERSION"));
    }

    @Test
    void aTaskConnectsAndWrites() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Channel channel = new NioSocketChannel();
            loop.async(() -> {
                        NettyPromises.from(group.register(channel)).await();
                        NettyPromises.from(channel.connect(server.getLocalSocketAddress()))
                                .await();
                        NettyPromises.from(channel.writeAndFlush(Unpooled.wrappedBuffer(new byte[] {7})))
                                .await();
                    })
                    .await();

            try (Socket accepted = server.accept()) {
                assertThat(accepted.getInputStream().read()).isEqualTo(7);
            }
        }
    }

    @Test
    void aTimeoutCancelsNettysFuture() throws Exception {
        Future<Integer> late = group.schedule(() -> 1, 1, HOURS);

        Future<Integer> result = NettyPromises.toFuture(
                loop.async(() -> Async.timeout(
                        Duration.ofMillis(1), () -> NettyPromises.from(late).await())),
                group.next());

        assertThatThrownBy(result::get).hasCauseInstanceOf(TimeoutException.class);
        assertThat(late.await().isCancelled()).isTrue();
    }
}
