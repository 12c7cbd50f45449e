package dev.gyre.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** {@link SingleFlight} and {@link RateLimit} on real loops. Their timing is tested in simulation. */
class SharedBetweenLoopsTest {
    private final EventLoop one = EventLoop.start();
    private final EventLoop other = EventLoop.start();
    private final SingleFlight<String, String> flights = SingleFlight.create();

    @AfterEach
    void closeLoops() {
        one.close();
        other.close();
    }

    /** Returns when the task has come to its first wait. */
    private Promise<String> ask(EventLoop loop, CompletableFuture<String> answer) throws Exception {
        var asking =
                loop.async(() -> flights.run("key", () -> Promise.from(answer).await()));
        loop.submit(() -> {}).await();
        return asking;
    }

    @Test
    void aLoadGoesOnForACallerOnAnotherLoop() throws Exception {
        CompletableFuture<String> answer = new CompletableFuture<>();
        var first = ask(one, answer);
        var second = ask(other, CompletableFuture.completedFuture("a load of its own"));

        first.cancel();
        assertThatThrownBy(first::await).isInstanceOf(CancellationException.class);
        answer.complete("shared");

        assertThat(second.await()).isEqualTo("shared");
    }

    @Test
    void aCallerStartsAgainIfTheLoadsLoopCloses() throws Exception {
        var first = ask(one, new CompletableFuture<>());
        var second = ask(other, CompletableFuture.completedFuture("a load of its own"));

        one.close();

        assertThat(second.await()).isEqualTo("a load of its own");
        assertThatThrownBy(first::await).isInstanceOf(CancellationException.class);
    }

    @Test
    void callersThatRaceWithEachOthersLeavingAllGetAValue() throws Exception {
        var impatient = one.async(() -> {
            while (true) {
                var asking = Async.async(() -> flights.run("key", SharedBetweenLoopsTest::loadInATurn));
                one.idle().await();
                asking.cancel();
            }
        });

        for (int i = 0; i < 300; i++) {
            assertThat(other.async(() -> flights.run("key", SharedBetweenLoopsTest::loadInATurn))
                            .await())
                    .isEqualTo("value");
        }
        impatient.cancel();
    }

    @Test
    void aPlainThreadMayAsk() throws Exception {
        assertThat(flights.run("key", SharedBetweenLoopsTest::loadInATurn)).isEqualTo("value");
    }

    @Test
    void twoLoopsShareOneRate() throws Exception {
        RateLimit limit = RateLimit.of(5, Duration.ofDays(1));
        AtomicInteger started = new AtomicInteger();
        Deferred<Boolean> allFive = other.deferred();
        List<Promise<Void>> callers = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            callers.add((i % 2 == 0 ? one : other)
                    .async(() -> limit.run(() -> {
                        if (started.incrementAndGet() == 5) {
                            allFive.resolve(true);
                        }
                    })));
        }

        allFive.promise().await();
        closeLoops();

        assertThat(started).hasValue(5);
        assertThat(callers)
                .filteredOn(caller -> caller.state() == Promise.State.REJECTED)
                .hasSize(15);
    }

    private static String loadInATurn() throws Exception {
        EventLoop.current().idle().await();
        return "value";
    }
}
