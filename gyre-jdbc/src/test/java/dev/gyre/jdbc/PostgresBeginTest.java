package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gyre.Async;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

class PostgresBeginTest extends DatabaseFixture {
    @BeforeEach
    void onlyOnPostgres() {
        assumeTrue(POSTGRES);
    }

    @Test
    void aStatementThatACancelCouldStopNeverBeginsItsTransaction() throws Exception {
        List<TransactionState> before = new ArrayList<>();
        DataSource watched = CancellableDataSource.of(notingStates(DataSource.class, pool, before));

        loop.async(() -> Async.offLoop(() -> {
                    try (Connection connection = watched.getConnection();
                            Statement statement = connection.createStatement()) {
                        connection.setAutoCommit(false);
                        statement.executeUpdate("insert into notes (n) values (1)");
                        connection.commit();
                        statement.executeUpdate("insert into notes (n) values (2)");
                        statement.execute("commit");
                        statement.executeUpdate("insert into notes (n) values (3)");
                        connection.rollback();
                    }
                }))
                .await();

        assertThat(before).containsExactly(TransactionState.OPEN, TransactionState.OPEN, TransactionState.OPEN);
        assertThat(number(observer, "select sum(n) from notes")).isEqualTo(3);
    }

    @Test
    void theFirstStatementMayStillSetTheIsolationLevel() throws Exception {
        long serializable = loop.async(() -> Async.offLoop(() -> {
                    try (Connection connection = database.getConnection()) {
                        connection.setAutoCommit(false);
                        execute(connection, "set transaction isolation level serializable");
                        return number(
                                connection, "select (current_setting('transaction_isolation') = 'serializable')::int");
                    }
                }))
                .await();

        assertThat(serializable).isOne();
    }

    /** Wraps {@code target} and what it hands out, to note the driver's state before each update. */
    private static <T> T notingStates(Class<T> type, Object target, List<TransactionState> states) {
        return type.cast(Proxy.newProxyInstance(
                PostgresBeginTest.class.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
                    if (method.getName().equals("executeUpdate")) {
                        states.add(((Statement) target)
                                .getConnection()
                                .unwrap(BaseConnection.class)
                                .getTransactionState());
                    }
                    Object result = method.invoke(target, arguments);
                    Class<?> returned = method.getReturnType();
                    return returned == Connection.class || returned == Statement.class
                            ? notingStates(returned, result, states)
                            : result;
                }));
    }
}
