package dev.gyre.internal.diagnosis;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.CapturedLog;
import dev.gyre.support.ChildJvm;
import dev.gyre.support.Eventually;
import dev.gyre.support.Jvm;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings("CheckReturnValue")
class WatchdogTest {
    private static final Duration LIMIT = Duration.ofMillis(40);

    @AutoClose
    private final CapturedLog log = CapturedLog.start();

    private final EventLoop.Builder watched =
            EventLoop.builder().name("watched").blockedWarning(LIMIT);

    static final class SleepsWhileLoopsAreIdle {
        public static void main(String[] args) throws Exception {
            EventLoop.Builder watched = EventLoop.builder().blockedWarning(LIMIT);
            try (CapturedLog log = CapturedLog.start();
                    EventLoop first = watched.start();
                    EventLoop second = watched.name("second").start()) {
                first.async(() -> Async.sleep(HOUR));
                second.submit(() -> 1).await();
                List<Thread> watchdogs = Jvm.platformThreadsNamed("gyre-watchdog");
                assertThat(watchdogs).singleElement().matches(Thread::isDaemon);

                Eventually.until(
                        "a sleep with no time limit", () -> watchdogs.get(0).getState() == Thread.State.WAITING);

                second.submit(() -> log.awaitMessageContaining("has held loop \"second\""))
                        .await();
            }
        }
    }

    @Test
    void oneDaemonServesAllLoopsSleepsWhileTheyAreIdleAndWakesForTheNextStep() throws Exception {
        ChildJvm.of(SleepsWhileLoopsAreIdle.class).run().assertSucceeded();
    }

    @Test
    void itNamesTheBlockingTaskItsLineTheRemedyAndTheOtherTasks() throws Exception {
        watched.run(() -> {
            Promise<Object> bystander = Async.async("bystander", () -> suspendForever());
            Async.async("report", this::blockUntilWarned).await();
            bystander.cancel();
        });
        assertThat(warningAbout("blockUntilWarned"))
                .contains(
                        "task \"report\" has held loop \"watched\" for over 40 ms",
                        "Async.blocking",
                        "task \"bystander\"")
                .containsPattern("\tat .*blockUntilWarned\\(WatchdogTest.java:\\d+\\)")
                .doesNotContain("dev.gyre.internal.task.Task");
    }

    @Test
    void itFindsTheFirstTaskToo() throws Exception {
        watched.run(this::blockUntilWarned);
        assertThat(warningAbout("blockUntilWarned")).contains("task \"main\" has held");
    }

    @Test
    void itFindsAHandler() throws Exception {
        try (EventLoop loop = watched.start()) {
            loop.async(() -> loop.schedule(MOMENT, this::blockUntilWarned).await())
                    .await();
        }
        assertThat(warningAbout("blockUntilWarned")).contains("a handler has held");
    }

    @Test
    void itFindsATaskThatComputes() throws Exception {
        watched.run(() -> Async.async("cruncher", () -> {
            while (warnings("task \"cruncher\" has held").isEmpty()) {
                Thread.onSpinWait();
            }
        }));
        assertThat(warningAbout("task \"cruncher\" has held")).contains("long computations", "WatchdogTest.java");
    }

    @Test
    void itWarnsOnceForEachStepHoweverLongThatTakes() throws Exception {
        watched.run(() -> {
            for (String name : List.of("first", "second")) {
                Async.async(name, () -> {
                    log.awaitMessageContaining("task \"" + name + "\" has held");
                    Thread.sleep(4 * LIMIT.toMillis());
                });
            }
        });
        assertThat(warnings("task \"first\" has held")).hasSize(1);
        assertThat(warnings("task \"second\" has held")).hasSize(1);
    }

    @Test
    void shortStepsSleepsAndBlockingCallsDrawNoWarning() throws Exception {
        watched.blockedWarning(Duration.ofMillis(600)).run(() -> {
            Promise<Void> call = Async.blocking(() -> Thread.sleep(900));
            while (call.state() == State.PENDING) {
                EventLoop.current().submit(() -> Thread.sleep(2)).await();
            }
            Async.sleep(Duration.ofMillis(700));
        });
        assertThat(warnings("loop \"watched\"")).isEmpty();
    }

