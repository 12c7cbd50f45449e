package dev.gyre.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.support.ChildJvm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.condition.OS;

/** From Java 21 on a task needs no platform thread, so there are none to run out of. */
@EnabledForJreRange(max = JRE.JAVA_20)
@EnabledOnOs(OS.LINUX)
class OutOfThreadsTest {
    static final class StartTooMany {
        private static final long ADDRESS_SPACE = 16L << 30;

        /** Their stacks would take four times that. */
        private static final int TASKS = 256;

        public static void main(String[] args) throws Exception {
            String self = String.valueOf(ProcessHandle.current().pid());
            Process limit = new ProcessBuilder("prlimit", "--pid", self, "--as=" + ADDRESS_SPACE)
                    .inheritIO()
                    .start();
            if (limit.waitFor() != 0) {
                throw new AssertionError("prlimit could not limit this JVM's address space");
            }
            Async.run(() -> {
                Deferred<String> release = Deferred.create();
                List<Promise<String>> tasks = new ArrayList<>();
                for (int i = 0; i < TASKS; i++) {
                    tasks.add(Async.async(release.promise()::await));
                }
                EventLoop.current().delay(Duration.ofMillis(1)).await();
                release.resolve("ran");

                Promise.allSettled(tasks).await().stream()
                        .map(outcome -> outcome instanceof Outcome.Rejected<String> rejected
                                ? rejected.reason() + " Cause: "
                                        + rejected.reason().getCause().getClass()
                                : "ran")
                        .distinct()
                        .forEach(System.out::println);
                System.out.println(Async.retry(
                        // An ended thread gives its stack back a moment after its task has settled.
                        Retry.attempts(100).backoff(Duration.ofMillis(10), Duration.ofMillis(200)),
                        () -> Async.async(() -> "a later task ran").await()));
                System.out.println(EventLoop.current().stats().liveTasks() + " live");
            });
        }
    }

    @Test
    void aTaskThatGetsNoThreadIsRejectedWithTheRemedyAndTheLoopGoesOn() throws Exception {
        // Stacks are reserved and never touched, so this takes neither the machine's memory nor its threads.
        List<String> lines = ChildJvm.of(StartTooMany.class)
                .option("-Xss256m")
                .option("-Xmx64m")
                .option("-Xlog:disable")
                .run()
                .assertSucceeded()
                .out()
                .lines()
                .toList();

        assertThat(lines).hasSize(4).startsWith("ran").endsWith("a later task ran", "1 live");
        assertThat(lines.get(1))
                .startsWith(RejectedExecutionException.class.getName())
                .contains("Run fewer tasks at once", "use Java 21 or later")
                .endsWith("OutOfMemoryError");
    }
}
