package dev.gyre.internal.promise;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LeakTest {
    private static final int MILLION = 1_000_000;
    private static final int FEWER = 300_000;
    private static final Duration HOUR = Duration.ofHours(1);

    /** Programs that need several times a 12 MB heap if they keep as little as one small object a round. */
    enum Program {
        RACE_AGAINST_A_SHARED_PROMISE,
        ENDLESS_THEN_COMPOSE,
        ENDLESS_THEN_COMPOSE_THROUGH_WRAPPERS,
        ENDLESS_RETRY_WITH_PROGRESS,
        CANCELLED_TIMERS,
        TIMEOUTS_THAT_ARE_MET,
        CANCELLED_CONSUMERS_OF_A_SHARED_PROMISE,
        FAILURES_THAT_ARE_SEEN_LATE;

        public static void main(String[] args) throws Exception {
            Async.run(valueOf(args[0])::run);
        }

        private void run() throws Exception {
            EventLoop loop = EventLoop.current();
            Promise<byte[]> shutdown = Deferred.<byte[]>create().promise().shared();
            switch (this) {
                case RACE_AGAINST_A_SHARED_PROMISE ->
                    repeat(
                            MILLION,
                            () -> Promise.race(shutdown, Promise.resolved(new byte[1024]))
                                    .await());
                case ENDLESS_THEN_COMPOSE ->
                    recur(MILLION, next -> next).always(() -> {}).await();
                case ENDLESS_THEN_COMPOSE_THROUGH_WRAPPERS ->
                    recur(FEWER, next -> Promise.create(Promise.create(next))).await();
                case ENDLESS_RETRY_WITH_PROGRESS ->
                    retry(FEWER, new IOException()).onProgress(update -> {}).await();
                case CANCELLED_TIMERS -> repeat(MILLION, () -> loop.delay(HOUR).cancel());
                case TIMEOUTS_THAT_ARE_MET ->
                    repeat(FEWER, () -> loop.idle().timeout(HOUR).await());
                case CANCELLED_CONSUMERS_OF_A_SHARED_PROMISE ->
                    repeat(FEWER, () -> {
                        shutdown.then(value -> value).cancel();
                        Promise.all(shutdown).cancel();
                        Promise.create(shutdown).cancel();
                        shutdown.toCompletableFuture().cancel(false);
                    });
                case FAILURES_THAT_ARE_SEEN_LATE -> {
                    IOException failure = new IOException();
                    repeat(
                            FEWER,
                            () -> Promise.rejected(failure)
                                    .otherwise(reason -> "seen")
                                    .await());
                }
            }
            shutdown.cancel();
        }

        private static void repeat(int rounds, CheckedRunnable round) throws Exception {
            for (int i = 0; i < rounds; i++) {
                round.run();
            }
        }

        private static Promise<Void> recur(int rounds, Function<Promise<Void>, Promise<Void>> wrap) {
            return EventLoop.current()
                    .idle()
                    .thenCompose(
                            none -> rounds == 0 ? Promise.<Void>resolved(null) : wrap.apply(recur(rounds - 1, wrap)));
        }

        private static Promise<String> retry(int attempts, IOException failure) {
            Deferred<String> attempt = Deferred.create();
            attempt.progress(attempts);
            EventLoop.current().execute(() -> attempt.reject(failure));
            return attempt.promise()
                    .otherwiseCompose(
                            reason -> attempts == 0 ? Promise.resolved("gave up") : retry(attempts - 1, failure));
        }
    }

    @ParameterizedTest
    @EnumSource
    void memoryStaysFlatIn(Program program) throws Exception {
        ChildJvm.of(Program.class).heapMegabytes(12).run(program.name()).assertSucceeded();
    }
}
