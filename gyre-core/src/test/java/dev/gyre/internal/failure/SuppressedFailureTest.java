package dev.gyre.internal.failure;

import static dev.gyre.support.Awaits.suspendForever;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.failWith;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static dev.gyre.support.Promises.reportsOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.support.CapturedLog;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Failures that ride on another as its suppressed ones. */
class SuppressedFailureTest {
    private final IOException first = new IOException("first");
    private final IOException second = new IOException("second");

    @Test
    void failuresThatTheFirstCannotSuppressAreLogged() throws Exception {
        class Stackless extends Exception {
            private static final long serialVersionUID = 1;

            Stackless() {
                super("cheap", null, false, false);
            }
        }
        try (CapturedLog log = CapturedLog.start()) {
            Async.run(() -> {
                Promise<?> scoped = Async.async(() -> Async.scope(scope -> {
                    scope.async(() -> {
                        reasonOf(never());
                        throw second;
                    });
                    drain();
                    throw new Stackless();
                }));
                assertThat(reasonOf(scoped)).isInstanceOf(Stackless.class);
            });
            assertThat(log.thrown())
                    .singleElement()
                    .satisfies(logged -> assertThat(logged.getSuppressed()).containsExactly(second));
        }
    }

    @Test
    void aScopeWithOneFailureLogsNothing() throws Exception {
        try (CapturedLog log = CapturedLog.start()) {
            Async.run(() ->
                    assertThat(reasonOf(Async.map(List.of(1), failWith(first)))).isSameAs(first));
            assertThat(log.messages()).isEmpty();
        }
    }

    @Test
    void aFailureToCloseIsReportedHoweverDeepInACancellationItIsSuppressed() throws Exception {
        AutoCloseable faulty = () -> {
            throw second;
        };
        AutoCloseable awaitsToClose = () -> {
            try (faulty) {
                suspendForever();
            }
        };
        assertThat(reportsOf(() -> {
                    Promise<?> task = Async.async(() -> {
                        try (awaitsToClose) {
                            suspendForever();
                        }
                    });
                    drain();
                    task.cancel();
                }))
                .singleElement()
                .satisfies(report -> assertThat(report).hasStackTraceContaining("second"));
    }

    @Test
    void aFailureThatIsKeptAndMeetsNewOnesForEverStopsGrowing() throws Exception {
        Async.run(() -> {
            Promise<String> cached = Promise.rejected(first);
            for (int i = 0; i < 3; i++) {
                reasonOf(Promise.any(cached, Promise.rejected(second)));
            }
            assertThat(first.getSuppressed()).containsOnlyOnce(second);
            for (int i = 0; i < 2_000; i++) {
                Promise.any(cached, Promise.rejected(new IOException())).ignore();
            }
            drain();
        });
        assertThat(first.getSuppressed()).hasSize(1024);
    }
}
