package dev.gyre.netty;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.gyre.tck.HostContract;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;

/** The contract on the NIO group that every Netty 4 has. {@code .ci/oldest} runs it on old jars. */
@SuppressWarnings("deprecation")
class ClassicNioHostCheck extends HostContract {
    @Override
    protected Subject start() {
        EventLoopGroup group = new NioEventLoopGroup(1);
        return Subject.host(
                new NettyHost(group.next()),
                () -> group.shutdownGracefully(0, 30, SECONDS).sync());
    }
}
