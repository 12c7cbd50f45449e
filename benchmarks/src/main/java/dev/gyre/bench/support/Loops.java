package dev.gyre.bench.support;

import dev.gyre.EventLoop;
import io.activej.eventloop.Eventloop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Each library's loop, on one thread of its own, for as long as a benchmark lasts. */
public final class Loops {
    private Loops() {}

    @State(Scope.Thread)
    public static class Gyre {
        public final EventLoop loop = EventLoop.start();

        @TearDown
        public void close() {
            loop.close();
        }
    }

    /** The JDK's nearest thing to a loop. */
    @State(Scope.Thread)
    public static class Jdk {
        public final ExecutorService loop = Executors.newSingleThreadExecutor();

        @TearDown
        public void close() {
            loop.shutdown();
        }
    }

    @State(Scope.Thread)
    public static class Kotlin {
        public final CoroutineLoop loop = new CoroutineLoop();

        @TearDown
        public void close() {
            loop.close();
        }
    }

    @State(Scope.Thread)
    public static class Netty {
        private final EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        public final io.netty.channel.EventLoop loop = group.next();

        @TearDown
        public void close() throws InterruptedException {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).await();
        }
    }

    @State(Scope.Thread)
    public static class ActiveJ {
        public final Eventloop loop = Eventloop.create();

        @Setup
        public void start() {
            loop.keepAlive(true);
            new Thread(loop, "activej").start();
        }

        @TearDown
        public void close() {
            loop.execute(loop::breakEventloop);
        }
    }

    /** The context of an ordinary verticle. */
    @State(Scope.Thread)
    public static class VertxEventLoop {
        public final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        public final Context context;
        public final Executor loop;

        public VertxEventLoop() {
            this(ThreadingModel.EVENT_LOOP);
        }

        VertxEventLoop(ThreadingModel model) {
            CompletableFuture<Context> deployed = new CompletableFuture<>();
            vertx.deployVerticle(
                            started -> Future.succeededFuture(deployed.complete(started)),
                            new DeploymentOptions().setThreadingModel(model))
                    .await();
            context = deployed.join();
            loop = handler -> context.runOnContext(unused -> handler.run());
        }

        @TearDown
        public void close() {
            vertx.close().await();
        }
    }

    /** The context of a verticle whose handlers run on virtual threads, one at a time, and may await. */
    @State(Scope.Thread)
    public static class VertxVirtual extends VertxEventLoop {
        public VertxVirtual() {
            super(ThreadingModel.VIRTUAL_THREAD);
        }
    }
}
