package dev.gyre.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ManualHost;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** How much a turn runs, by a clock that moves only when a handler says so. */
class BudgetTest {
    private final ManualHost host = new ManualHost();
    private final EventLoop loop = EventLoop.on(host);
    private final Map<Long, Integer> stepsByTurn = new TreeMap<>();

    @AfterEach
    void closeTheLoop() {
        host.close(loop);
    }

    @Test
    void aTurnRunsUpTo1024Handlers() {
        for (int i = 0; i < 2_500; i++) {
            loop.execute(this::count);
        }
        host.runReady();
        assertThat(stepsByTurn.values()).containsExactly(1024, 1024, 452);
    }

    @Test
    void theStagesOfOneChainCountToo() {
        Deferred<Integer> root = loop.deferred();
        Promise<Integer> tail = root.promise();
        for (int i = 0; i < 2_500; i++) {
            tail = tail.then(value -> count());
        }
        root.resolve(0);
        host.runReady();
        assertThat(stepsByTurn.values()).containsExactly(1024, 1024, 452);
    }

    @Test
    void aTurnOfSlowHandlersEndsAtItsFirstLookAtTheClockAfter50Milliseconds() {
        for (int i = 0; i < 600; i++) {
            loop.execute(() -> {
                host.spend(Duration.ofNanos(300_000));
                count();
            });
        }
        host.runReady();
        assertThat(stepsByTurn.values()).containsExactly(256, 256, 88);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void timersThatAreDueHaveABudgetOfTheirOwn() {
        List<Long> turns = new ArrayList<>();
        loop.schedule(Duration.ZERO, () -> turns.add(loop.stats().turns()));
        for (int i = 0; i < 1_024; i++) {
            loop.execute(this::count);
        }
        host.runReady();
        assertThat(turns).containsExactlyElementsOf(stepsByTurn.keySet());
    }

    @Test
    void theLongestTurnIncludesItsLastStep() {
        host.advance(Duration.ofSeconds(100));
        loop.execute(() -> host.spend(Duration.ofSeconds(1)));
        host.runReady();
        assertThat(loop.stats().longestTurn()).hasSeconds(1);
    }

    private int count() {
        return stepsByTurn.merge(loop.stats().turns(), 1, Integer::sum);
    }
}
