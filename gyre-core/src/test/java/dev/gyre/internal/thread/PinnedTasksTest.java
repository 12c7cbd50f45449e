package dev.gyre.internal.thread;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Outcome;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import dev.gyre.support.Jvm;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Before Java 24, a task that waits inside {@code synchronized} keeps its carrier. */
@EnabledForJreRange(min = JRE.JAVA_21, max = JRE.JAVA_23)
class PinnedTasksTest {
    private static final String TWO_CARRIERS = "-Djdk.virtualThreadScheduler.parallelism=2";

    static final class Crowd {
        public static void main(String[] args) throws Exception {
            Async.run(() -> Promise.allSettled(Stream.generate(() -> Async.async(() -> pin(args[0])))
                            .limit(300)
                            .toList())
                    .await()
                    .forEach(outcome -> System.out.println(
                            outcome instanceof Outcome.Rejected<?> rejected ? rejected.reason() : "finished")));
        }

        private static void pin(String how) throws Exception {
            if (how.equals("after an await")) {
                Async.sleep(MOMENT);
            }
            Object own = new Object();
            synchronized (own) {
                if (how.equals("off the loop")) {
                    Async.offLoop(() -> {});
                } else {
                    Async.sleep(Duration.ofMillis(50));
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"at once", "after an await", "off the loop"})
    void threeHundredFinishOrFailWithTheRemedy(String how) throws Exception {
        ChildJvm.Result result =
                ChildJvm.of(Crowd.class).option(TWO_CARRIERS).run(how).assertSucceeded();
        assertThat(result.out().lines())
                .hasSize(300)
                .contains("finished")
                .allMatch(line -> line.equals("finished") || line.endsWith(PinnedThreads.REMEDY));
    }

    @SuppressWarnings("CheckReturnValue")
    static final class LongSleepers {
        public static void main(String[] args) throws Exception {
            try (EventLoop loop = EventLoop.start()) {
                // One at a time, so that the loop is idle, and unwatched, in between.
                for (int i = 0; i < 3; i++) {
                    CountDownLatch inside = new CountDownLatch(1);
                    loop.async("sleeper", () -> {
                        synchronized (inside) {
                            inside.countDown();
                            Async.sleep(HOUR);
                        }
                    });
                    inside.await();
                    Thread.sleep(i == 0 ? 400 : 20);
                    System.out.println(Jvm.onVirtualThread(() -> "ran").get());
                }
            }
        }
    }

    @Test
    void otherVirtualThreadsRunWhileAFewSleepForLongAndTheLogNamesTheRemedy() throws Exception {
        ChildJvm.Result result =
                ChildJvm.of(LongSleepers.class).option(TWO_CARRIERS).run().assertSucceeded();
        assertThat(result.out().lines()).containsExactly("ran", "ran", "ran");
        assertThat(result.err()).contains("Pinned:", "sleeper", PinnedThreads.REMEDY);
    }
}
