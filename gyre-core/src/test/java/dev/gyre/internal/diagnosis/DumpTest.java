package dev.gyre.internal.diagnosis;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Connection;
import dev.gyre.support.Eventually;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

@SuppressWarnings("CheckReturnValue")
class DumpTest {
    private String site;

    @Test
    void itListsEachLiveTaskWithItsNameAgeWhatItAwaitsAndTheUsersLine() throws Exception {
        List<String> lines = EventLoop.builder().name("orders").run(() -> {
            Async.async("finished", () -> 1);
            Promise<Void> sleeper = Async.async("sleeper", () -> Async.sleep(noteSite(HOUR)));
            Async.sleep(MOMENT);
            Async.async("unstarted", () -> 1);
            String dump = EventLoop.current().dump();
            sleeper.cancel();
            return dump.lines().toList();
        });

        assertThat(lines).hasSize(4);
        assertThat(lines.get(0)).startsWith("loop \"orders\", mode ").endsWith("3 tasks, 1 timer, 1 ready step");
        assertThat(lines.get(1)).contains("task \"main\"", "is running");
        assertThat(lines.get(2))
                .matches("  task \"sleeper\", age [1-9].*s, awaits a timer due in 59 min .*")
                .endsWith(site);
        assertThat(lines.get(3)).contains("task \"unstarted\"", "has not started");
    }

    @Test
    void itNamesTheProducerAtTheFarEndOfAChain() throws Exception {
        try (EventLoop loop = EventLoop.create();
                Connection connection = Connection.open()) {
            Map<String, Callable<Promise<?>>> waits = Map.of(
                    "a deferred",
                            () -> loop.deferred().promise().then(value -> value).timeout(HOUR),
                    "a blocking call", () -> Async.blocking(() -> Thread.sleep(HOUR.toMillis())),
                    "a foreign future", () -> Promise.from(new CompletableFuture<>()),
                    "a channel to be readable", () -> loop.readable(connection.near()),
                    "task \"child\"", () -> loop.async("child", () -> Async.sleep(HOUR)));
            waits.forEach(
                    (what, wait) -> loop.async("for " + what, () -> wait.call().await()));
            loop.async(() -> nextTurn()).await();

            List<String> lines = loop.dump().lines().toList();

            assertThat(waits.keySet())
                    .allSatisfy(what -> assertThat(lines)
                            .anySatisfy(line -> assertThat(line)
                                    .contains("for " + what, "awaits " + what + " at ", "DumpTest.java")));
        }
    }

    @Test
    void theFirstTaskIsShownAtItsAwaitThoughItsThreadIsRunningTheLoop() throws Exception {
        Callable<String> dump = () -> EventLoop.current().dump();
        Async.run(() -> {
            for (boolean inATask : List.of(false, true)) {
                Promise<String> taken =
                        inATask ? Async.async(dump) : EventLoop.current().submit(dump);
                String text = noteSite(taken).await();
                assertThat(text.lines().skip(1).findFirst().orElseThrow())
                        .startsWith("  task \"main\"")
                        .endsWith(site);
            }
        });
    }

    @Test
    void itAnswersWhileTheLoopIsBlocked() throws Exception {
        CountDownLatch release = new CountDownLatch(1);
        try (EventLoop loop = EventLoop.start()) {
            loop.async("waiter", () -> suspendForever());
            loop.async("blocker", () -> release.await());
            try {
                Eventually.until(
                        "the blocker to be shown at its line",
                        () -> loop.dump().matches("(?s).*\"blocker\"[^\n]*is running at [^\n]*DumpTest.java.*"));
                assertThat(loop.dump()).contains("task \"waiter\"", "awaits a deferred");
            } finally {
                release.countDown();
            }
        }
    }

    @Test
    void itAnswersWhileTasksComeAndGo() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Promise<Void> churn = loop.async(() -> Async.forEach(
                            Collections.nCopies(1500, 0),
                            40,
                            item -> Async.timeout(HOUR, () -> loop.idle().await()))
                    .await());
            while (churn.state() == State.PENDING) {
                assertThat(loop.dump()).startsWith(loop.toString());
            }
            churn.await();
        }
    }

    @Test
    void itSaysThatALoopIsClosed() throws Exception {
        assertThat(Async.run(EventLoop::current).dump()).contains("closed", "0 tasks");
    }

    private <T> T noteSite(T passedThrough) {
        site = "(DumpTest.java:" + new Throwable().getStackTrace()[1].getLineNumber() + ")";
        return passedThrough;
    }
}
