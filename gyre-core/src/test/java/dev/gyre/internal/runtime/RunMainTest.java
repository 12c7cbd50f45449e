package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.suspendForever;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunMainTest {
    private static final int TERMINATED = 143;

    @SuppressWarnings("CheckReturnValue")
    static final class Program {
        public static void main(String[] args) throws Exception {
            EventLoop.Builder builder = EventLoop.builder();
            if (args[0].startsWith("hangs")) {
                builder.closeTimeout(ofMillis(200));
            }
            if (args.length > 1) {
                builder.onUnhandled(failure -> {});
            }
            builder.runMain(() -> Async.scope(scope -> {
                scope.own(() -> {
                    System.out.println("resource");
                    if (args[0].equals("fails")) {
                        throw new IOException("could not flush");
                    }
                });
                Async.async("loose", () -> afterCancel(() -> cleanUp(args[0])));
                scope.async(() -> afterCancel(() -> Async.offLoop(() -> System.out.println("member"))));
                nextTurn();
                if (args[0].equals("exits")) {
                    Async.async(() -> System.exit(3));
                } else if (args[0].equals("exits off the loop")) {
                    Async.offLoop(() -> System.exit(3));
                } else {
                    new ProcessBuilder(
                                    "sh",
                                    "-c",
                                    "kill -TERM " + ProcessHandle.current().pid())
                            .start();
                }
                return suspendForever();
            }));
            System.out.println("returned");
        }

        private static void cleanUp(String how) throws Exception {
            switch (how) {
                case "hangs in an await" -> Async.sleep(HOUR);
                case "hangs off the loop" -> Async.offLoop(() -> new Semaphore(0).acquireUninterruptibly());
                case "hangs on the loop" -> new Semaphore(0).acquireUninterruptibly();
                case "fails" -> throw new IOException("disk full");
                default -> Async.sleep(MOMENT);
            }
            Async.blocking(() -> System.out.println("loose")).await();
        }

        private static void afterCancel(CheckedRunnable cleanUp) throws Exception {
            try {
                Async.sleep(HOUR);
            } finally {
                Async.uncancellable(cleanUp);
            }
        }
    }

    @Test
    void withoutASignalItIsRun() throws Exception {
        List<Thread> ranOn = new ArrayList<>();
        Async.runMain(() -> ranOn.add(Thread.currentThread()));
        assertThat(ranOn).containsExactly(Thread.currentThread());

        IOException failure = new IOException();
        assertThatThrownBy(() -> Async.runMain(() -> Promise.rejected(failure).await()))
                .isSameAs(failure);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void sigtermRunsEveryCleanUpAndPrintsNoTrace() throws Exception {
        ChildJvm.Result result = terminated("finishes");
        assertThat(result.out().lines()).containsExactlyInAnyOrder("member", "resource", "loose");
        assertThat(result.err()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"hangs in an await", "hangs off the loop", "hangs on the loop"})
    @DisabledOnOs(OS.WINDOWS)
    void aCleanUpThatHangsIsNamedAndTheJvmExits(String how) throws Exception {
        assertThat(terminated(how).err()).contains("task \"loose\"", "closeTimeout", "RunMainTest.java");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void itIsNamedEvenIfTheLoopHasAnOnUnhandled() throws Exception {
        assertThat(terminated("hangs in an await", "with onUnhandled").err()).contains("task \"loose\"");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theFailureOfACleanUpIsPrinted() throws Exception {
        ChildJvm.Result result = terminated("fails");
        assertThat(result.err()).contains("disk full", "could not flush").doesNotContain("CancellationException");
        assertThat(result.out().lines()).containsExactly("member", "resource");
    }

    @ParameterizedTest
    @ValueSource(strings = {"exits", "exits off the loop"})
    void aTaskThatCallsExitIsNotWaitedFor(String how) throws Exception {
        ChildJvm.Result result = ChildJvm.of(Program.class).run(how);
        assertThat(result.exitStatus()).isEqualTo(3);
        assertThat(result.err()).isEmpty();
    }

    private static ChildJvm.Result terminated(String... arguments) throws Exception {
        ChildJvm.Result result = ChildJvm.of(Program.class).run(arguments);
        assertThat(result.exitStatus()).as(result.err()).isEqualTo(TERMINATED);
        assertThat(result.out()).doesNotContain("returned");
        return result;
    }

    @SuppressWarnings("CheckReturnValue")
    static final class Drains {
        public static void main(String[] args) throws Exception {
            Async.runMain(() -> {
                Deferred<Void> signalled = Deferred.create();
                Async.async(() -> {
                    signalled.promise().await();
                    Async.sleep(MOMENT);
                    System.out.println("request answered");
                });
                try {
                    new ProcessBuilder(
                                    "sh",
                                    "-c",
                                    "kill -TERM " + ProcessHandle.current().pid())
                            .start();
                    Async.sleep(HOUR);
                } finally {
                    signalled.resolve(null);
                    boolean drained = Async.uncancellable(() ->
                            EventLoop.current().drain(Duration.ofSeconds(4)).await());
                    System.out.println("drained: " + drained);
                }
            });
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theBodyIsCancelledFirstSoThatItCanDrainTheLoop() throws Exception {
        ChildJvm.Result result = ChildJvm.of(Drains.class).run();

        assertThat(result.out().lines()).containsExactly("request answered", "drained: true");
        assertThat(result.exitStatus()).isEqualTo(TERMINATED);
    }
}
