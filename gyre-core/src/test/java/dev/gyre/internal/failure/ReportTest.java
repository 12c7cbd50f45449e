package dev.gyre.internal.failure;

import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.failWith;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.support.CapturedLog;
import dev.gyre.support.ChildJvm;
import dev.gyre.support.Eventually;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** When a report is made, and where it goes. */
@SuppressWarnings("CheckReturnValue")
class ReportTest {
    private final IOException failure = new IOException("first");
    private final IOException another = new IOException("second");
    private final List<Throwable> reports = new CopyOnWriteArrayList<>();
    private final EventLoop.Builder reporting = EventLoop.builder().onUnhandled(reports::add);
    private final CapturedLog log = CapturedLog.start();

    @AfterEach
    void restoreLog() {
        log.close();
    }

    private void fail() throws IOException {
        throw failure;
    }

    @Test
    void aFailureIsReportedOnTheLoopWhenItsPromiseIsCollectedAndNotAgainAtClose() throws Exception {
        AtomicReference<EventLoop> reportedOn = new AtomicReference<>();
        try (EventLoop loop = EventLoop.builder()
                .onUnhandled(thrown -> {
                    reportedOn.set(EventLoop.current());
                    reports.add(thrown);
                })
                .start()) {
            Eventually.collected(loop.submit(() -> new WeakReference<>(Promise.rejected(failure)))
                    .await());
            Eventually.until("the report", () -> !reports.isEmpty());
            assertThat(reportedOn).hasValue(loop);
        }
        assertThat(reports).containsExactly(failure);
        assertThat(log.thrown()).isEmpty();
    }

    @Test
    void failuresThatAreStillHeldAreReportedInOrderWhenTheLoopCloses() {
        EventLoop loop = reporting.create();
        List<Deferred<String>> held = List.of(loop.deferred(), loop.deferred());
        held.get(1).reject(failure);
        held.get(0).reject(another);
        loop.run();
        assertThat(reports).isEmpty();
        loop.close();
        loop.close();
        assertThat(reports).containsExactly(failure, another);
        assertThat(reasonOf(held.get(0).promise())).isSameAs(another);
    }

    @Test
    void asyncRunThrowsIfATaskThrewAndNoOneLooked() {
        assertThatThrownBy(() -> Async.run(() -> {
                    Async.async(this::fail);
                    return "finished normally";
                }))
                .isInstanceOf(UnhandledRejectionException.class)
                .hasMessageContaining("ignore()")
                .cause()
                .isSameAs(failure);
        assertThat(log.thrown()).containsExactly(failure);
        assertThat(log.records()).extracting(LogRecord::getLevel).containsExactly(Level.SEVERE);
    }

    @Test
    void closingACreatedLoopThrowsOnceWithTheFirstFailureAsCause() {
        EventLoop loop = EventLoop.create();
        List<Deferred<String>> held = List.of(loop.deferred(), loop.deferred());
        held.get(0).reject(failure);
        held.get(1).reject(another);
        assertThatThrownBy(loop::close)
                .isInstanceOf(UnhandledRejectionException.class)
                .hasMessageContaining("2 failures")
                .hasSuppressedException(another)
                .cause()
                .isSameAs(failure);
        loop.close();
        assertThat(reasonOf(held.get(1).promise())).isSameAs(another);
    }

    @Test
    void aStartedLoopOnlyLogs() {
        try (EventLoop loop = EventLoop.builder().name("orders").start()) {
            loop.deferred().reject(failure);
        }
        assertThat(log.thrown()).containsExactly(failure);
        assertThat(log.messages()).singleElement().asString().contains("orders", "ignore()");
    }

    @Test
    void ifTheBodyThrewUnseenFailuresAreSuppressedOnThat() {
        assertThatThrownBy(() -> Async.run(() -> {
                    Promise.rejected(another);
                    fail();
                }))
                .isSameAs(failure);
        assertThat(failure.getSuppressed()).containsExactly(another);
    }

    @Test
    void onlyTheFirstFewOfManyFailuresAreKeptThoughAllAreCountedAndLogged() {
        Throwable thrown = catchThrowable(() -> Async.run(() -> {
            IntStream.range(0, 100).forEach(i -> Promise.rejected(new IOException("number " + i)));
        }));
        assertThat(thrown).hasMessageContaining("100 failures");
        assertThat(thrown.getSuppressed()).hasSize(15);
        assertThat(log.thrown()).hasSize(100);
    }

    @Test
    void anOnUnhandledThatThrowsIsLoggedWithTheFailureAndStillGetsTheNext() throws Exception {
        EventLoop.builder()
                .onUnhandled(thrown -> {
                    throw new IllegalStateException("broken");
                })
                .run(() -> {
                    Promise.rejected(failure).done();
                    Promise.rejected(another).done();
                });
        assertThat(log.thrown())
                .flatExtracting(thrown -> List.of(thrown.getSuppressed()))
                .containsExactly(failure, another);
    }

    /** The places from which a failure has nowhere further to go. */
    enum DeadEnd {
        DONE,
        DONE_VALUE_HANDLER,
        DONE_FAILURE_HANDLER,
        PROGRESS_LISTENER,
        PROGRESS_MAPPING,
        CANCEL_ACTION,
        EXECUTE;

