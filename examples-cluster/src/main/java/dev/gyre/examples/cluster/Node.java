package dev.gyre.examples.cluster;

import io.vertx.core.Vertx;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The second or third JVM: it joins the first, and works until that one has gone. */
public final class Node {
    static final String READY = "ready";
    static final Duration PAUSE = Duration.ofMillis(400);

    private Node() {}

    static Process start(int number, String clusterName, String seed) throws IOException {
        return new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Node.class.getName(),
                        Integer.toString(number),
                        clusterName,
                        seed)
                .redirectOutput(Redirect.INHERIT)
                .redirectError(Redirect.INHERIT)
                .start();
    }

    public static void main(String[] args) throws IOException {
        int number = Integer.parseInt(args[0]);
        Loopback.join(new HazelcastClusterManager(Loopback.config(args[1], List.of(args[2]))))
                .onSuccess(vertx -> work(vertx, number))
                .onFailure(Node::giveUp);
        // The pipe from the first JVM closes when that ends, even if it is killed.
        System.in.transferTo(OutputStream.nullOutputStream());
        Runtime.getRuntime().halt(0);
    }

    private static void work(Vertx vertx, int number) {
        vertx.deployVerticle(new Worker(number, PAUSE))
                .onSuccess(id -> vertx.eventBus().send(READY + number, true))
                .onFailure(Node::giveUp);
    }

    private static void giveUp(Throwable cause) {
        System.err.println("A node could not start: " + cause);
        Runtime.getRuntime().halt(1);
    }
}
