package dev.gyre.internal.blocking;

import static dev.gyre.internal.blocking.Pause.offLoopInATask;
import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Connection;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Where the body of {@code offLoop} runs, and what it may do there. */
class OffLoopTest {
    private static final ThreadLocal<String> TRANSACTION = new ThreadLocal<>();

    @ParameterizedTest
    @EnumSource
    void theBodyKeepsItsTasksThreadLocalsStackAndLoop(Place place) throws Exception {
        place.run(() -> {
            Thread own = Thread.currentThread();
            EventLoop loop = EventLoop.current();
            int callerDepth = new Throwable().getStackTrace().length;
            TRANSACTION.set("open");
            Async.offLoop(() -> {
                assertThat(Thread.currentThread()).isSameAs(own);
                assertThat(EventLoop.current()).isSameAs(loop);
                assertThat(TRANSACTION.get()).isEqualTo("open");
                assertThat(new Throwable().getStackTrace()).hasSizeGreaterThan(callerDepth);
                TRANSACTION.set("committed");
            });
            assertThat(TRANSACTION.get()).isEqualTo("committed");
            TRANSACTION.remove();
        });
    }

    @ParameterizedTest
    @EnumSource
    void itGivesWhatTheBodyReturnsOrThrowsAndTheTaskGoesOn(Place place) throws Exception {
        IOException failure = new IOException("disk full");
        place.run(() -> {
            for (int i = 0; i < 20; i++) {
                assertThat(Async.offLoop(() -> "row")).isEqualTo("row");
                assertThat(Async.<String>offLoop(() -> null)).isNull();
                assertThatThrownBy(() -> Async.offLoop(() -> {
                            throw failure;
                        }))
                        .isSameAs(failure);
            }
            assertThat(Async.async(() -> "next").await()).isEqualTo("next");
        });
    }

    @ParameterizedTest
    @EnumSource
    void handlersTasksTimersAndChannelsGoOnMeanwhile(Place place) throws Exception {
        try (Connection connection = Connection.open()) {
            place.run(() -> {
                EventLoop loop = EventLoop.current();
                awaitOffLoop(loop.submit(() -> "handler"));
                awaitOffLoop(Async.async(() -> Async.offLoop(() -> "task")));
                awaitOffLoop(loop.delay(MOMENT));
                Future<?> readable = loop.readable(connection.near()).toCompletableFuture();
                Object ready = Async.offLoop(() -> {
                    connection.sendAByte();
                    return readable.get();
                });
                assertThat(ready).isSameAs(connection.near());
            });
        }
    }

    private static void awaitOffLoop(Promise<?> work) throws Exception {
        Future<?> done = work.toCompletableFuture();
        Async.offLoop(() -> done.get());
    }

    @ParameterizedTest
    @EnumSource
    void workThatAnotherThreadSendsMeanwhileIsRun(Place place) throws Exception {
        place.run(() -> {
            EventLoop loop = EventLoop.current();
            String result = Async.offLoop(
                    () -> onNewThread(() -> loop.async(() -> "served").await()).get());
            assertThat(result).isEqualTo("served");
        });
    }

    @ParameterizedTest
    @EnumSource
    void anAwaitInTheBodyBlocksAsOnAPlainThread(Place place) throws Exception {
        place.run(() -> {
            Promise<String> early = Async.async(() -> "early");
            assertThat(Async.offLoop(
                            () -> early.await() + Async.async(() -> " and late").await()))
                    .isEqualTo("early and late");
        });
    }

    @ParameterizedTest
    @EnumSource
    void aNestedCallJustRunsAndCallsThatNeedATaskThrow(Place place) throws Exception {
        place.run(() -> Async.offLoop(() -> {
            assertThat(Async.offLoop(() -> Thread.currentThread())).isSameAs(Thread.currentThread());
            assertThatIllegalStateException()
                    .isThrownBy(() -> Async.sleep(MOMENT))
                    .withMessageContainingAll("Async.sleep", "body of Async.offLoop");
            assertThatIllegalStateException().isThrownBy(() -> Async.timeout(HOUR, () -> 1));
            assertThatIllegalStateException().isThrownBy(() -> Async.scope(scope -> 1));
        }));
    }

