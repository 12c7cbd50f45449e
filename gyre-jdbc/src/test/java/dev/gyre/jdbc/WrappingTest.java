package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Set;
import javax.sql.DataSource;
import org.h2.jdbc.JdbcConnection;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;

/** These run outside any task, where calls pass through. */
class WrappingTest extends DatabaseFixture {
    @Test
    void everyWayBackLeadsToTheWrappers() throws Exception {
        try (Connection connection = database.getConnection();
                PreparedStatement statement = connection.prepareStatement("select 1")) {
            statement.execute();
            ResultSet rows = statement.getResultSet();

            assertThat(statement.getResultSet()).isSameAs(rows);
            assertThat(rows.getStatement()).isSameAs(statement);
            assertThat(statement.getConnection()).isSameAs(connection);
            assertThat(connection.getMetaData().getConnection()).isSameAs(connection);
            assertThat(connection.unwrap(Connection.class)).isSameAs(connection);
            assertThat(statement.unwrap(Statement.class)).isSameAs(statement);
            assertThat(rows.unwrap(ResultSet.class)).isSameAs(rows);
            Statement internal = connection.getMetaData().getSchemas().getStatement();
            if (POSTGRES) {
                assertThat(internal.getConnection()).isSameAs(connection);
            } else {
                assertThat(internal).isNull();
            }
        }
    }

    @Test
    void aCursorInAColumnIsWrappedToo() throws Exception {
        try (Connection connection = database.getConnection();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            if (POSTGRES) {
                statement.execute("declare inside cursor for select 1");
            }
            ResultSet rows = statement.executeQuery(POSTGRES ? "select 'inside'::refcursor" : "select row(1, 2)");
            rows.next();
            inOffLoop(() -> {
                ResultSet cursor = (ResultSet) rows.getObject(1);
                cancelThisTask();
                assertRefused(cursor::next);
            });
        }
    }

    @Test
    void unwrapReachesThePoolAndTheDriver() throws Exception {
        Class<?> type = POSTGRES ? PGConnection.class : JdbcConnection.class;
        try (Connection connection = database.getConnection()) {
            assertThat(connection.isWrapperFor(type)).isTrue();
            assertThat(connection.unwrap(type)).isInstanceOf(type);
            assertThat(connection.isWrapperFor(String.class)).isFalse();
            assertThatThrownBy(() -> connection.unwrap(String.class)).isInstanceOf(SQLException.class);
        }
        assertThat(database.isWrapperFor(HikariDataSource.class)).isTrue();
        assertThat(database.unwrap(HikariDataSource.class)).isSameAs(pool);
        assertThat(database.unwrap(DataSource.class)).isSameAs(database);
    }

    @Test
    void aConnectionEqualsOnlyItselfAlsoOnceClosed() throws Exception {
        Connection first = database.getConnection();
        Set<Connection> known = Set.of(first);
        int hash = first.hashCode();
        first.close();
        try (Connection second = database.getConnection()) {
            assertThat(known.contains(first)).isTrue();
            assertThat(known.contains(second)).isFalse();
            assertThat(first.hashCode()).isEqualTo(hash);
        }
    }

    @Test
    void theDriversExceptionsComeThroughAsTheyAre() throws Exception {
        try (Connection connection = database.getConnection()) {
            assertThatThrownBy(() -> number(connection, "select 1 / 0"))
                    .isInstanceOfSatisfying(
                            SQLException.class, e -> assertThat(e.getSQLState()).isEqualTo("22012"));
        }
    }

    @Test
    void wrappingTwiceChangesNothing() throws Exception {
        assertThat(CancellableDataSource.of(database)).isSameAs(database);
        DataSource twice = Tap.under(database, (method, call) -> call.call());
        assertStoppedInTheDatabase(cancelWhen(() -> slowQueries() == 1, () -> {
            try (Connection connection = twice.getConnection()) {
                execute(connection, SLOW);
            }
        }));
    }

    @Test
    void closingTheWrapperClosesThePool() throws Exception {
        HikariDataSource own = new HikariDataSource();
        CancellableDataSource.of(own).close();

        assertThat(own.isClosed()).isTrue();
    }
}
