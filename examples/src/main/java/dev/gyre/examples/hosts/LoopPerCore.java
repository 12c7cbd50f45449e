package dev.gyre.examples.hosts;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.netty.NettyHost;
import dev.gyre.netty.NettyPromises;
import dev.gyre.sync.AsyncQueue;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.netty.handler.codec.string.StringDecoder;
import io.netty.handler.codec.string.StringEncoder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** A Netty server that answers lines, with one Gyre loop for each core and one task for each connection. */
public final class LoopPerCore implements AutoCloseable {
    private final EventLoopGroup group;
    private final InetSocketAddress address;

    /** Starts to listen on loopback. {@code answer} runs in a task, so it may await. */
    LoopPerCore(int cores, UnaryOperator<String> answer) throws InterruptedException {
        group = new MultiThreadIoEventLoopGroup(cores, NioIoHandler.newFactory());
        ServerBootstrap server = new ServerBootstrap()
                .group(group)
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<Channel>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        AsyncQueue<String> lines = linesOf(channel);
                        Promise<?> task =
                                NettyHost.loopOf(channel.eventLoop()).async(() -> serve(channel, lines, answer));
                        var unused = channel.closeFuture().addListener(closed -> task.cancel());
                        task.always(() -> hangUp(channel)).done();
                    }
                });
        address = (InetSocketAddress) server.bind(InetAddress.getLoopbackAddress(), 0)
                .sync()
                .channel()
                .localAddress();
    }

    public static void main(String[] args) throws Exception {
        try (LoopPerCore server = new LoopPerCore(Runtime.getRuntime().availableProcessors(), line -> {
                    Async.sleep(Duration.ofMillis(10));
                    return line.toUpperCase(Locale.ROOT);
                });
                Socket client = server.connect()) {
            client.getOutputStream().write("hello\n".getBytes(UTF_8));
            System.out.println(new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8)).readLine());
        }
    }

    Socket connect() throws IOException {
        return new Socket(address.getAddress(), address.getPort());
    }

    /** Shuts Netty down, which closes the Gyre loops too. */
    @Override
    public void close() {
        group.shutdownGracefully(0, 10, TimeUnit.SECONDS).syncUninterruptibly();
    }

    private static void serve(Channel channel, AsyncQueue<String> lines, UnaryOperator<String> answer)
            throws Exception {
        try {
            for (String line : lines) {
                // Awaiting the write keeps a slow reader from piling replies up in memory.
                NettyPromises.from(channel.writeAndFlush(answer.apply(line) + "\n"))
                        .await();
            }
        } catch (IOException clientHasGone) {
            // There is no one left to answer.
        }
    }

    /** Queues the lines that arrive, and hangs up on a client that sends too much. */
    private static AsyncQueue<String> linesOf(Channel channel) {
        AsyncQueue<String> lines = AsyncQueue.bounded(64);
        channel.pipeline()
                .addLast(new LineBasedFrameDecoder(1024), new StringDecoder(UTF_8), new StringEncoder(UTF_8))
                .addLast(new SimpleChannelInboundHandler<String>() {
                    @Override
                    protected void channelRead0(ChannelHandlerContext context, String line) {
                        if (!lines.offer(line)) {
                            hangUp(channel);
                        }
                    }

                    @Override
                    public void exceptionCaught(ChannelHandlerContext context, Throwable resetOrLongLine) {
                        hangUp(channel);
                    }
                });
        return lines;
    }

    private static void hangUp(Channel channel) {
        var unused = channel.close();
    }
}
