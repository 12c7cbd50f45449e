package dev.gyre.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** How a task leaves a loop on a host, to block. */
abstract class HostOffLoopRules extends HostRunningRules {
    @Test
    void theHostGoesOnWhileATaskIsOffTheLoop() throws Exception {
        CountDownLatch inside = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        Promise<Boolean> keptItsThread = loop.async(() -> {
            Thread own = Thread.currentThread();
            Thread used = Async.offLoop(() -> {
                inside.countDown();
                release.await();
                return Thread.currentThread();
            });
            return used == own;
        });
        waitFor("the offLoop body to start", inside);
        assertThat(inCallback(() -> "served")).isEqualTo("served");
        resultOf(loop.schedule(Duration.ofMillis(1), release::countDown));
        assertThat(resultOf(keptItsThread))
                .as("the body ran on its task's thread")
                .isTrue();
    }

    @Test
    void anOffLoopBodyKeepsItsLoopAndMayAwaitAndNest() throws Exception {
        EventLoop seen = resultOf(loop.async(() -> Async.offLoop(() -> {
            loop.idle().await();
            return Async.offLoop(() -> EventLoop.current());
        })));
        assertThat(seen).isSameAs(loop);
    }

    @Test
    void aCancelInterruptsAnOffLoopBodyAndNothingElse() throws Exception {
        Promise<Boolean> interruptedAfterwards = loop.async(() -> {
            assertThatThrownBy(() -> Async.timeout(
                            Duration.ofMillis(1), () -> Async.offLoop(() -> Thread.sleep(HOUR.toMillis()))))
                    .isInstanceOf(TimeoutException.class)
                    .hasRootCauseInstanceOf(InterruptedException.class);
            return Thread.interrupted();
        });
        assertThat(resultOf(interruptedAfterwards)).as("the task's flag").isFalse();
        assertThat(inCallback(Thread::interrupted)).as("the host's flag").isFalse();
    }

    @Test
    void offLoopIsRefusedInACallback() {
        assertThatIllegalStateException()
                .isThrownBy(() -> inCallback(() -> Async.offLoop(() -> "blocked the host")))
                .withMessageContaining("Async.async");
    }
}
