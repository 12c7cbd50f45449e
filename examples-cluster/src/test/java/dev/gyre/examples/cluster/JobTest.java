package dev.gyre.examples.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The job on the event bus of one JVM. {@link ClusterCheck} runs it on three. */
class JobTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    private final Vertx vertx = Vertx.vertx();
    private final List<Job.Answer> answers = new ArrayList<>();
    private final List<Integer> swallowed = new CopyOnWriteArrayList<>();

    @AfterEach
    void close() {
        vertx.close().await();
    }

    @Test
    void piecesThatAWorkerNeverAnswersGoToAnotherAndCountOnce() throws Exception {
        addSilentWorker();
        vertx.deployVerticle(new Worker(1, Duration.ZERO)).await();

        // The last piece is a short one.
        assertThat(count(60_000, Duration.ofMillis(200), LONG)).isEqualTo(6057);

        assertThat(swallowed).isNotEmpty();
        assertThat(answers).extracting(Job.Answer::from).containsExactlyInAnyOrder(0, 25_000, 50_000);
    }

    @Test
    void theDeadlineEndsAJobThatNoOneAnswers() {
        addSilentWorker();

        assertThatThrownBy(() -> count(1_000_000, LONG, Duration.ofMillis(50))).isInstanceOf(TimeoutException.class);

        assertThat(swallowed).hasSizeLessThanOrEqualTo(6);
    }

    @Test
    void aWorkersOwnFailureEndsTheJobAndIsNotTriedAgain() {
        vertx.eventBus().<JsonObject>consumer(Worker.ADDRESS, request -> {
            swallowed.add(request.body().getInteger("from"));
            request.fail(1, "disk full");
        });

        assertThatThrownBy(() -> count(100, LONG, LONG))
                .isInstanceOf(ReplyException.class)
                .hasMessage("disk full");

        assertThat(swallowed).containsExactly(0);
    }

    private void addSilentWorker() {
        vertx.eventBus()
                .<JsonObject>consumer(
                        Worker.ADDRESS, request -> swallowed.add(request.body().getInteger("from")));
    }

    private long count(int limit, Duration patience, Duration deadline) throws Exception {
        return Async.run(() -> new Job(vertx.eventBus(), patience, answers::add).countPrimesBelow(limit, deadline));
    }
}
