package dev.gyre.manual;

import static dev.gyre.support.Promises.drain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.support.CapturedLog;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;

/** The snippets of docs/failures.md, and the messages that it quotes. */
class FailuresDocTest {
    private static void save() throws IOException {
        throw new IOException("disk full");
    }

    @Test
    void aForgottenTaskFailsTheRun() {
        try (CapturedLog log = CapturedLog.start()) {
            assertThatThrownBy(FailuresDocTest::forgetATask)
                    .isInstanceOf(UnhandledRejectionException.class)
                    .hasRootCauseMessage("disk full");
        }
    }

    @SuppressWarnings("CheckReturnValue")
    private static void forgetATask() throws Exception {
        Async.run(() -> {
            Async.async(() -> save()); // never awaited, so run throws UnhandledRejectionException
        });
    }

    @Test
    void aServiceTakesItsOwnReports() {
        Queue<Throwable> incidents = new ConcurrentLinkedQueue<>();
        EventLoop loop = EventLoop.builder().onUnhandled(incidents::add).start();
        loop.async(() -> save()).done();
        try (loop) {
            Eventually.until("the report", () -> !incidents.isEmpty());
        }
        assertThat(incidents).extracting(Throwable::getMessage).containsExactly("disk full");
    }

    @Test
    void aStallTimeoutEndsTheWaitForAForgottenDeferred() {
        assertThatThrownBy(FailuresDocTest::waitForNoOne)
                .isInstanceOf(StalledException.class)
                .hasMessageContainingAll("stallTimeout", "awaits a deferred at", "waitForNoOne");
    }

    private static void waitForNoOne() throws Exception {
        EventLoop.builder().stallTimeout(Duration.ofMillis(50)).run(() -> {
            Deferred.create().promise().await(); // throws StalledException out of run
        });
    }

    @Test
    void aDumpSaysWhatEachTaskAwaits() throws Exception {
        String dump = EventLoop.builder().name("orders").run(() -> {
            Promise<Void> poll = Async.async("poll", () -> Async.sleep(Duration.ofSeconds(30)));
            Promise<Void> checkout = Async.async("checkout", () -> poll.await());
            drain();
            String text = EventLoop.current().dump();
            checkout.cancel();
            return text;
        });
        assertThat(dump)
                .contains(
                        "loop \"orders\", mode ",
                        "3 tasks, 1 timer, 0 ready steps",
                        "awaits a timer due in",
                        "awaits task \"poll\" at");
    }
}
