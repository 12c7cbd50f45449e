package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.HOUR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/**
 * An overflow may strike anywhere, also inside Gyre, and runs in a JVM of its own so that it cannot harm other tests.
 */
class StackOverflowTest {
    enum Step {
        IDLE(() -> EventLoop.current().idle().await()),
        SLEEP(() -> Async.sleep(Duration.ZERO)),
        HANDLER(() -> Promise.resolved(1).then(one -> one).await()),
        TASK(() -> Async.async(() -> 1).await()),
        TIMEOUT(() -> Async.timeout(HOUR, () -> EventLoop.current().idle().await())),
        SCOPE(() -> Async.scope(scope -> scope.async(() -> 1)));

        @SuppressWarnings("ImmutableEnumChecker")
        private final CheckedRunnable await;

        Step(CheckedRunnable await) {
            this.await = await;
        }
    }

    static final class Recurse {
        /** Only the deepest frames await, since that is where the overflow can meet a switch. */
        private static final int AWAITING_FRAMES = 300;

        private static int deepest;

        public static void main(String[] args) throws Exception {
            for (Step step : Step.values()) {
                Async.run(() -> {
                    step.await.run();
                    System.out.println(step + " in the first task: " + overflow(step));
                    System.out.println(step + " in another: "
                            + Async.async(() -> overflow(step)).await());
                });
            }
        }

        private static String overflow(Step step) throws Exception {
            Set<String> endings = new HashSet<>();
            for (int round = 0; round < 3; round++) {
                endings.add(endingOf(() -> descend(0, Integer.MAX_VALUE, step)));
                int awaitFrom = deepest - AWAITING_FRAMES;
                endings.add(endingOf(() -> descend(0, awaitFrom, step)));
                step.await.run();
            }
            return String.join(", ", endings);
        }

        private static String endingOf(CheckedRunnable body) {
            try {
                body.run();
                return "returned";
            } catch (Throwable thrown) {
                return thrown.getClass().getSimpleName();
            }
        }

        @SuppressWarnings("InfiniteRecursion")
        private static void descend(int depth, int awaitFrom, Step step) throws Exception {
            deepest = depth;
            if (depth >= awaitFrom) {
                step.await.run();
            }
            descend(depth + 1, awaitFrom, step);
        }
    }

    @Test
    void aTaskThatRecursesThroughAwaitsGetsTheErrorAndItsLoopGoesOn() throws Exception {
        ChildJvm.Result result =
                ChildJvm.of(Recurse.class).option("-Xss400k").run().assertSucceeded();
        assertThat(result.out().lines())
                .hasSize(2 * Step.values().length)
                .allMatch(line -> line.endsWith(": StackOverflowError"));
    }

    /** Makes its first call of each kind at the very end of the stack, and then a frame higher each time. */
    static final class FirstUseAtTheEnd {
        public static void main(String[] args) throws Exception {
            Callable<Integer> uses = () -> {
                Deferred<Integer> deferred = Deferred.create();
                deferred.resolve(7);
                return Promise.race(deferred.promise()).await();
            };
            System.out.println(
                    Async.run(() -> Async.async(() -> retryUpwards(uses)).await()));
        }

        @SuppressWarnings("InfiniteRecursion")
        private static int retryUpwards(Callable<Integer> uses) throws Exception {
            try {
                return retryUpwards(uses);
            } catch (StackOverflowError tooDeep) {
                return uses.call();
            }
        }
    }

    @Test
    void anOverflowInTheFirstUseOfAClassDoesNotBreakIt() throws Exception {
        assertThat(ChildJvm.of(FirstUseAtTheEnd.class)
                        .option("-Xss400k")
                        .run()
                        .assertSucceeded()
                        .out()
                        .strip())
                .isEqualTo("7");
    }
}
