package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import java.sql.Connection;
import java.sql.Savepoint;
import javax.sql.DataSource;
import org.h2.jdbc.JdbcConnection;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

class TransactionsTest extends DatabaseFixture {
    @Test
    void aCancelledTransactionRollsBack() throws Exception {
        assertStoppedInTheDatabase(cancelWhen(() -> slowQueries() == 1, () -> {
            try (Connection connection = database.getConnection()) {
                connection.setAutoCommit(false);
                insertNote(connection);
                execute(connection, SLOW);
                connection.commit();
            }
        }));
        assertThat(notes()).isZero();
    }

    @Test
    void afterACancelNothingCommitsButARollbackAndTheTidyingAfterItWork() throws Exception {
        inOffLoop(() -> {
            try (Connection connection = database.getConnection()) {
                connection.setAutoCommit(false);
                insertNote(connection);
                Savepoint savepoint = connection.setSavepoint();
                cancelThisTask();

                assertRefused(connection::commit);
                connection.rollback(savepoint);
                connection.setAutoCommit(false);
                assertRefused(() -> connection.setAutoCommit(true));
                connection.rollback();
                connection.setAutoCommit(true);
            }
        });
        assertThat(notes()).isZero();
    }

    @Test
    void workOnTheDriversOwnConnectionIsNotCommittedEither() throws Exception {
        inOffLoop(() -> {
            try (Connection connection = database.getConnection()) {
                connection.setAutoCommit(false);
                Class<?> type = POSTGRES ? PGConnection.class : JdbcConnection.class;
                insertNote((Connection) connection.unwrap(type));
                cancelThisTask();
                assertRefused(() -> connection.setAutoCommit(true));
            }
        });
        assertThat(notes()).isZero();
    }

    @Test
    void aRefusedCommitIsRolledBackEvenIfThePoolWouldLeaveItOpen() throws Exception {
        try (SingleConnectionDataSource single = new SingleConnectionDataSource(URL, true)) {
            inOffLoop(() -> {
                try (Connection connection = CancellableDataSource.of(single).getConnection()) {
                    connection.setAutoCommit(false);
                    insertNote(connection);
                    cancelThisTask();
                    assertRefused(connection::commit);
                }
            });
            assertThat(number(single.getConnection(), "select count(*) from notes"))
                    .isZero();
        }
    }

    @Test
    void aCommitThatHasBegunFinishesAndReturns() throws Exception {
        DataSource tapped = Tap.under(pool, (method, call) -> {
            if (method.equals("commit")) {
                cancelThisTask();
            }
            return call.call();
        });
        inOffLoop(() -> {
            try (Connection connection = tapped.getConnection()) {
                connection.setAutoCommit(false);
                insertNote(connection);
                connection.commit();
                connection.setAutoCommit(true);
            }
        });
        assertThat(notes()).isOne();
    }

    @Test
    void anUncancellableCleanUpConnectsWritesAndCommits() throws Exception {
        inOffLoop(() -> {
            cancelThisTask();
            Async.uncancellable(() -> {
                try (Connection connection = database.getConnection()) {
                    connection.setAutoCommit(false);
                    insertNote(connection);
                    connection.commit();
                }
            });
        });
        assertThat(notes()).isOne();
    }
}
