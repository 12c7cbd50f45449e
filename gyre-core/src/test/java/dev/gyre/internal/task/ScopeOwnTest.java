package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.Scope;
import dev.gyre.support.InTask;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

@InTask
class ScopeOwnTest {
    private final List<String> events = new CopyOnWriteArrayList<>();

    @Test
    void resourcesCloseInReverseOrderOnceTheTasksHaveEnded() throws Exception {
        AutoCloseable first = resource("first");
        Object result = Async.scope(scope -> {
            scope.async(() -> {
                scope.own(resource("second"));
                nextTurn();
                events.add("task");
            });
            return scope.own(first);
        });
        assertThat(result).isSameAs(first);
        assertThat(events).containsExactly("task", "second", "first");
    }

    @Test
    void aCloseMayAwaitAlthoughItsTaskIsCancelled() {
        Promise<Object> task = Async.async(() -> Async.scope(scope -> {
            scope.own(() -> {
                Async.sleep(MOMENT);
                events.add("closed");
            });
            return suspendForever();
        }));
        nextTurn();
        task.cancel();
        assertThat(failureOf(task)).isInstanceOf(CancellationException.class);
        assertThat(events).containsExactly("closed");
    }

    @Test
    void aCancelThatArrivesDuringACloseCutsNoneShortAndKeepsTheResult() throws Exception {
        Deferred<String> flushed = Deferred.create();
        Promise<String> task = Async.async(() -> Async.scope(scope -> {
            scope.own(resource("first"));
            scope.own(() -> events.add(flushed.promise().await()));
            return "result";
        }));
        nextTurn();
        task.cancel();
        flushed.resolve("second");
        assertThat(task.await()).isEqualTo("result");
        assertThat(events).containsExactly("second", "first");
    }

    @Test
    void theFirstCloseToFailIsThrownAndSuppressesTheRest() {
        IOException first = new IOException();
        IOException second = new IOException();
        assertThatThrownBy(() -> Async.scope(scope -> {
                    scope.own(resource("closed"));
                    scope.own(failing(first));
                    return scope.own(failing(second));
                }))
                .isSameAs(second);
        assertThat(second.getSuppressed()).containsExactly(first);
        assertThat(events).containsExactly("closed");
    }

    @Test
    void aFailureOfTheScopeSuppressesThoseOfClosingButNotItself() {
        IOException ofTask = new IOException();
        IOException ofClose = new IOException();
        assertThatThrownBy(() -> Async.scope(scope -> {
                    scope.own(failing(ofClose));
                    scope.own(failing(ofTask));
                    return scope.async(failing(ofTask)::close);
                }))
                .isSameAs(ofTask);
        assertThat(ofTask.getSuppressed()).containsExactly(ofClose);
    }

    @Test
    void aFailureOfClosingShowsInTheExceptionOfATimeout() {
        assertThatThrownBy(() -> Async.timeout(
                        MOMENT,
                        () -> Async.scope(scope -> {
                            scope.own(failing(new IOException("disk full")));
                            return suspendForever();
                        })))
                .isInstanceOf(TimeoutException.class)
                .hasStackTraceContaining("disk full");
    }

    @Test
    void anyThreadMayHandOverAResource() throws Exception {
        Async.scope(scope -> Async.blocking(() -> scope.own(resource("closed"))).await());
        assertThat(events).containsExactly("closed");
    }

    @Test
    void afterTheScopeItClosesTheResourceAndThrows() throws Exception {
        Scope ended = Async.scope(scope -> scope);
        IOException ofClose = new IOException();
        assertThatThrownBy(() -> ended.own(failing(ofClose)))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("has ended")
                .hasSuppressedException(ofClose);
    }

    @Test
    void aResourceThatRacesWithTheEndOfTheScopeIsClosedOnce() throws Exception {
        for (int round = 0; round < 50; round++) {
            AtomicInteger open = new AtomicInteger();
            CountDownLatch handingOver = new CountDownLatch(1);
            Future<Throwable> refusal = Async.scope(scope -> {
                Future<Throwable> outsider = onNewThread(() -> catchThrowable(() -> {
                    while (true) {
                        open.incrementAndGet();
                        scope.own(open::decrementAndGet);
                        handingOver.countDown();
                        LockSupport.parkNanos(1);
                    }
                }));
                handingOver.await();
                return outsider;
            });
            assertThat(refusal.get()).isInstanceOf(IllegalStateException.class);
            assertThat(open).hasValue(0);
        }
    }

    private AutoCloseable resource(String name) {
        return () -> events.add(name);
    }

    private static AutoCloseable failing(Exception failure) {
        return () -> {
            throw failure;
        };
    }
}
