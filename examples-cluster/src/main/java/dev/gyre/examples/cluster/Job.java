package dev.gyre.examples.cluster;

import dev.gyre.Async;
import dev.gyre.Retry;
import dev.gyre.vertx.VertxPromises;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Counts primes by sharing pieces among whichever workers are on the event bus. A piece that gets no answer is sent
 * again, so two workers may count it, but only one answer is used.
 */
final class Job {
    static final int PIECE = 25_000;
    private static final int AT_ONCE = 6;
    private static final Retry UNTIL_ANSWERED = Retry.attempts(Integer.MAX_VALUE)
            .backoff(Duration.ofMillis(20), Duration.ofMillis(500))
            .when(failure -> !isRefusal(failure));

    record Answer(int from, int node, long primes) {}

    private final EventBus bus;
    private final Duration patience;
    private final Consumer<Answer> onAnswer;

    /** A worker has {@code patience} to answer, and is then taken for dead. */
    Job(EventBus bus, Duration patience, Consumer<Answer> onAnswer) {
        this.bus = bus;
        this.patience = patience;
        this.onAnswer = onAnswer;
    }

    /** Runs in a task. At the deadline it sends no more, and throws {@code TimeoutException}. */
    long countPrimesBelow(int limit, Duration deadline) throws Exception {
        List<Integer> starts = IntStream.iterate(0, from -> from < limit, from -> from + PIECE)
                .boxed()
                .toList();
        List<Answer> answers = Async.timeout(
                deadline,
                () -> Async.map(starts, AT_ONCE, from -> count(from, limit)).await());
        return answers.stream().mapToLong(Answer::primes).sum();
    }

    private Answer count(int from, int limit) throws Exception {
        Answer answer = Async.retry(UNTIL_ANSWERED, () -> ask(from, Math.min(from + PIECE, limit)));
        onAnswer.accept(answer);
        return answer;
    }

    private Answer ask(int from, int to) throws Exception {
        JsonObject piece = JsonObject.of("from", from, "to", to, "patience", patience.toMillis());
        DeliveryOptions options = new DeliveryOptions().setSendTimeout(patience.toMillis());
        JsonObject reply = VertxPromises.from(bus.<JsonObject>request(Worker.ADDRESS, piece, options))
                .await()
                .body();
        return new Answer(from, reply.getInteger("node"), reply.getLong("primes"));
    }

    /** A worker that has answered with a failure is alive, and another would fail in the same way. */
    private static boolean isRefusal(Exception failure) {
        return failure instanceof ReplyException reply && reply.failureType() == ReplyFailure.RECIPIENT_FAILURE;
    }
}
