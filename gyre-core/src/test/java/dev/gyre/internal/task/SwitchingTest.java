package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.ChildJvm;
import dev.gyre.support.Eventually;
import dev.gyre.support.Jvm;
import dev.gyre.support.PrintsItsMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.condition.JRE;

class SwitchingTest {
    private static final String CARRIED = "mode carried";
    private static final String VIRTUAL_BATON = "mode handed over (virtual threads)";
    private static final String PLATFORM_BATON = "mode handed over (platform threads)";

    private final List<String> events = new ArrayList<>();

    private static final class AwaitsInItsInitialiser {
        static final String OUTCOME = awaitTheNextTurn();

        private static String awaitTheNextTurn() {
            try {
                EventLoop.current().idle().join();
                return "resumed";
            } catch (IllegalStateException refused) {
                return refused.getMessage();
            }
        }
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_24)
    void onTheModulePathItIsGyresModuleThatMustBeOpened() throws Exception {
        Path core = Path.of(EventLoop.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        ChildJvm child =
                ChildJvm.of(PrintsItsMode.class).option("--module-path=" + core).option("--add-modules=dev.gyre");
        assertThat(child.run().assertSucceeded().out()).contains("module dev.gyre", VIRTUAL_BATON);

        child.option("--add-opens=java.base/java.lang=dev.gyre");
        assertThat(child.run().assertSucceeded().out()).contains("module dev.gyre", CARRIED);
    }

    @Test
    void theModeIsTheFastestThatTheJvmAndItsFlagsAllow() throws Exception {
        String expected = Jvm.canCarry() ? CARRIED : Jvm.hasVirtualThreads() ? VIRTUAL_BATON : PLATFORM_BATON;
        Callable<String> dumpInATask =
                () -> Async.async(() -> EventLoop.current().dump()).await();

        assertThat(Async.run(dumpInATask)).contains(expected);
        assertThat(dumpInATask.call()).contains(expected);
        try (EventLoop started = EventLoop.start();
                EventLoop created = EventLoop.create()) {
            assertThat(started.async(dumpInATask).await()).contains(expected);
            assertThat(created.async(dumpInATask).await()).contains(expected);
        }
    }

    @Test
    void aTaskIsAVirtualThreadWhereThereAreAny() throws Exception {
        Thread thread = Async.run(() -> Async.async(Thread::currentThread).await());
        assertThat(Jvm.isVirtual(thread)).isEqualTo(Jvm.hasVirtualThreads());
    }

    @Test
    @EnabledIf("dev.gyre.support.Jvm#canCarry")
    void aCarriedTaskRunsOnTheThreadOfItsLoop() throws Exception {
        String described = Async.run(
                () -> Async.async(() -> Thread.currentThread().toString()).await());
        assertThat(described).endsWith("@" + Thread.currentThread().getName());
    }

    @Test
    @EnabledIf("dev.gyre.support.Jvm#hasVirtualThreads")
    void aLoopOnAVirtualThreadHandsOver() throws Exception {
        Future<String> dump = Jvm.onVirtualThread(() -> Async.run(() -> Async.async(() -> {
                    Async.sleep(MOMENT);
                    return EventLoop.current().dump();
                })
                .await()));
        assertThat(dump.get()).contains(VIRTUAL_BATON);
    }

    @Test
    @EnabledIf("dev.gyre.support.Jvm#hasVirtualThreads")
    @SuppressWarnings("CheckReturnValue")
    void aSuspendedTaskGoesOnWhicheverKindOfThreadRunsItsLoopNext() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            List<Deferred<String>> signals = List.of(loop.deferred(), loop.deferred(), loop.deferred());
            loop.async(
                    () -> signals.forEach(signal -> events.add(signal.promise().join())));
            Function<Integer, Callable<Void>> step = index -> () -> {
                signals.get(index).resolve("step " + index);
                return loop.idle().await();
            };
            loop.tick();

            onNewThread(step.apply(0)).get();
            Jvm.onVirtualThread(step.apply(1)).get();
            step.apply(2).call();

            assertThat(events).containsExactly("step 0", "step 1", "step 2");
        }
    }

    @Test
    void readingTheStackOfASuspendedTaskDoesNotWakeIt() throws Exception {
        Async.run(() -> {
            AtomicReference<Thread> thread = new AtomicReference<>();
            Deferred<String> signal = Deferred.create();
            Promise<String> task = Async.async(() -> {
                thread.set(Thread.currentThread());
                return signal.promise().await();
            });
            nextTurn();
            Callable<StackTraceElement[]> read = thread.get()::getStackTrace;

            assertThat(read.call()).anyMatch(frame -> frame.getMethodName().equals("await"));
            Async.async(read).await();
            Async.blocking(read).await();
            LockSupport.unpark(thread.get());
            Async.sleep(MOMENT);
            assertThat(task.state()).isEqualTo(State.PENDING);

            signal.resolve("woken");
            assertThat(task.await()).isEqualTo("woken");
        });
    }

    @Test
    void tasksKeepTheirOrderWhileAnotherThreadReadsTheirStacksWithoutPause() throws Exception {
        int tasks = 4;
        int rounds = 300;
        List<Integer> order = new ArrayList<>();
        AtomicBoolean finished = new AtomicBoolean();
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            Promise<Void> reader = Async.blocking(() -> {
                while (!finished.get()) {
                    assertThat(loop.dump()).startsWith(loop.toString());
                }
            });
            List<Promise<Void>> all = new ArrayList<>();
            for (int task : IntStream.range(0, tasks).toArray()) {
                all.add(Async.async(() -> {
                    for (int round = 0; round < rounds; round++) {
                        LockSupport.parkNanos(round % 10 == 0 ? 1_000 : 0);
                        order.add(task);
                        loop.idle().await();
                    }
                }));
            }
            Promise.all(all).always(() -> finished.set(true)).await();
            reader.await();
        });
        assertThat(order)
                .isEqualTo(IntStream.range(0, tasks * rounds)
                        .mapToObj(step -> step % tasks)
                        .toList());
    }

    @Test
    @EnabledIf("dev.gyre.support.Jvm#hasVirtualThreads")
    void aVirtualThreadStartedInATaskRunsBesideTheLoopAndOutlivesIt() throws Exception {
        CountDownLatch loopClosed = new CountDownLatch(1);
        Future<String> survivor = Async.run(() -> Async.async(() -> {
                    EventLoop loop = EventLoop.current();
                    assertThat(Jvm.onVirtualThread(() -> Jvm.onVirtualThread(EventLoop::current)
                                            .get())
                                    .get())
                            .isNotSameAs(loop);
                    return Jvm.onVirtualThread(() -> {
                        loopClosed.await();
                        Thread.sleep(1);
                        return "survived";
                    });
                })
                .await());
        loopClosed.countDown();
        assertThat(survivor.get()).isEqualTo("survived");
    }

    @Test
    void anAwaitInAClassInitialiserIsRefusedWithTheRemedyOnlyWhenCarried() throws Exception {
        String outcome = Async.run(() -> Async.async(() -> {
                    String initialised = AwaitsInItsInitialiser.OUTCOME;
                    Async.sleep(MOMENT);
                    return initialised;
                })
                .await());

        if (Jvm.canCarry()) {
            assertThat(outcome).contains("pinned", "class initialiser", "Await outside");
        } else {
            assertThat(outcome).isEqualTo("resumed");
        }
    }

    @Test
    void aTaskMayAwaitInsideSynchronizedAndStillOwnsTheMonitorAlone() throws Exception {
        Object monitor = new Object();
        Async.run(() -> Async.async(() -> {
                    synchronized (monitor) {
                        assertThat(Async.async(() -> Thread.holdsLock(monitor)).await())
                                .isFalse();
                        assertThat(EventLoop.current()
                                        .submit(() -> Thread.holdsLock(monitor))
                                        .await())
                                .isFalse();
                        assertThat(Thread.holdsLock(monitor)).isTrue();
                    }
                })
                .await());
    }

    @Test
    void aLockHeldAcrossAnAwaitIsNotReenteredByAnotherTask() throws Exception {
        ReentrantLock lock = new ReentrantLock();
        Async.run(() -> Async.async(() -> {
                    lock.lock();
                    try {
                        assertThat(Async.async(() -> lock.tryLock()).await()).isFalse();
                    } finally {
                        lock.unlock();
                    }
                })
                .await());
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskThatWaitsForAnotherThreadsMonitorHoldsUpTheLoopAndThenGoesOn() throws Exception {
        Object monitor = new Object();
        Async.run(() -> {
            Async.async(() -> {
                Thread self = Thread.currentThread();
                CountDownLatch held = new CountDownLatch(1);
                new Thread(() -> {
                            synchronized (monitor) {
                                held.countDown();
                                Eventually.until("the task to block", () -> self.getState() == Thread.State.BLOCKED);
                            }
                        })
                        .start();
                held.await();
                synchronized (monitor) {
                    events.add("entered");
                }
            });
            Async.async(() -> events.add("other"));
        });
        assertThat(events).containsExactly("entered", "other");
    }

    @Test
    void aThousandTasksMayAwaitEachOtherInAChain() throws Exception {
        assertThat(Async.run(() -> depthThroughTasks(1000))).isEqualTo(1000);
    }

    @Test
    @EnabledIf("dev.gyre.support.Jvm#hasVirtualThreads")
    void fiftyThousandTasksMayBeSuspendedAtOnce() throws Exception {
        Async.run(() -> {
            Deferred<Integer> signal = Deferred.create();
            Promise<List<Integer>> all = Async.map(
                    Collections.nCopies(50_000, 0), item -> signal.promise().await());
            nextTurn();
            assertThat(EventLoop.current().stats().liveTasks()).isGreaterThan(50_000);
            signal.resolve(1);
            assertThat(all.await()).hasSize(50_000);
        });
    }

    private static int depthThroughTasks(int levels) throws Exception {
        return levels == 0
                ? 0
                : 1 + Async.async(() -> depthThroughTasks(levels - 1)).await();
    }
}