    @ParameterizedTest
    @EnumSource
    void theBodyMayRunALoopOfItsOwn(Place place) throws Exception {
        place.run(() -> {
            EventLoop outer = EventLoop.current();
            Async.offLoop(() -> {
                EventLoop inner =
                        Async.run(() -> offLoopInATask(EventLoop::current).await());
                assertThat(inner).isNotSameAs(outer);
                assertThat(EventLoop.current()).isSameAs(outer);
            });
        });
    }

    @ParameterizedTest
    @EnumSource
    void aTaskIsAloneOnItsLoopAgainWhenTheCallReturns(Place place) throws Exception {
        int[] count = {0};
        Callable<Integer> counting = () -> {
            for (int i = 0; i < 50; i++) {
                Async.offLoop(() -> {});
                int before = count[0];
                LockSupport.parkNanos(1_000);
                count[0] = before + 1;
            }
            return 0;
        };
        place.run(() -> {
            Promise<?> others = Promise.all(Async.async(counting), Async.async(counting));
            counting.call();
            others.await();
        });
        assertThat(count[0]).isEqualTo(150);
    }

    @Test
    void outsideATaskItJustRunsTheBody() throws Exception {
        assertThat(Async.offLoop(() -> Thread.currentThread())).isSameAs(Thread.currentThread());
        assertThat(Async.run(
                        () -> Async.blocking(() -> Async.offLoop(() -> "ran")).await()))
                .isEqualTo("ran");
    }

    @ParameterizedTest
    @EnumSource
    void inAHandlerItFailsWithTheRemedyAlsoWhileTheTaskIsOffTheLoop(Place place) throws Exception {
        AtomicBoolean ran = new AtomicBoolean();
        place.run(() -> {
            Promise<Boolean> handler = EventLoop.current().submit(() -> Async.offLoop(() -> ran.getAndSet(true)));
            assertThat(Async.offLoop(() -> failureOf(handler)))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContainingAll("handler", "Async.async");
        });
        assertThat(ran).isFalse();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void runWaitsForATaskThatIsOffTheLoopAndDoesNotCallThatAStall() throws Exception {
        AtomicBoolean ended = new AtomicBoolean();
        EventLoop.builder().stallTimeout(Duration.ofMillis(1)).run(() -> {
            Async.async(() -> {
                Async.offLoop(() -> Thread.sleep(40));
                ended.set(true);
            });
        });
        assertThat(ended).isTrue();
    }

    @Test
    void aBodyThatAwaitsRunsACreatedLoopThatNoOneElseRuns() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            Pause pause = new Pause();
            CompletableFuture<String> awaited = new CompletableFuture<>();
            CompletableFuture<Thread> thread = new CompletableFuture<>();
            Promise<Boolean> task = loop.async(() -> Async.offLoop(() -> {
                thread.complete(Thread.currentThread());
                pause.block();
                return awaited.complete(Async.async(() -> "ran").await());
            }));
            loop.async(pause::awaitReached).await();
            pause.release();
            assertThat(awaited.get()).isEqualTo("ran");
            Eventually.until("the body to end", () -> Pause.hasEndedItsBody(thread.join()));
            assertThat(task.state()).as("with no one to run its loop").isEqualTo(Promise.State.PENDING);
            assertThat(task.await()).isTrue();
        }
    }

    @Test
    void theLoopInheritsNothingFromTheThreadThatWakesItWhileItsCallerIsAway() throws Exception {
        InheritableThreadLocal<String> user = new InheritableThreadLocal<>();
        String seen = Async.run(() -> {
            EventLoop loop = EventLoop.current();
            return Async.offLoop(() -> onNewThread(() -> {
                        user.set("another request's");
                        return loop.submit(user::get).await();
                    })
                    .get());
        });
        assertThat(seen).isNull();
    }
}
