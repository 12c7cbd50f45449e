package dev.gyre.examples.cluster;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.vertx.VertxHost;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;

/** Counts the primes in each piece that the event bus brings it, in a task for each. Every node has one. */
final class Worker extends VerticleBase {
    static final String ADDRESS = "pieces";

    private final int node;
    private final Duration pause;

    /** The pause stands for a slow back end, and leaves time to kill a node that holds a piece. */
    Worker(int node, Duration pause) {
        this.node = node;
        this.pause = pause;
    }

    @Override
    public Future<?> start() {
        EventLoop loop = VertxHost.loopOf(context);
        return vertx.eventBus()
                .<JsonObject>consumer(
                        ADDRESS, request -> loop.async(() -> serve(request)).done())
                .completion();
    }

    private void serve(Message<JsonObject> request) {
        try {
            JsonObject piece = request.body();
            Duration patience = Duration.ofMillis(piece.getLong("patience"));
            long primes = Async.timeout(patience, () -> count(piece.getInteger("from"), piece.getInteger("to")));
            request.reply(JsonObject.of("node", node, "primes", primes));
        } catch (TimeoutException | CancellationException tooLateOrLeaving) {
            // With no reply, the piece goes to another node.
        } catch (Exception e) {
            request.fail(1, e.toString());
        }
    }

    private long count(int from, int to) throws Exception {
        System.out.println("node " + node + " takes " + from);
        Async.sleep(pause);
        return Async.blocking(
                        () -> IntStream.range(from, to).filter(Worker::isPrime).count())
                .await();
    }

    private static boolean isPrime(int number) {
        for (int divisor = 2; divisor <= number / divisor; divisor++) {
            if (number % divisor == 0) {
                return false;
            }
        }
        return number > 1;
    }
}
