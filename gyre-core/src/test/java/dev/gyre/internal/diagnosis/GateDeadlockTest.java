package dev.gyre.internal.diagnosis;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.CapturedLog;
import dev.gyre.support.Eventually;
import dev.gyre.sync.Gate;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("CheckReturnValue")
class GateDeadlockTest {
    private static final Duration LIMIT = ofMillis(40);

    @AutoClose
    private final CapturedLog log = CapturedLog.start();

    @AutoClose
    private final EventLoop east =
            EventLoop.builder().name("east").blockedWarning(LIMIT).start();

    @AutoClose
    private final EventLoop west =
            EventLoop.builder().name("west").blockedWarning(LIMIT).start();

    private final Gate accounts = Gate.of(1);
    private final Gate orders = Gate.of(1);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoGatesInOppositeOrdersAreNamedWithBothTasks(boolean acrossLoops) {
        deadlock("pay", "refund", acrossLoops ? west : east, accounts, orders);

        String warning = log.awaitMessageContaining("Deadlock").getMessage();
        assertThat(warning)
                .containsPattern(
                        "task \"pay\".* awaits the Gate made at GateDeadlockTest.java:\\d+, held by task \"refund\"")
                .containsPattern(
                        "task \"refund\".* awaits the Gate made at GateDeadlockTest.java:\\d+, held by task \"pay\"")
                .contains("one order", acrossLoops ? "loop \"west\"" : "loop \"east\"");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHolderThatAwaitsAChildWhichNeedsTheGateIsNamed(boolean acrossLoops) {
        EventLoop childs = acrossLoops ? west : east;
        east.async(
                "parent",
                () -> accounts.run(
                        () -> childs.async("child", () -> accounts.run(() -> 1)).await()));

        assertThat(log.awaitMessageContaining("Deadlock").getMessage())
                .containsPattern("task \"child\".* held by task \"parent\"")
                .containsPattern("task \"parent\", age");
    }

    @Test
    void aLongButLiveWaitIsNoDeadlockAndARealOneIsNamedOnce() throws Exception {
        Gate pool = Gate.of(2);
        west.async("live holder", () -> pool.run(() -> accounts.run(() -> Async.sleep(HOUR))));
        west.async(
                "live parent",
                () -> pool.run(
                        () -> Async.async("live child", () -> pool.run(() -> 1)).await()));
        west.async("live waiter", () -> orders.run(() -> accounts.run(() -> 1)));
        west.async(() -> nextTurn()).await();

        // Each warning shows that the watchdog has searched twice more.
        for (String name : List.of("first", "second", "third")) {
            deadlock(name, "other", east, Gate.of(1), Gate.of(1));
            Eventually.until("its warning", () -> deadlocks().stream().anyMatch(text -> text.contains(name)));
        }

        assertThat(deadlocks()).hasSize(3).noneMatch(warning -> warning.contains("live"));
    }

    @Test
    void aTimeoutStopsWaitingForAMapThatNeedsItsGateThroughAnotherLoop() {
        Deferred<Boolean> cleanedUp = east.deferred();
        Promise<Void> task = east.async(() -> accounts.run(() -> {
            Promise<Void> map = Async.forEach(List.of(1), 1, item -> {
                try {
                    Async.sleep(HOUR);
                } finally {
                    Async.uncancellable(() -> west.async(() -> accounts.run(() -> cleanedUp.resolve(true)))
                            .await());
                }
            });
            nextTurn();
            return Async.timeout(MOMENT, () -> map.await());
        }));

        assertThat(failureOf(task)).isInstanceOf(TimeoutException.class);
        assertThat(cleanedUp.promise().join()).isTrue();
    }

    private List<String> deadlocks() {
        return log.messages().stream()
                .filter(message -> message.startsWith("Deadlock"))
                .toList();
    }

    private void deadlock(String name, String othersName, EventLoop othersLoop, Gate one, Gate other) {
        Deferred<Boolean> hasOne = east.deferred();
        Deferred<Boolean> hasOther = othersLoop.deferred();
        east.async(name, () -> takeBoth(one, hasOne, hasOther, other));
        othersLoop.async(othersName, () -> takeBoth(other, hasOther, hasOne, one));
    }

    private static void takeBoth(Gate first, Deferred<Boolean> mine, Deferred<Boolean> theirs, Gate second)
            throws Exception {
        first.run(() -> {
            mine.resolve(true);
            theirs.promise().await();
            second.run(() -> 1);
        });
    }
}