    @Test
    void aLockThatASleepingTaskHoldsIsFoundWithBothTasksAndTheRemedy() throws Exception {
        ReentrantLock lock = new ReentrantLock();
        try (EventLoop loop = watched.start()) {
            CompletableFuture<Thread> taker = new CompletableFuture<>();
            loop.async("holder", () -> {
                lock.lock();
                try {
                    Async.sleep(HOUR);
                } finally {
                    lock.unlock();
                }
            });
            Promise<Void> second = loop.async("taker", () -> {
                taker.complete(Thread.currentThread());
                lock.lockInterruptibly();
            });
            try {
                assertThat(log.awaitMessageContaining("waiting for a lock").getMessage())
                        .contains("task \"taker\" has held", "Gate")
                        .containsPattern("task \"holder\".* awaits a timer .*WatchdogTest.java");
            } finally {
                taker.get().interrupt();
            }
            assertThat(failureOf(second)).isInstanceOf(InterruptedException.class);
        }
    }

    @Test
    void aMonitorIsFoundAsALockIs() throws Exception {
        Object monitor = new Object();
        try (EventLoop loop = watched.start()) {
            synchronized (monitor) {
                loop.async("taker", () -> {
                    synchronized (monitor) {
                        return 1;
                    }
                });
                assertThat(log.awaitMessageContaining("waiting for a lock").getMessage())
                        .contains("task \"taker\" has held");
            }
        }
    }

    static Stream<Named<Function<Promise<?>, Object>>> waysToWaitOnALoop() {
        return Stream.of(
                Named.of("its future", promise -> promise.toCompletableFuture().join()),
                Named.of(
                        "a task of another loop",
                        promise -> Async.async(() -> promise.await()).join()));
    }

    @ParameterizedTest
    @MethodSource("waysToWaitOnALoop")
    void aWaitOnALoopThatNoOneRunsIsFoundWithTheRemedy(Function<Promise<?>, Object> wait) throws Exception {
        try (EventLoop loop = watched.create()) {
            Future<Object> waiter = onNewThread(() -> wait.apply(loop.submit(() -> "ran")));

            assertThat(log.awaitMessageContaining("which no one runs").getMessage())
                    .contains("loop \"watched\"", "run()", "EventLoop.start()", "WatchdogTest.java");

            loop.run();
            assertThat(waiter.get()).isEqualTo("ran");
        }
        assertThat(warnings("which no one runs")).hasSize(1);
    }

    @Test
    void aThreadThatWaitsForTheExecutorOfALoopThatNoOneRunsIsFound() throws Exception {
        try (EventLoop loop = watched.create()) {
            Future<Integer> waiter =
                    onNewThread(() -> loop.asScheduledExecutor().submit(() -> 1).get());
            log.awaitMessageContaining("which no one runs");
            loop.run();
            assertThat(waiter.get()).isEqualTo(1);
        }
    }

    @Test
    void workThatIsQueuedOnALoopWhichIsNotYetRunDrawsNoWarningWhileNoOneWaits() throws Exception {
        try (EventLoop loop = watched.create()) {
            CompletableFuture<Integer> future = loop.async(() -> 1).toCompletableFuture();
            Future<Integer> job = loop.asScheduledExecutor().submit(() -> 2);
            Thread.sleep(6 * LIMIT.toMillis());
            loop.run();
            assertThat(future.get() + job.get()).isEqualTo(3);
        }
        assertThat(warnings("which no one runs")).isEmpty();
    }

    private void blockUntilWarned() {
        log.awaitMessageContaining("blockUntilWarned");
    }

    // On a loaded machine other steps may draw warnings too.
    private List<String> warnings(String text) {
        return log.messages().stream().filter(message -> message.contains(text)).toList();
    }

    private String warningAbout(String text) {
        return log.awaitMessageContaining(text).getMessage();
    }
}
