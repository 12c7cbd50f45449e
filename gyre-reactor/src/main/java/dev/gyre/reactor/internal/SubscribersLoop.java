package dev.gyre.reactor.internal;

import dev.gyre.EventLoop;
import dev.gyre.netty.NettyHost;
import io.netty.util.internal.ThreadExecutorMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Chooses the loop for a task, on the thread that subscribes. */
final class SubscribersLoop {
    private static final boolean HAS_NETTY = Libraries.isPresent("io.netty.channel.EventLoop")
            && Libraries.isPresent("io.netty.util.internal.ThreadExecutorMap");

    private SubscribersLoop() {}

    static EventLoop get() {
        return HAS_NETTY ? WithNetty.get() : EventLoop.current();
    }

    /** Apart, so that it is loaded only if Netty is present. */
    private static final class WithNetty {
        private static final boolean HAS_HOST = Libraries.isPresent("dev.gyre.netty.NettyHost");

        // Any thread.
        private static final AtomicBoolean WARNED = new AtomicBoolean();

        static EventLoop get() {
            // Netty has no other way from a thread to its loop. Vert.x's threads are Netty's too, but there a loop
            // belongs to a verticle.
            if (ThreadExecutorMap.currentExecutor() instanceof io.netty.channel.EventLoop netty
                    && !Thread.currentThread().getClass().getName().startsWith("io.vertx.")) {
                if (HAS_HOST) {
                    return NettyHost.loopOf(netty);
                }
                warnOnce();
            }
            return EventLoop.current();
        }

        private static void warnOnce() {
            if (!WARNED.getAndSet(true)) {
                System.getLogger("dev.gyre")
                        .log(
                                System.Logger.Level.WARNING,
                                "ReactorPromises runs the tasks of all Netty's threads on one shared loop, "
                                        + "because gyre-netty is missing. Put it on the class path, or add \"requires "
                                        + "dev.gyre.netty\" to your module.");
            }
        }
    }
}
