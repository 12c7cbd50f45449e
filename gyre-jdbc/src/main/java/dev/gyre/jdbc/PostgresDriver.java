package dev.gyre.jdbc;

import java.lang.reflect.InvocationTargetException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What PostgreSQL's driver needs so that a cancel is both sure and safe. For any other, these do nothing. */
final class PostgresDriver {
    /** The driver's interface, as the class of a pool's or the driver's connection sees it. */
    private static final ClassValue<Optional<Class<?>>> TYPE = new ClassValue<>() {
        @Override
        protected Optional<Class<?>> computeValue(Class<?> connection) {
            try {
                return Optional.of(
                        Class.forName("org.postgresql.core.BaseConnection", false, connection.getClassLoader()));
            } catch (ClassNotFoundException absent) {
                return Optional.empty();
            }
        }
    };

    private PostgresDriver() {}

    /**
     * Cancels whatever the connection is running, and returns once the server has taken that. {@code Statement.cancel}
     * sends one request for each execution, even if that came too early, and none while rows are being fetched.
     */
    static void cancel(Connection connection) throws Exception {
        call(connection, "cancelQuery");
    }

    /**
     * Opens the transaction that the next statement would. The driver sends BEGIN and that statement together, so a
     * cancel that hit the BEGIN would leave the statement to run, and commit, outside any transaction.
     */
    static void beginIfDue(Connection connection) throws Exception {
        if (!connection.getAutoCommit() && "IDLE".equals(String.valueOf(call(connection, "getTransactionState")))) {
            try (Statement statement = connection.createStatement()) {
                // It takes no snapshot, so SET TRANSACTION may still follow.
                statement.execute("show transaction_read_only");
            }
        }
    }

    private static @Nullable Object call(Connection connection, String method) throws Exception {
        Class<?> type = driversType(connection);
        if (type == null || !connection.isWrapperFor(type)) {
            return null;
        }
        try {
            return type.getMethod(method).invoke(connection.unwrap(type));
        } catch (InvocationTargetException e) {
            throw e.getCause() instanceof Exception thrown ? thrown : e;
        }
    }

    private static @Nullable Class<?> driversType(Connection connection) {
        Optional<Class<?>> type = TYPE.get(connection.getClass());
        try {
            // A pool's class loader need not see the driver.
            return (type.isPresent()
                            ? type
                            : TYPE.get(connection.unwrap(Connection.class).getClass()))
                    .orElse(null);
        } catch (SQLException cannotUnwrap) {
            return null;
        }
    }
}
