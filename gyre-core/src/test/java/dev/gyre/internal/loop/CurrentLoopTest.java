package dev.gyre.internal.loop;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class CurrentLoopTest {
    @Test
    void tasksHandlersAndBlockingCallsAllSeeTheirOwnLoop() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            assertThat(loop.async(EventLoop::current).await()).isSameAs(loop);
            assertThat(loop.submit(EventLoop::current).await()).isSameAs(loop);
            assertThat(loop.schedule(MOMENT, EventLoop::current).await()).isSameAs(loop);
            assertThat(loop.async(() -> Async.blocking(EventLoop::current).await())
                            .await())
                    .isSameAs(loop);
        }
    }

    @Test
    void onlyATaskThatIsOnTheLoopIsInATask() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            assertThat(loop.async(loop::inTask).await()).isTrue();
            assertThat(Async.run(() -> EventLoop.current().inTask())).isTrue();

            assertThat(loop.inTask()).isFalse();
            assertThat(loop.submit(loop::inTask).await()).isFalse();
            assertThat(loop.async(() -> Async.offLoop(loop::inTask)).await()).isFalse();
            assertThat(loop.async(() -> Async.run(loop::inTask)).await()).isFalse();
        }
    }

    @Test
    void amongManyBusyLoopsEachTaskFindsItsOwn() throws Exception {
        assertTasksFindTheirLoops(20);
    }

    /** Each loop stays in its turn while the next one runs. */
    private static void assertTasksFindTheirLoops(int loops) throws Exception {
        Async.run(() -> {
            assertThat(Async.async(EventLoop::current).await()).isSameAs(EventLoop.current());
            if (loops > 1) {
                assertTasksFindTheirLoops(loops - 1);
            }
            assertThat(Async.async(EventLoop::current).await()).isSameAs(EventLoop.current());
        });
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskThatSetsItsOwnUncaughtExceptionHandlerIsStillInItsLoop() throws Exception {
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            loop.async(() -> {
                Thread.currentThread().setUncaughtExceptionHandler((thread, thrown) -> {});
                Async.sleep(MOMENT);
                assertThat(EventLoop.current()).isSameAs(loop);
                assertThat(Async.run(EventLoop::current)).isNotSameAs(loop);
                assertThat(EventLoop.current()).isSameAs(loop);
            });
        });
    }

    @Test
    void aTaskThatClearsItsUncaughtExceptionHandlerIsStillInItsLoop() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Promise<EventLoop> seen = loop.async(() -> {
                Thread.currentThread().setUncaughtExceptionHandler(null);
                Async.sleep(MOMENT);
                return EventLoop.current();
            });
            assertThat(seen.await()).isSameAs(loop);
        }
    }

    @Test
    void aThreadThatCopiesATasksUncaughtExceptionHandlerIsNotInItsLoop() throws Exception {
        EventLoop shared = EventLoop.current();
        FutureTask<EventLoop> seen = new FutureTask<>(EventLoop::current);
        Async.run(() -> Async.async(() -> {
            Thread thread = new Thread(seen);
            thread.setUncaughtExceptionHandler(Thread.currentThread().getUncaughtExceptionHandler());
            thread.start();
            thread.join();
        }));
        assertThat(seen.get()).isSameAs(shared);
    }

    @Test
    void outsideAnyLoopEveryThreadGetsTheOneSharedLoop() throws Exception {
        EventLoop shared = EventLoop.current();

        assertThat(onNewThread(EventLoop::current).get()).isSameAs(shared);
        assertThat(Async.async(EventLoop::current).await()).isSameAs(shared);
        assertThat(Async.blocking(EventLoop::current).await()).isSameAs(shared);
        assertThat(Async.run(() -> onNewThread(EventLoop::current).get())).isSameAs(shared);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aThreadThatHasRunALoopIsOutsideItAgain() {
        EventLoop before = EventLoop.current();
        try (EventLoop loop = EventLoop.create()) {
            loop.async(() -> 1);
            loop.run();
            assertThat(EventLoop.current()).isSameAs(before);
        }
    }

    @Test
    void theSharedLoopCannotBeClosed() throws Exception {
        assertThatIllegalStateException()
                .isThrownBy(EventLoop.current()::close)
                .withMessageContainingAll("shared loop", "EventLoop.start()");
        assertThat(Promise.resolved(41).then(value -> value + 1).await()).isEqualTo(42);
    }

    @Test
    void aCombinatorCalledOutsideAnyLoopJoinsThatOfItsFirstPendingInput() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            Promise<List<Integer>> both = Promise.all(List.of(Promise.resolved(1), loop.async(() -> 2)));
            assertThat(both.then(values -> EventLoop.current()).await()).isSameAs(loop);
        }
    }
}