        void failIn(RuntimeException failure) {
            Runnable fail = () -> {
                throw failure;
            };
            Deferred<String> work = Deferred.create();
            work.progress(1);
            switch (this) {
                case DONE -> Promise.rejected(failure).done();
                case DONE_VALUE_HANDLER -> Promise.resolved(1).done(value -> fail.run(), reason -> {});
                case DONE_FAILURE_HANDLER -> Promise.rejected(new IOException()).done(null, reason -> fail.run());
                case PROGRESS_LISTENER -> work.promise().onProgress(update -> fail.run());
                case PROGRESS_MAPPING -> work.promise().then(null, null, failWith(failure));
                case CANCEL_ACTION -> {
                    work.onCancel(fail::run);
                    work.cancel();
                }
                case EXECUTE -> EventLoop.current().execute(fail);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aFailureAtADeadEndIsReportedAtOnceAndTheLoopGoesOn(DeadEnd place) throws Exception {
        RuntimeException thrown = new IllegalStateException();
        reporting.run(() -> {
            place.failIn(thrown);
            drain();
            assertThat(reports).containsExactly(thrown);
        });
        assertThat(reports).containsExactly(thrown);
    }

    @ParameterizedTest
    @EnumSource
    void withoutOnUnhandledAFailureAtADeadEndEndsAsyncRun(DeadEnd place) {
        RuntimeException thrown = new IllegalStateException();
        assertThatThrownBy(() -> Async.run(() -> {
                    place.failIn(thrown);
                    Async.sleep(Duration.ofHours(1));
                }))
                .isInstanceOf(UnhandledRejectionException.class)
                .cause()
                .isSameAs(thrown);
    }

    @Test
    void withoutOnUnhandledAFailureAtDoneEndsWhicheverCallRunsTheLoopAndTheLoopStaysUsable() throws Exception {
        try (EventLoop loop = EventLoop.create()) {
            Promise<Void> later = loop.delay(Duration.ofHours(1));
            for (CheckedRunnable call : List.<CheckedRunnable>of(loop::run, loop::tick, later::await)) {
                loop.submit(this::fail).done();
                assertThatThrownBy(call::run)
                        .isInstanceOf(UnhandledRejectionException.class)
                        .cause()
                        .isSameAs(failure);
            }
            assertThat(later.state()).isEqualTo(PENDING);
            assertThat(loop.submit(() -> 1).await()).isEqualTo(1);
        }
    }

    @Test
    void aListenerThatThrowsDisturbsNeitherThePromiseNorOtherListeners() throws Exception {
        List<Object> updates = new ArrayList<>();
        String value = reporting.run(() -> {
            Deferred<String> work = Deferred.create();
            Promise<String> result = work.promise()
                    .onProgress(update -> fail())
                    .onProgress(updates::add)
                    .then(same -> same);
            work.progress(1);
            work.resolve("done");
            return result.await();
        });
        assertThat(value).isEqualTo("done");
        assertThat(updates).containsExactly(1);
        assertThat(reports).containsExactly(failure);
    }

    static final class ExitWithLoopsOpen {
        private static final List<Promise<?>> HELD = new ArrayList<>();

        public static void main(String[] args) {
            EventLoop loop = EventLoop.builder()
                    .onUnhandled(thrown -> System.out.println(thrown.getMessage()))
                    .create();
            HELD.add(loop.submit(() -> Promise.rejected(new IOException("on my loop")))
                    .join());
            loop.submit(() -> Promise.rejected(new IOException("ignored")))
                    .join()
                    .ignore();
            HELD.add(Promise.resolved(1).then(failWith(new IOException("on the shared loop"))));
            Promise.rejected(new IOException("handled")).otherwise(reason -> "at the last moment");
        }
    }

    @Test
    void failuresOfLoopsThatNeverCloseAreReportedWhenTheJvmExits() throws Exception {
        ChildJvm.Result result = ChildJvm.of(ExitWithLoopsOpen.class).run().assertSucceeded();
        assertThat(result.out().lines()).containsExactly("on my loop");
        assertThat(result.err())
                .containsOnlyOnce("IOException: on the shared loop")
                .doesNotContain("IOException: handled");
    }

    static final class FailForEver {
        static final int FAILURES = 50_000;

        public static void main(String[] args) throws Exception {
            AtomicInteger reported = new AtomicInteger();
            EventLoop.builder()
                    .onUnhandled(thrown -> reported.incrementAndGet())
                    .run(() -> {
                        for (int i = 0; i < FAILURES; i++) {
                            Promise.rejected(new IOException("x".repeat(1_000)));
                            if (i % 100 == 0) {
                                Async.sleep(Duration.ofMillis(1));
                            }
                        }
                    });
            System.out.print(reported);
        }
    }

    @Test
    void aLoopThatKeepsDroppingFailuresReportsEachInBoundedMemory() throws Exception {
        assertThat(ChildJvm.of(FailForEver.class)
                        .heapMegabytes(32)
                        .run()
                        .assertSucceeded()
                        .out())
                .isEqualTo(String.valueOf(FailForEver.FAILURES));
    }

    static final class OnlySucceed {
        public static void main(String[] args) throws Exception {
            Async.run(() -> {
                never().then(value -> value).cancel();
                Promise.all(Async.async(() -> 1).then(n -> n + 1)).await();
            });
            if (args.length > 0) {
                Promise.rejected(new IOException()).ignore();
            }
            System.out.print(Thread.getAllStackTraces().keySet().stream()
                    .anyMatch(thread -> thread.getName().startsWith("Cleaner-")));
        }
    }

    @Test
    void nothingWatchesForCollectionUntilThereIsAFailure() throws Exception {
        assertThat(ChildJvm.of(OnlySucceed.class).run().assertSucceeded().out()).isEqualTo("false");
        assertThat(ChildJvm.of(OnlySucceed.class)
                        .run("and then fail")
                        .assertSucceeded()
                        .out())
                .isEqualTo("true");
    }
}
