package dev.gyre.internal.loop;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Connection;
import dev.gyre.support.Hog;
import dev.gyre.support.Jvm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@SuppressWarnings("CheckReturnValue")
class TurnTest {
    private final EventLoop loop = EventLoop.create();
    private final List<String> events = new ArrayList<>();
    private final AtomicBoolean enough = new AtomicBoolean();

    @AfterEach
    void closeTheLoop() {
        enough.set(true);
        loop.close();
    }

    @ParameterizedTest
    @EnumSource
    void aBusyChainDoesNotStarveATimer(Hog hog) throws Exception {
        hog.start(loop, enough);
        assertThat(loop.schedule(MOMENT, () -> "fired").await()).isEqualTo("fired");
    }

    @ParameterizedTest
    @EnumSource
    void aBusyChainDoesNotStarveAnotherThreadsCall(Hog hog) throws Exception {
        hog.start(loop, enough);
        assertThat(loop.async(() -> Async.blocking(
                                        () -> loop.submit(() -> "ran").await())
                                .await())
                        .await())
                .isEqualTo("ran");
    }

    @ParameterizedTest
    @EnumSource
    void aBusyChainDoesNotStarveAChannel(Hog hog) throws Exception {
        hog.start(loop, enough);
        try (Connection connection = Connection.open()) {
            assertThat(loop.writable(connection.near()).await()).isSameAs(connection.near());
        }
    }

    @Test
    void aFloodOfCallsFromAnotherThreadDoesNotStarveATimer() throws Exception {
        Semaphore room = new Semaphore(50_000);
        Future<?> flood = onNewThread(() -> {
            while (!enough.get()) {
                if (room.tryAcquire()) {
                    loop.execute(room::release);
                }
            }
            return null;
        });
        assertThat(loop.schedule(Duration.ofMillis(20), () -> enough.getAndSet(true))
                        .await())
                .isFalse();
        flood.get();
    }

    @Test
    void readyHandlersRunBeforeATimerThatIsDue() {
        loop.schedule(Duration.ZERO, () -> events.add("timer"));
        loop.execute(() -> {
            events.add("first");
            loop.execute(() -> events.add("queued by the first"));
        });
        loop.run();
        assertThat(events).containsExactly("first", "queued by the first", "timer");
    }

    @Test
    void idlePromisesFulfilInTheNextTurnInCreationOrder() {
        loop.execute(() -> {
            Promise<Void> first = loop.idle();
            Promise<Void> second = loop.idle();
            second.always(() -> events.add("second"));
            first.always(() -> events.add("first"));
        });
        loop.tick();
        assertThat(events).isEmpty();
        loop.tick();
        assertThat(events).containsExactly("first", "second");
    }

    @Test
    void tickRunsOneTurnAndWaitsForNothing() {
        Promise<Void> sleeper = loop.async(() -> Async.sleep(HOUR));
        loop.tick();
        loop.tick();

        assertThat(loop.stats().turns()).isEqualTo(2);
        assertThat(loop.stats().timers()).isEqualTo(1);
        assertThat(sleeper.state()).isEqualTo(State.PENDING);
    }

    @Test
    void aCreatedLoopDoesNothingUntilItIsRun() throws Exception {
        loop.execute(() -> events.add("ran"));
        Thread.sleep(MOMENT.toMillis());
        assertThat(events).isEmpty();

        assertThat(loop.await(Promise.resolved("settled already"))).isEqualTo("settled already");
        assertThat(events).containsExactly("ran");
    }

    @Test
    void awaitRunsTheLoopUntilAPromiseOfAnotherLoopSettles() throws Exception {
        Deferred<String> foreign = Deferred.create();
        loop.schedule(MOMENT, () -> foreign.resolve("resolved by this loop"));
        assertThat(loop.await(foreign.promise())).isEqualTo("resolved by this loop");
    }

    @Test
    void anIdleLoopTakesNoTurns() throws Exception {
        try (EventLoop started = EventLoop.start()) {
            started.async(() -> Async.sleep(HOUR));
            started.async(() -> suspendForever());
            long turns = started.schedule(MOMENT, () -> started.stats().turns()).await();

            Thread.sleep(300);

            // A wake-up that crossed the last turn may cause a spare one.
            assertThat(started.stats().turns() - turns).isLessThanOrEqualTo(3);
        }
    }

    @Test
    void anInterruptOfItsThreadNeitherStopsAStartedLoopNorMakesItSpin() throws Exception {
        try (EventLoop started = EventLoop.builder().name("interrupted-loop").start()) {
            started.async(() -> 1).await();
            long turns = started.stats().turns();

            Jvm.platformThreadsNamed("interrupted-loop").get(0).interrupt();

            assertThat(started.schedule(
                                            Duration.ofMillis(50),
                                            () -> started.stats().turns())
                                    .await()
                            - turns)
                    .isLessThan(10);
        }
    }

    @Test
    void statsCountTasksTimersAndTheLongestTurn() {
        loop.async(() -> Async.sleep(HOUR));
        loop.delay(HOUR);
        loop.submit(() -> Thread.sleep(MOMENT.toMillis()));
        loop.tick();

        EventLoop.Stats stats = loop.stats();
        assertThat(stats).isEqualTo(new EventLoop.Stats(1, 0, 2, 1, stats.longestTurn()));
        assertThat(stats.longestTurn()).isGreaterThanOrEqualTo(MOMENT);
    }
}
