package dev.gyre.reactor.app;

import dev.gyre.EventLoop;
import dev.gyre.reactor.ReactorPromises;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;

/** Subscribes twice on a thread of Netty, and says each time whether the task's loop is on that thread. */
public final class OnNetty {
    public static void main(String[] args) throws Exception {
        var netty = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        Mono<Boolean> there = ReactorPromises.mono(() ->
                EventLoop.current().submit(() -> netty.next().inEventLoop()).await());
        try {
            for (int i = 0; i < 2; i++) {
                var answer = new CompletableFuture<Boolean>();
                netty.execute(() -> there.subscribe(answer::complete, answer::completeExceptionally));
                System.out.println(answer.get());
            }
        } finally {
            netty.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }
}
