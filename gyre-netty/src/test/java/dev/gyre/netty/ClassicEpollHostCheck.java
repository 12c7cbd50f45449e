package dev.gyre.netty;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.gyre.tck.HostContract;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.EpollEventLoopGroup;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The contract on the epoll group that every Netty 4 has. {@code .ci/oldest} runs it on old jars. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
@SuppressWarnings("deprecation")
class ClassicEpollHostCheck extends HostContract {
    @Override
    protected Subject start() {
        EventLoopGroup group = new EpollEventLoopGroup(1);
        return Subject.host(
                new NettyHost(group.next()),
                () -> group.shutdownGracefully(0, 30, SECONDS).sync());
    }
}
