package dev.gyre.jdbc;

import java.lang.reflect.InvocationTargetException;
import java.sql.Connection;
import org.jspecify.annotations.Nullable;

/**
 * Cancels whatever a PostgreSQL connection is running. That driver's {@code Statement.cancel} is not enough: it sends
 * one request for each execution, even if that came too early, and none while rows are being fetched.
 */
final class PostgresCancel {
    private PostgresCancel() {}

    /** Does nothing for another driver. Returns once the server has taken the request. */
    static void send(Connection connection) throws Exception {
        Class<?> type = driversType(connection);
        if (type == null) {
            // A pool's class loader need not see the driver.
            type = driversType(connection.unwrap(Connection.class));
        }
        if (type != null && connection.isWrapperFor(type)) {
            try {
                type.getMethod("cancelQuery").invoke(connection.unwrap(type));
            } catch (InvocationTargetException e) {
                throw e.getCause() instanceof Exception thrown ? thrown : e;
            }
        }
    }

    private static @Nullable Class<?> driversType(Connection connection) {
        try {
            return Class.forName(
                    "org.postgresql.PGConnection", false, connection.getClass().getClassLoader());
        } catch (ClassNotFoundException absent) {
            return null;
        }
    }
}
