package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gyre.Async;
import dev.gyre.Promise;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatementsTest extends DatabaseFixture {
    @Test
    void aTimedOutQueryIsGoneFromTheDatabaseWhenTheTimeoutThrows() throws Exception {
        Throwable thrown = catchThrowable(() -> Async.run(() -> Async.timeout(
                Duration.ofMillis(200),
                () -> Async.offLoop(() -> {
                    try (Connection connection = database.getConnection()) {
                        execute(connection, SLOW);
                    }
                }))));

        assertThat(thrown).isInstanceOf(TimeoutException.class).hasNoSuppressedExceptions();
        assertThat(slowQueries()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "prepared", "callable", "update", "batch", "prepared batch"})
    void aCancelStopsEveryKindOfStatement(String kind) throws Exception {
        String insert = "insert into notes (n) " + SLOW;
        assertStoppedInTheDatabase(cancelWhen(() -> slowQueries() == 1, () -> {
            try (Connection connection = database.getConnection();
                    Statement plain = connection.createStatement()) {
                switch (kind) {
                    case "plain" -> plain.executeQuery(SLOW);
                    case "prepared" -> connection.prepareStatement(SLOW).executeQuery();
                    case "callable" -> connection.prepareCall(SLOW).execute();
                    case "update" -> plain.executeLargeUpdate(insert);
                    case "batch" -> {
                        plain.addBatch(insert);
                        plain.addBatch(insert);
                        plain.executeBatch();
                    }
                    default -> {
                        PreparedStatement prepared = connection.prepareStatement(insert);
                        prepared.addBatch();
                        // H2 stops one entry, and is deaf to cancels for the rest.
                        if (POSTGRES) {
                            prepared.addBatch();
                        }
                        prepared.executeBatch();
                    }
                }
            }
        }));
        assertThat(notes()).isZero();
    }

    @Test
    void aCancelStopsTheFetchOfMoreRows() throws Exception {
        assumeTrue(POSTGRES, "H2 has all rows before it gives the first");
        AtomicInteger read = new AtomicInteger();
        assertStoppedInTheDatabase(cancelWhen(() -> slowQueries() == 1, () -> {
            try (Connection connection = database.getConnection();
                    Statement statement = connection.createStatement()) {
                connection.setAutoCommit(false);
                statement.setFetchSize(2);
                ResultSet rows = statement.executeQuery("select pg_sleep(n / 3 * 600) from generate_series(1, 3) n");
                while (rows.next()) {
                    read.incrementAndGet();
                }
            }
        }));
        assertThat(read).hasValue(2);
    }

    @Test
    void aCancelThatComesBeforeTheStatementHasStartedIsRepeated() throws Exception {
        AtomicBoolean entered = new AtomicBoolean();
        CountDownLatch missed = new CountDownLatch(1);
        DataSource tapped = Tap.under(pool, (method, call) -> {
            if (method.equals("execute")) {
                entered.set(true);
                missed.await();
            }
            Object result = call.call();
            if (method.equals("cancel")) {
                missed.countDown();
            }
            return result;
        });
        assertStoppedInTheDatabase(cancelWhen(entered::get, () -> runSlowQuery(tapped)));
    }

    @Test
    void aQueryIsStoppedEvenIfPostgresDriverHasSpentItsOneCancel() throws Exception {
        assumeTrue(POSTGRES);
        DataSource tapped = Tap.under(pool, (method, call) -> method.equals("cancel") ? null : call.call());
        assertStoppedInTheDatabase(cancelWhen(() -> slowQueries() == 1, () -> runSlowQuery(tapped)));
    }

    @Test
    void aLateCancelNeverHitsTheNextStatement() throws Exception {
        List<String> events = new CopyOnWriteArrayList<>();
        CountDownLatch cancelling = new CountDownLatch(1);
        CountDownLatch nextBegun = new CountDownLatch(1);
        DataSource tapped = Tap.under(pool, (method, call) -> {
            if (method.equals("cancel")) {
                cancelling.countDown();
                // Gives the next statement every chance to overtake.
                nextBegun.await(200, TimeUnit.MILLISECONDS);
            } else if (method.equals("executeQuery")) {
                events.add("next");
                nextBegun.countDown();
            }
            Object result = call.call();
            if (method.equals("execute")) {
                events.add("first");
                cancelling.await();
            } else if (method.equals("cancel")) {
                events.add("cancel");
            }
            return result;
        });

        Throwable thrown = cancelWhen(() -> events.contains("first"), () -> {
            try (Connection connection = tapped.getConnection()) {
                execute(connection, "select 1");
                events.add("got " + Async.uncancellable(() -> number(connection, "select 2")));
            }
        });

        assertThat(thrown).isNull();
        assertThat(events).containsExactly("first", "cancel", "next", "got 2");
    }

    @Test
    void aDriverThatCannotCancelIsReported() throws Exception {
        SQLException unsupported = new SQLFeatureNotSupportedException("no cancel");
        AtomicBoolean entered = new AtomicBoolean();
        CountDownLatch attempts = new CountDownLatch(2);
        DataSource tapped = Tap.under(pool, (method, call) -> {
            if (method.equals("cancel")) {
                attempts.countDown();
                throw unsupported;
            }
            if (method.equals("execute")) {
                entered.set(true);
                attempts.await();
                throw new SQLException("ended by itself");
            }
            return call.call();
        });

        assertThat(cancelWhen(entered::get, () -> runSlowQuery(tapped)).getSuppressed())
                .containsExactly(unsupported);
    }

    @Test
    void afterACancelWorkIsRefusedButKeysCanBeRead() throws Exception {
        inOffLoop(() -> {
            try (Connection connection = database.getConnection();
                    Statement insert = connection.createStatement();
                    PreparedStatement query = connection.prepareStatement("select 1");
                    ResultSet rows = query.executeQuery()) {
                insert.executeUpdate("insert into notes (n) values (1)", Statement.RETURN_GENERATED_KEYS);
                cancelThisTask();

                assertThat(insert.getGeneratedKeys().next()).isTrue();
                assertRefused(rows::next);
                assertRefused(query::executeQuery);
                assertRefused(() -> insertNote(connection));
                assertRefused(() -> connection.getMetaData().getSchemas());
                assertRefused(database::getConnection);
            }
        });
        assertThat(notes()).isOne();
    }

    @Test
    void aRefusalOnlyAnswersTheCancel() throws Exception {
        assertStoppedInTheDatabase(cancelWhen(() -> false, () -> {
            cancelThisTask();
            runSlowQuery(database);
        }));
    }

    @Test
    void cancellingABlockingCallStopsItsStatement() throws Exception {
        Promise<?> call =
                loop.async(() -> Async.blocking(() -> runSlowQuery(database)).await());
        waitUntil(() -> slowQueries() == 1);
        call.cancel();
        waitUntil(() -> pool.getHikariPoolMXBean().getActiveConnections() == 0);

        assertThat(slowQueries()).isZero();
    }

    private static void runSlowQuery(DataSource source) throws SQLException {
        try (Connection connection = source.getConnection()) {
            execute(connection, SLOW);
        }
    }
}
