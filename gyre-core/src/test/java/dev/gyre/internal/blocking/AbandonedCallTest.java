package dev.gyre.internal.blocking;

import static dev.gyre.support.Awaits.MOMENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.CapturedLog;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What becomes of a call of {@code Async.blocking} whose promise has been cancelled. */
class AbandonedCallTest {
    private final Pause pause = new Pause();
    private final IOException diskFull = new IOException("disk full");
    private final List<Throwable> reported = new CopyOnWriteArrayList<>();

    @Test
    void itsPromiseRejectsOnTimeAndItsFailureGoesToOnUnhandled() throws Exception {
        EventLoop.builder().onUnhandled(reported::add).run(() -> abandonACallThatThrows(diskFull));
        assertThat(reported).containsExactly(diskFull);
    }

    @Test
    void withNoOnUnhandledItsFailureIsLoggedAndRunDoesNotThrow() throws Exception {
        try (CapturedLog log = CapturedLog.start()) {
            Async.run(() -> abandonACallThatThrows(diskFull));
            assertThat(log.thrown()).containsExactly(diskFull);
        }
    }

    @Test
    void itsFailureDoesNotMakeCloseThrow() throws Exception {
        try (CapturedLog log = CapturedLog.start()) {
            try (EventLoop loop = EventLoop.create()) {
                loop.async(() -> abandonACallThatThrows(diskFull)).await();
                log.awaitMessageContaining("failed after it was cancelled");
            }
            assertThat(log.thrown()).containsExactly(diskFull);
        }
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aFailureThatComesAfterItsLoopHasClosedIsStillReported() throws Exception {
        try (EventLoop loop = EventLoop.builder().onUnhandled(reported::add).start()) {
            loop.execute(() -> Async.blocking(() -> throwAfterPause(diskFull)));
            loop.async(pause::awaitReached).await();
        }
        pause.release();
        Eventually.until("the report", () -> !reported.isEmpty());
        assertThat(reported).containsExactly(diskFull);
    }

    @ParameterizedTest
    @MethodSource("dev.gyre.internal.blocking.OffLoopCancelTest#answers")
    void anAnswerToTheCancelIsNotReported(Exception answer) throws Exception {
        EventLoop.builder().onUnhandled(reported::add).run(() -> abandonACallThatThrows(answer));
        assertThat(reported).isEmpty();
    }

    private void abandonACallThatThrows(Exception thrown) throws Exception {
        Promise<?> call = Async.blocking(() -> throwAfterPause(thrown));
        pause.awaitReached();
        Throwable timeout = catchThrowable(() -> Async.timeout(MOMENT, () -> call.await()));
        pause.release();
        assertThat(timeout).isInstanceOf(TimeoutException.class);
    }

    private String throwAfterPause(Exception thrown) throws Exception {
        pause.blockDeaf();
        throw thrown;
    }
}
