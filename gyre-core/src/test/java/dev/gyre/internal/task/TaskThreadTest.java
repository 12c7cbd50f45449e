package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.untilParked;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.Retry;
import dev.gyre.support.Eventually;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class TaskThreadTest {
    private static final ThreadLocal<String> LOCAL = new ThreadLocal<>();
    private static final ThreadLocal<String> INHERITED = new InheritableThreadLocal<>();

    @Test
    void aThreadLocalSurvivesAnAwaitAndNoOtherTaskSeesIt() throws Exception {
        List<String> names = List.of("a", "b", "c", "d", "e");
        List<String> seen = Async.run(() -> Async.map(names, 2, name -> {
                    assertThat(LOCAL.get()).isNull();
                    LOCAL.set(name);
                    Async.sleep(MOMENT);
                    assertThat(EventLoop.current().submit(LOCAL::get).await()).isNull();
                    return LOCAL.get();
                })
                .await());
        assertThat(seen).isEqualTo(names);
    }

    @Test
    void aTaskInheritsFromItsCreatorAsAnyThreadDoes() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Promise<String> child = loop.async(() -> {
                INHERITED.set("at creation");
                Promise<String> started = loop.async(INHERITED::get);
                INHERITED.set("later");
                return started.await();
            });
            assertThat(child.await()).isEqualTo("at creation");
            assertThat(loop.async(INHERITED::get).await()).isNull();
        }
    }

    @Test
    void aTaskKeepsOneThreadWhichHasItsName() throws Exception {
        Async.run(() -> Async.async("billing", () -> {
                    Thread before = Thread.currentThread();
                    Async.sleep(MOMENT);
                    assertThat(Thread.currentThread()).isSameAs(before);
                    assertThat(before.getName()).isEqualTo("billing");
                })
                .await());
    }

    @Test
    void aTasksThreadEndsWithIt() throws Exception {
        Thread thread = Async.run(() -> Async.async(Thread::currentThread).await());
        Eventually.until("the task's thread to end", () -> !thread.isAlive());
    }

    @Test
    void interruptingASuspendedTaskDoesNotWakeItAndTheFlagIsKept() throws Exception {
        Async.run(() -> {
            AtomicReference<Thread> thread = new AtomicReference<>();
            Deferred<String> signal = Deferred.create();
            Promise<String> task = Async.async(() -> {
                thread.set(Thread.currentThread());
                String value = signal.promise().await();
                nextTurn();
                return value + " " + Thread.interrupted();
            });
            nextTurn();

            thread.get().interrupt();
            Async.sleep(MOMENT);
            assertThat(task.state()).isEqualTo(State.PENDING);

            signal.resolve("woken");
            assertThat(task.await()).isEqualTo("woken true");
        });
    }

    @Test
    void aTasksInterruptFlagReachesNoOtherTaskNoHandlerAndNotTheCaller() throws Exception {
        Callable<Boolean> flag = () -> Thread.currentThread().isInterrupted();
        Async.run(() -> {
            Async.async(() -> {
                        Thread.currentThread().interrupt();
                        assertThat(Async.async(flag).await()).isFalse();
                        assertThat(EventLoop.current().submit(flag).await()).isFalse();
                        Async.sleep(MOMENT);
                        assertThat(flag.call()).isTrue();
                    })
                    .await();
            Async.sleep(MOMENT);
        });
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void interruptingATaskEndsABlockingCallThatItMakesAndNothingElse() throws Exception {
        Async.run(() -> {
            Promise<Void> task = Async.async(() -> {
                Thread self = Thread.currentThread();
                new Thread(() -> {
                            untilParked(self);
                            self.interrupt();
                        })
                        .start();
                Thread.sleep(HOUR.toMillis());
            });
            assertThat(failureOf(task)).isInstanceOf(InterruptedException.class);
            Async.sleep(MOMENT);
        });
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void handlersNeverRunOnTheThreadOfATask() throws Exception {
        Set<Thread> ofTasks = new HashSet<>();
        Set<Thread> ofHandlers = new HashSet<>();
        CheckedRunnable note = () -> ofHandlers.add(Thread.currentThread());
        Async.run(() -> Async.forEach(Collections.nCopies(20, 0), 5, item -> {
                    ofTasks.add(Thread.currentThread());
                    EventLoop loop = EventLoop.current();
                    Deferred<Integer> deferred = loop.deferred();
                    deferred.onCancel(note);
                    deferred.promise().onProgress(update -> note.run());
                    deferred.progress(1);
                    deferred.cancel();
                    loop.schedule(Duration.ZERO, note);
                    loop.every(Duration.ZERO, 2, note);
                    Async.async(() -> ofTasks.add(Thread.currentThread()))
                            .always(note)
                            .await();
                    loop.submit(note).await();
                    Async.sleep(Duration.ofMillis(1));
                })
                .await());
        assertThat(ofHandlers).isNotEmpty().doesNotContainAnyElementsOf(ofTasks);
    }

    @Test
    void theBodiesOfBlocksRunOnTheCallersThread() throws Exception {
        Callable<Thread> afterAnAwait = () -> {
            nextTurn();
            return Thread.currentThread();
        };
        Callable<Thread> nested = () -> Async.scope(scope ->
                Async.timeout(HOUR, () -> Async.retry(Retry.attempts(2), () -> Async.uncancellable(afterAnAwait))));

        assertThat(Async.run(nested)).isSameAs(Thread.currentThread());
        Async.run(() -> Async.async(() -> assertThat(nested.call()).isSameAs(Thread.currentThread()))
                .await());
    }

    @Test
    void tasksAndBlockingCallsStartWithTheirCreatorsContextClassLoader() throws Exception {
        Callable<ClassLoader> loader = () -> Thread.currentThread().getContextClassLoader();
        try (EventLoop loop = EventLoop.start();
                URLClassLoader mine = new URLClassLoader(new URL[0])) {
            List<ClassLoader> seen = onNewThread(() -> {
                        Thread.currentThread().setContextClassLoader(mine);
                        return Promise.all(List.of(
                                        loop.async(loader),
                                        Async.blocking(loader),
                                        loop.async(() -> Async.blocking(loader).await()),
                                        loop.async(() -> Async.scope(
                                                scope -> scope.async(loader).await())),
                                        Async.map(List.of(1), item -> loader.call())
                                                .then(all -> all.get(0))))
                                .await();
                    })
                    .get();

            assertThat(seen).hasSize(5).containsOnly(mine);
            assertThat(loop.async(loader).await()).isSameAs(loader.call());
            assertThat(Async.blocking(loader).await()).isSameAs(loader.call());
        }
    }
}
