package dev.gyre.examples.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.netty.NettyHost;
import dev.gyre.netty.NettyPromises;
import dev.gyre.vertx.VertxHost;
import dev.gyre.vertx.VertxPromises;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketAddress;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** The code of docs/hosts.md. */
class HostsDocTest {
    @Test
    void aTaskOnNettyConnectsAndReachesNettysThreadWithSubmit() throws Exception {
        EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            SocketAddress address = server.getLocalSocketAddress();
            Channel channel = group.register(new NioSocketChannel()).sync().channel();

            EventLoop loop = NettyHost.loopOf(channel.eventLoop());
            Promise<Boolean> onNettysThread = loop.async(() -> {
                NettyPromises.from(channel.connect(address)).await();
                return loop.submit(() -> channel.eventLoop().inEventLoop()).await();
            });

            assertThat(onNettysThread.await()).isTrue();
            assertThat(channel.isActive()).isTrue();
            channel.close().sync();
        } finally {
            group.shutdownGracefully(0, 30, TimeUnit.SECONDS).sync();
        }
    }

    @Test
    void aLoopWithSettingsIsTheOneThatLoopOfGives() throws Exception {
        EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        try {
            io.netty.channel.EventLoop eventLoop = group.next();

            EventLoop orders = EventLoop.builder().name("orders").on(new NettyHost(eventLoop));

            assertThat(NettyHost.loopOf(eventLoop)).isSameAs(orders);
        } finally {
            group.shutdownGracefully(0, 30, TimeUnit.SECONDS).sync();
        }
    }

    @Test
    void aVerticleStartsWithATask() {
        Vertx vertx = Vertx.vertx();
        try {
            vertx.eventBus().consumer("settings", message -> message.reply("Hello"));
            vertx.deployVerticle(new Greeter()).await();
            assertThat(vertx.eventBus().request("greet", "Ada").await().body()).isEqualTo("Hello, Ada");
        } finally {
            vertx.close().await();
        }
    }

    static class Greeter extends VerticleBase {
        @Override
        public Future<?> start() {
            EventLoop loop = VertxHost.loopOf(context);
            return VertxPromises.toFuture(loop.async(() -> setUp()), context);
        }

        private void setUp() throws Exception {
            var bus = vertx.eventBus();
            var greeting =
                    VertxPromises.from(bus.request("settings", "greeting")).await();
            bus.consumer("greet", name -> name.reply(greeting.body() + ", " + name.body()));
        }
    }
}
