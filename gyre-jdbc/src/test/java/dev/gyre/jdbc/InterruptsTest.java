package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

class InterruptsTest extends DatabaseFixture {
    @Test
    void theInterruptWaitsUntilTheLastConnectionIsClosedHoweverOftenOthersAre() throws Exception {
        inOffLoop(() -> {
            try (Connection outer = database.getConnection()) {
                Connection inner = database.getConnection();
                cancelThisTask();
                inner.close();
                inner.close();
                assertThat(Thread.currentThread().isInterrupted()).isFalse();
            }
            assertThat(Thread.currentThread().isInterrupted()).isTrue();
        });
    }

    @Test
    void anAbortFromAnotherThreadEndsTheHold() throws Exception {
        try (SingleConnectionDataSource single = new SingleConnectionDataSource(URL, false)) {
            inOffLoop(() -> {
                Connection connection = CancellableDataSource.of(single).getConnection();
                cancelThisTask();
                assertThat(Thread.currentThread().isInterrupted()).isFalse();
                assertThat(CompletableFuture.supplyAsync(() -> catchThrowable(() -> connection.abort(Runnable::run)))
                                .join())
                        .isNull();
                assertThat(Thread.currentThread().isInterrupted()).isTrue();
            });
        }
    }

    @Test
    void aCallOnAnotherThreadsConnectionIsNotInterrupted() throws Exception {
        List<Boolean> interrupted = new CopyOnWriteArrayList<>();
        DataSource tapped = Tap.under(pool, (method, call) -> {
            if (method.equals("rollback")) {
                interrupted.add(Thread.currentThread().isInterrupted());
            }
            return call.call();
        });
        try (Connection connection = tapped.getConnection()) {
            connection.setAutoCommit(false);
            inOffLoop(() -> {
                insertNote(connection);
                cancelThisTask();
                interrupted.add(Thread.currentThread().isInterrupted());
                connection.rollback();
                interrupted.add(Thread.currentThread().isInterrupted());
            });
            assertThat(number(connection, "select count(*) from notes")).isZero();
        }
        assertThat(interrupted).containsExactly(true, false, true);
    }

    @Test
    void aCancelEndsTheWaitForThePool() throws Exception {
        List<Connection> all = new ArrayList<>();
        while (all.size() < POOL_SIZE) {
            all.add(pool.getConnection());
        }
        Throwable thrown = cancelWhen(
                () -> pool.getHikariPoolMXBean().getThreadsAwaitingConnection() == 1,
                () -> database.getConnection().close());
        for (Connection connection : all) {
            connection.close();
        }

        assertThat(thrown)
                .isInstanceOf(CancellationException.class)
                .hasRootCauseInstanceOf(InterruptedException.class)
                .hasNoSuppressedExceptions();
    }

    @Test
    void anInterruptThatComesWithTheConnectionIsTakenBack() throws Exception {
        DataSource tapped = Tap.under(pool, (method, call) -> {
            Object result = call.call();
            if (method.equals("getConnection")) {
                cancelThisTask();
            }
            return result;
        });
        inOffLoop(() -> {
            try (Connection connection = tapped.getConnection()) {
                assertThat(Thread.currentThread().isInterrupted()).isFalse();
                assertRefused(() -> insertNote(connection));
            }
        });
    }
}
