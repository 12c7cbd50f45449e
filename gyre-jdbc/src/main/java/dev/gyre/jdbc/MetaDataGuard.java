package dev.gyre.jdbc;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import org.jspecify.annotations.Nullable;

/** A connection's metadata, which runs queries and leads back to the connection. */
final class MetaDataGuard extends Guard<DatabaseMetaData> {
    private final ConnectionGuard connection;

    MetaDataGuard(ConnectionGuard connection, DatabaseMetaData target) {
        super(DatabaseMetaData.class, target);
        this.connection = connection;
    }

    @Override
    ConnectionGuard connection() {
        return connection;
    }

    @Override
    @Nullable
    Object call(Method method, @Nullable Object[] arguments) throws Exception {
        if (method.getReturnType() == ResultSet.class) {
            Object result = connection.work(method, null, () -> forward(method, arguments));
            return result instanceof ResultSet rows ? new ResultSetGuard(connection, null, rows, true).proxy : null;
        }
        Object result = forward(method, arguments);
        return method.getReturnType() == Connection.class ? connection.proxy : result;
    }
}
