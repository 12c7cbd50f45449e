package dev.gyre.vertx;

import static dev.gyre.vertx.OneThreadVertx.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Timer;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class VertxPromisesTest {
    private final OneThreadVertx fixture = new OneThreadVertx();
    private final Vertx vertx = fixture.vertx;
    private final Context context = fixture.deploy();
    private final List<Throwable> unhandled = new CopyOnWriteArrayList<>();
    private final EventLoop loop =
            EventLoop.builder().onUnhandled(unhandled::add).on(new VertxHost(context));

    @AfterEach
    void nothingGoesUnhandled() {
        fixture.close();
        assertThat(unhandled).isEmpty();
    }

    @Test
    void aTaskOnVertxAwaitsAFutureOfThatSameContext() throws Exception {
        Promise<String> result =
                loop.async(() -> VertxPromises.from(vertx.timer(1).map("value")).await());
        assertThat(result.await()).isEqualTo("value");
    }

    @Test
    void aFuturesFailureIsThrownAsItIs() {
        IOException failure = new IOException("refused");
        var future = io.vertx.core.Promise.<String>promise();
        Promise<String> promise = VertxPromises.from(future.future());
        future.fail(failure);
        assertThatThrownBy(promise::await).isSameAs(failure);
    }

    @Test
    void aFinishedFutureConvertsEvenAfterVertxHasClosed() throws Exception {
        Future<String> finished = context.executeBlocking(() -> "value");
        finished.await();
        fixture.close();
        assertThat(VertxPromises.from(finished).await()).isEqualTo("value");
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aLoopThatItsCallerRunsWaitsForTheFuture() {
        List<String> results = new ArrayList<>();
        try (EventLoop own = EventLoop.create()) {
            own.execute(() -> VertxPromises.from(vertx.timer(20).map("late")).thenAccept(results::add));
            own.run();
            assertThat(results).containsExactly("late");
        }
    }

    @Test
    void cancellingThePromiseOfATimerCancelsTheTimer() throws Exception {
        Timer timer = vertx.timer(1, TimeUnit.HOURS);
        on(context, () -> VertxPromises.from(timer)).cancel();
        assertThatThrownBy(timer::await).isInstanceOf(CancellationException.class);
    }

    @Test
    void cancellingThePromiseOfAnyOtherFutureDropsItsOutcome() throws Exception {
        var future = io.vertx.core.Promise.<String>promise();
        Promise<String> promise = on(context, () -> VertxPromises.from(future.future()));
        promise.cancel();
        assertThatThrownBy(promise::await).isInstanceOf(CancellationException.class);
        assertThat(future.tryFail(new IOException("too late"))).isTrue();
    }

    @Test
    void aPromisesValueReachesHandlersOnTheGivenContext() {
        Deferred<String> deferred = Deferred.create();
        Future<List<Object>> seen = VertxPromises.toFuture(deferred.promise(), context)
                .map(value -> List.of(value, Vertx.currentContext(), Context.isOnEventLoopThread()));
        deferred.resolve("value");
        assertThat(seen.await()).containsExactly("value", context, true);
    }

    @Test
    void aPromisesFailureIsTheFuturesCause() {
        IOException failure = new IOException("refused");
        Deferred<String> deferred = loop.deferred();
        Future<String> future = VertxPromises.toFuture(deferred.promise(), context);
        deferred.reject(failure);
        assertThatThrownBy(future::await).isSameAs(failure);
    }

    @Test
    void cancellingThePromiseFailsTheFuture() {
        Promise<Void> task = loop.async(() -> Async.sleep(Duration.ofHours(1)));
        Future<Void> future = VertxPromises.toFuture(task, context);
        task.cancel();
        assertThatThrownBy(future::await).isInstanceOf(CancellationException.class);
    }

    @Test
    void undeployingFailsTheFutureOfAPromiseThatNoOneWillSettle() {
        Future<Object> future = VertxPromises.toFuture(loop.deferred().promise(), context);
        fixture.undeploy(context);
        assertThat(future.cause()).isInstanceOf(CancellationException.class);
    }
}
