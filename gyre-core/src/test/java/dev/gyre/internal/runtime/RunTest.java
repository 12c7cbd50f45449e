package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Connection;
import dev.gyre.support.Eventually;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RunTest {
    @AutoClose
    private final EventLoop loop = EventLoop.create();

    @Test
    void withNothingToWaitForItReturns() {
        loop.run();
        assertThat(loop.stats().turns()).isEqualTo(1);
    }

    @Test
    void itWaitsForATimer() {
        assertFulfilledByRun(loop.delay(MOMENT));
    }

    @Test
    void itWaitsForABlockingCall() throws Exception {
        assertFulfilledByRun(
                loop.submit(() -> Async.blocking(() -> Thread.sleep(20))).await());
    }

    @Test
    void itWaitsForAForeignFuture() throws Exception {
        CompletableFuture<Integer> future = new CompletableFuture<>();
        Promise<Integer> bridged = loop.submit(() -> Promise.from(future)).await();
        later(() -> future.complete(1));
        assertFulfilledByRun(bridged);
    }

    @Test
    void itWaitsForAChannel() throws Exception {
        try (Connection connection = Connection.open()) {
            later(connection::sendAByte);
            assertFulfilledByRun(loop.readable(connection.near()));
        }
    }

    @Test
    void itWaitsForADeferredThatATaskAwaits() {
        Deferred<Integer> deferred = loop.deferred();
        later(() -> deferred.resolve(1));
        assertFulfilledByRun(loop.async(() -> deferred.promise().await()));
    }

    @Test
    void itWaitsForADeferredWhoseChainEndsInDone() {
        Deferred<Integer> deferred = loop.deferred();
        Promise<Integer> chain = deferred.promise().then(one -> one + 1);
        chain.done();
        later(() -> deferred.resolve(1));
        assertFulfilledByRun(chain);
    }

    @Test
    void itDoesNotWaitForADeferredWithOnlyHandlersNorForACancelledTimer() {
        Promise<Object> chain = loop.deferred().promise().then(value -> value);
        loop.delay(HOUR).cancel();
        loop.run();
        assertThat(chain.state()).isEqualTo(State.PENDING);
    }

    @Test
    void theLoopKeepsNoPromiseThatNothingElseDoes() {
        WeakReference<Object> pending =
                new WeakReference<>(loop.deferred().promise().then(value -> value));
        WeakReference<Object> finished = new WeakReference<>(loop.async(() -> Async.sleep(Duration.ZERO)));
        WeakReference<Object> timer = new WeakReference<>(loop.delay(HOUR));
        ((Promise<?>) timer.get()).cancel();
        loop.run();

        List.of(pending, finished, timer).forEach(Eventually::collected);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void stopMakesItReturnAndCancelsNothing() {
        Deferred<Integer> deferred = loop.deferred();
        Promise<Integer> task = loop.async(() -> deferred.promise().await());
        loop.schedule(MOMENT, loop::stop);
        loop.run();
        assertThat(task.state()).isEqualTo(State.PENDING);

        loop.schedule(MOMENT, () -> deferred.resolve(1));
        assertFulfilledByRun(task);
    }

    @Test
    void anotherThreadMayStopIt() {
        Promise<Void> timer = loop.delay(HOUR);
        loop.execute(() -> later(loop::stop));
        loop.run();
        assertThat(timer.state()).isEqualTo(State.PENDING);
    }

    @Test
    void aStopBeforeItHasNoEffect() {
        loop.stop();
        assertFulfilledByRun(loop.delay(MOMENT));
    }

    @Test
    void anInterruptMakesItReturnAndIsKept() {
        Thread caller = Thread.currentThread();
        Promise<Void> task = loop.async(() -> {
            later(caller::interrupt);
            Async.sleep(HOUR);
        });
        loop.run();

        assertThat(Thread.interrupted()).isTrue();
        assertThat(task.state()).isEqualTo(State.PENDING);
    }

    private void assertFulfilledByRun(Promise<?> promise) {
        loop.run();
        assertThat(promise.state()).isEqualTo(State.FULFILLED);
    }

    /** Acts from outside the loop, late enough that a run which did not wait would have returned. */
    private static void later(CheckedRunnable action) {
        var unused = onNewThread(() -> {
            Thread.sleep(40);
            action.run();
            return null;
        });
    }
}
