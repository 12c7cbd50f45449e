package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.netty.NettyHost;
import dev.gyre.vertx.VertxHost;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionTemplate;

/** Spring binds a transaction to the thread, which offLoop keeps on every host. */
class SpringTest extends DatabaseFixture {
    private final JdbcTemplate jdbc = new JdbcTemplate(database);
    private final DataSourceTransactionManager manager = new DataSourceTransactionManager(database);
    private final TransactionTemplate transactions = new TransactionTemplate(manager);
    private CheckedRunnable closeHost = () -> {};

    @AfterEach
    void closeHost() throws Exception {
        loop.close();
        closeHost.run();
    }

    private void host(String name) {
        if (name.equals("Netty")) {
            loop.close();
            EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
            closeHost = () -> group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
            loop = EventLoop.builder().onUnhandled(unhandled::add).on(new NettyHost(group.next()));
        } else if (name.equals("Vert.x")) {
            loop.close();
            Vertx vertx = Vertx.vertx();
            closeHost = () -> vertx.close().await();
            loop = EventLoop.builder().onUnhandled(unhandled::add).on(new VertxHost(vertx.getOrCreateContext()));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Gyre", "Netty", "Vert.x"})
    void aTransactionThatInsertsThroughOffLoopAndThenThrowsIsRolledBack(String host) throws Exception {
        host(host);
        Promise<?> task = loop.async(() -> insertInTransactionAndThrow());

        assertThatThrownBy(task::await).hasMessage("saw 1");
        assertThat(notes()).isZero();
    }

    @Test
    void soIsOneThatWasOpenedAroundAsyncRun() throws Exception {
        assertThatThrownBy(() -> transactions.executeWithoutResult(status -> {
                    throw new IllegalStateException(catchThrowable(() -> Async.run(() -> insertAndThrow())));
                }))
                .hasRootCauseMessage("saw 1");
        assertThat(notes()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Gyre", "Netty", "Vert.x"})
    void aCancelStopsTheQueryAndRollsBack(String host) throws Exception {
        host(host);
        Throwable thrown = cancelWhen(
                () -> slowQueries() == 1,
                () -> transactions.executeWithoutResult(status -> {
                    jdbc.update("insert into notes (n) values (1)");
                    jdbc.execute(SLOW);
                }));

        assertThat(thrown).isInstanceOf(CancellationException.class).hasNoSuppressedExceptions();
        assertThat(slowQueries()).isZero();
        assertThat(notes()).isZero();
    }

    @Test
    void springsTidyingDoesNotCommitWhatWasRefused() throws Exception {
        inOffLoop(() -> {
            TransactionStatus status = manager.getTransaction(null);
            jdbc.update("insert into notes (n) values (1)");
            cancelThisTask();
            assertThatThrownBy(() -> manager.commit(status)).hasRootCauseInstanceOf(CancellationException.class);
        });
        assertThat(notes()).isZero();
    }

    @Test
    void aTransactionThatWasOpenedBeforeOffLoopHoldsOffTheInterrupt() throws Exception {
        CountDownLatch entered = new CountDownLatch(1);
        CountDownLatch cancelled = new CountDownLatch(1);
        CompletableFuture<Throwable> thrown = new CompletableFuture<>();
        Promise<?> task = loop.async(() ->
                transactions.executeWithoutResult(status -> thrown.complete(catchThrowable(() -> Async.offLoop(() -> {
                    entered.countDown();
                    cancelled.await();
                    assertThat(Thread.currentThread().isInterrupted()).isFalse();
                })))));
        entered.await();
        loop.submit(() -> task.cancel()).await();
        cancelled.countDown();

        assertThat(thrown.get()).isNull();
    }

    private void insertInTransactionAndThrow() throws Exception {
        TransactionStatus status = Async.offLoop(() -> manager.getTransaction(null));
        try {
            insertAndThrow();
        } finally {
            Async.offLoop(() -> manager.rollback(status));
        }
    }

    private void insertAndThrow() throws Exception {
        Async.offLoop(() -> jdbc.update("insert into notes (n) values (1)"));
        Async.sleep(Duration.ofMillis(1));
        throw new IllegalStateException(
                "saw " + Async.offLoop(() -> jdbc.queryForObject("select count(*) from notes", Long.class)));
    }
}
