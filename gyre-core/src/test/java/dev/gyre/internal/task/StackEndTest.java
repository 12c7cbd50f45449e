package dev.gyre.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** A call that overflows the stack has done nothing, so that the same call with more room does all of it. */
class StackEndTest {
    static final class Calls {
        /** A class that overflows while it is being initialised is broken for good, so a first round loads them. */
        private static boolean warm;

        public static void main(String[] args) throws Exception {
            for (int round = 0; round < 4; round++) {
                for (Callable<String> check : List.<Callable<String>>of(Calls::resolve, Calls::cancel, Calls::timer)) {
                    System.out.println(Async.run(check));
                    System.out.println(Async.run(() -> Async.async(check).await()));
                }
                warm = true;
            }
        }

        private static String resolve() throws Exception {
            Deferred<Integer> deferred = Deferred.create();
            Promise<Integer> stage = deferred.promise().then(value -> value);
            boolean[] won = {false};
            atStackEnd(() -> won[0] = deferred.resolve(1));
            EventLoop.current().idle().await();
            return "resolve " + won[0] + " " + stage.state();
        }

        private static String cancel() throws Exception {
            Deferred<Integer> deferred = Deferred.create();
            boolean[] stopped = {false};
            deferred.onCancel(() -> stopped[0] = true);
            Promise<Integer> tail = deferred.promise().then(value -> value).then(value -> value);
            atStackEnd(tail::cancel);
            EventLoop.current().idle().await();
            return "cancel " + stopped[0] + " " + tail.state();
        }

        /** The new timer is the earliest of many, so that adding it moves others. */
        private static String timer() throws Exception {
            EventLoop loop = EventLoop.current();
            List<Promise<?>> timers = new ArrayList<>();
            for (int i = 0; i < 30; i++) {
                timers.add(loop.delay(Duration.ofHours(1)));
            }
            Promise<?>[] added = {null};
            atStackEnd(() -> added[0] = loop.delay(Duration.ofMinutes(1)));
            int set = loop.stats().timers();
            timers.add(added[0]);
            timers.forEach(Promise::cancel);
            return "timer " + set + " " + loop.stats().timers();
        }

        /** Makes the call with no stack left, and again with a frame more until it returns. */
        @SuppressWarnings("InfiniteRecursion")
        private static void atStackEnd(Runnable call) {
            try {
                if (warm) {
                    atStackEnd(call);
                    return;
                }
            } catch (StackOverflowError full) {
                // The frames below have all failed.
            }
            call.run();
        }
    }

    @Test
    void anOverflowNeverLeavesAResolveACancelOrATimerHalfDone() throws Exception {
        ChildJvm.Result result =
                ChildJvm.of(Calls.class).option("-Xss400k").run().assertSucceeded();
        assertThat(result.out().lines())
                .hasSize(24)
                .containsOnly("resolve true FULFILLED", "cancel true REJECTED", "timer 31 0");
    }
}
