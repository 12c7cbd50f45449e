package dev.gyre.vertx;

import static dev.gyre.vertx.OneThreadVertx.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import io.vertx.core.Context;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class VertxLoopOfTest {
    @AutoClose
    private final OneThreadVertx vertx = new OneThreadVertx();

    private final Context context = vertx.deploy();

    @Test
    void aContextAndItsDuplicatesShareOneLoopWhichBelongsToNoRequest() throws Exception {
        EventLoop loop = VertxHost.loopOf(duplicate(context));

        assertThat(VertxHost.loopOf(context)).isSameAs(loop);
        assertThat(VertxHost.loopOf(duplicate(duplicate(context)))).isSameAs(loop);
        assertThat(on(duplicate(context), EventLoop::current)).isSameAs(loop);
        assertThat(loop.submit(() -> Vertx.currentContext()).await()).isSameAs(context);
    }

    @Test
    void verticlesOnOneThreadHaveALoopEach() throws Exception {
        Context neighbour = vertx.deploy();
        EventLoop own = EventLoop.on(new VertxHost(neighbour));

        EventLoop loop = own.async(() -> VertxHost.loopOf(context)).await();

        assertThat(loop).isNotSameAs(own);
        assertThat(loop.submit(() -> Vertx.currentContext()).await()).isSameAs(context);
    }

    @Test
    void theUsersOwnLoopIsFoundFromATaskOfANeighbour() throws Exception {
        EventLoop neighbour = VertxHost.loopOf(vertx.deploy());
        EventLoop own = EventLoop.builder().name("mine").on(new VertxHost(context));

        assertThat(neighbour.async(() -> VertxHost.loopOf(duplicate(context))).await())
                .isSameAs(own);
    }

    @Test
    void aLoopThatWasPutOnOneRequestsDuplicateIsNotGivenToOthers() {
        EventLoop requests = EventLoop.on(new VertxHost(duplicate(context)));

        assertThat(VertxHost.loopOf(context)).isNotSameAs(requests);
    }

    @Test
    void theContextAndAnotherThreadThatRaceGetOneLoop() throws Exception {
        CyclicBarrier together = new CyclicBarrier(2);
        for (int round = 0; round < 50; round++) {
            FutureTask<EventLoop> ask = new FutureTask<>(() -> {
                together.await();
                return VertxHost.loopOf(Vertx.currentContext());
            });
            duplicate(context).runOnContext(none -> ask.run());
            together.await();
            try (EventLoop loop = VertxHost.loopOf(context)) {
                assertThat(ask.get()).isSameAs(loop);
            }
        }
    }

    @Test
    void aLoopThatHasClosedIsReplaced() throws Exception {
        EventLoop first = VertxHost.loopOf(context);
        first.close();

        EventLoop second = VertxHost.loopOf(context);

        assertThat(second).isNotSameAs(first);
        assertThat(second.async(() -> 7).await()).isEqualTo(7);
    }

    @Test
    void undeployingClosesTheLoopAndNoNewOneIsMade() {
        Promise<?> sleeper = VertxHost.loopOf(context).async(() -> Async.sleep(Duration.ofHours(1)));

        vertx.undeploy(context);

        assertThatThrownBy(sleeper::await).isInstanceOf(CancellationException.class);
        assertThatThrownBy(() -> VertxHost.loopOf(context)).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void aWorkerContextIsRefused() {
        Context worker = vertx.deploy(ThreadingModel.WORKER);

        assertThatThrownBy(() -> VertxHost.loopOf(worker))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("ThreadingModel.EVENT_LOOP");
    }

    @Test
    void nothingIsKeptAfterVertxCloses() throws Exception {
        List<WeakReference<Object>> used = useAndClose();

        for (int i = 0; i < 200 && used.stream().anyMatch(reference -> !reference.refersTo(null)); i++) {
            System.gc();
            Thread.sleep(50);
        }

        assertThat(used).allMatch(reference -> reference.refersTo(null));
    }

    private static List<WeakReference<Object>> useAndClose() throws Exception {
        try (OneThreadVertx brief = new OneThreadVertx()) {
            Context verticle = brief.deploy();
            EventLoop loop = VertxHost.loopOf(verticle);
            loop.async(() -> 1).await();
            return List.of(new WeakReference<>(loop), new WeakReference<>(verticle));
        }
    }

    private static Context duplicate(Context context) {
        return ((ContextInternal) context).duplicate();
    }
}
