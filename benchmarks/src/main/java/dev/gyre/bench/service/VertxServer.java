package dev.gyre.bench.service;

import dev.gyre.EventLoop;
import dev.gyre.vertx.VertxHost;
import io.vertx.core.Context;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.internal.ContextInternal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** Serves each style that it is given twice: from a Vert.x with one event loop, and from one with two. */
public final class VertxServer {
    /** Servers that ask for the same negative port share a free one. */
    private static final int SHARED_PORT = -1;

    private VertxServer() {}

    public static void main(String[] arguments) {
        try {
            Launch launch = Launch.parse(arguments);
            for (String style : launch.styles()) {
                for (int loops = 1; loops <= 2; loops++) {
                    launch.serving(style, loops, serve(style, loops, launch.backEnd()), "/");
                }
            }
            launch.serveUntilDismissed();
        } catch (Exception | Error failure) {
            // Vert.x's threads would keep the process alive.
            failure.printStackTrace();
            System.exit(1);
        }
    }

    private static int serve(String style, int loops, int backEnd) {
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(loops));
        ThreadingModel model = style.equals("virtual") ? ThreadingModel.VIRTUAL_THREAD : ThreadingModel.EVENT_LOOP;
        // One by one, since the instances of one deployment on virtual threads share an event loop. And all before any
        // starts its work, so that they are handed consecutive loops.
        List<Context> verticles = new CopyOnWriteArrayList<>();
        for (int i = 0; i < loops; i++) {
            Deployable verticle = context -> Future.succeededFuture(verticles.add(context));
            vertx.deployVerticle(verticle, new DeploymentOptions().setThreadingModel(model))
                    .await();
        }
        Set<Object> eventLoops = new HashSet<>();
        Set<Integer> ports = new HashSet<>();
        for (Context context : verticles) {
            eventLoops.add(((ContextInternal) context).nettyEventLoop());
            Promise<HttpServer> listening = Promise.promise();
            context.exceptionHandler(listening::tryFail);
            context.runOnContext(nothing -> endpoints(style, context, new Waits(context, backEnd))
                    .listen(vertx, SHARED_PORT)
                    .onComplete(listening));
            ports.add(listening.future().await().actualPort());
            context.exceptionHandler(null);
        }
        if (eventLoops.size() != loops || ports.size() != 1) {
            throw new IllegalStateException("The verticles must share a port and have a loop each, but " + loops
                    + " of them have " + eventLoops.size() + " loops and the ports " + ports + ".");
        }
        return ports.iterator().next();
    }

    private static Endpoints endpoints(String style, Context context, Waits waits) {
        return switch (style) {
            case "callbacks" -> new Callbacks(waits);
            case "virtual" -> new VirtualAwaits(waits);
            case "kotlin" -> new Suspending(waits, context);
            case "gyre" -> {
                EventLoop loop = VertxHost.loopOf(context);
                loop.async(() -> loop.dump()).done(Launch::mode);
                yield new GyreTasks(waits, loop);
            }
            default -> throw new IllegalArgumentException("There is no style " + style + " on Vert.x.");
        };
    }
}
