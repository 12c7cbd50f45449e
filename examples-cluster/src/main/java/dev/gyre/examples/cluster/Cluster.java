package dev.gyre.examples.cluster;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Scope;
import dev.gyre.vertx.VertxPromises;
import io.vertx.core.Vertx;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/** The first JVM: it founds the cluster, starts two more, shares a job among all three, and kills the third. */
public final class Cluster {
    private static final int LIMIT = 1_000_000;
    private static final Duration START_UP = Duration.ofSeconds(60);
    private static final Duration DEADLINE = Duration.ofSeconds(40);
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private Cluster() {}

    public static void main(String[] args) throws Exception {
        boolean kill = args.length == 0;
        if (!kill && !List.of(args).equals(List.of("--no-kill"))) {
            System.err.println("usage: examples-cluster/run [--no-kill]");
            System.exit(2);
        }
        Async.runMain(() -> System.out.println(Async.scope(scope -> run(scope, kill)) + " primes below " + LIMIT));
    }

    private static long run(Scope scope, boolean kill) throws Exception {
        String name = "gyre-" + UUID.randomUUID();
        HazelcastClusterManager manager = new HazelcastClusterManager(Loopback.config(name, List.of()));
        Vertx vertx = Async.offLoop(() -> Loopback.join(manager).await());
        scope.<AutoCloseable>own(() -> VertxPromises.from(vertx.close()).await());
        VertxPromises.from(vertx.deployVerticle(new Worker(1, Node.PAUSE))).await();
        System.out.println("node 1 is process " + ProcessHandle.current().pid());

        String seed = Loopback.addressOf(manager);
        List<Process> others = Async.timeout(
                START_UP,
                () -> Async.map(List.of(2, 3), number -> start(scope, vertx, number, name, seed))
                        .await());

        Job job = new Job(vertx.eventBus(), PATIENCE, answer -> {
            System.out.println("node " + answer.node() + " answers " + answer.from());
            if (kill && answer.from() == 12 * Job.PIECE) {
                System.out.println("killing node 3");
                others.get(1).destroyForcibly();
            }
        });
        return job.countPrimesBelow(LIMIT, DEADLINE);
    }

    /** Starts a JVM that ends with the scope, and waits until its worker is on the event bus. */
    private static Process start(Scope scope, Vertx vertx, int number, String name, String seed) throws Exception {
        Deferred<Boolean> ready = EventLoop.current().deferred();
        VertxPromises.from(vertx.eventBus()
                        .consumer(Node.READY + number, message -> ready.resolve(true))
                        .completion())
                .await();
        Process process = Node.start(number, name, seed);
        scope.<AutoCloseable>own(
                () -> Promise.from(process.destroyForcibly().onExit()).await());
        if (!Promise.race(ready.promise(), Promise.from(process.onExit().thenApply(ended -> false)))
                .await()) {
            throw new IOException("Node " + number + " ended before it had joined, with status " + process.exitValue());
        }
        System.out.println("node " + number + " is process " + process.pid());
        return process;
    }
}
