package dev.gyre.jdbc;

import java.lang.reflect.Method;
import java.sql.CallableStatement;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** A plain, prepared or callable statement, whose executions a cancel stops. */
final class StatementGuard extends Guard<Statement> {
    private final ConnectionGuard connection;

    // Kept so that asking twice gives the same object. Touched by the thread that is using the statement.
    private @Nullable ResultSetGuard latest;

    StatementGuard(ConnectionGuard connection, Statement target) {
        super(typeOf(target), target);
        this.connection = connection;
    }

    private static Class<? extends Statement> typeOf(Statement statement) {
        if (statement instanceof CallableStatement) {
            return CallableStatement.class;
        }
        return statement instanceof PreparedStatement ? PreparedStatement.class : Statement.class;
    }

    @Override
    ConnectionGuard connection() {
        return connection;
    }

    @Override
    @Nullable
    Object call(Method method, @Nullable Object[] arguments) throws Exception {
        String name = method.getName();
        Object result = name.startsWith("execute") || name.equals("getMoreResults")
                ? connection.work(method, target, () -> forward(method, arguments))
                : forward(method, arguments);
        if (name.equals("getConnection")) {
            return connection.proxy;
        }
        if (!(result instanceof ResultSet rows) || ResultSetGuard.asksForDriversType(arguments)) {
            return result;
        }
        if (latest == null || latest.target != rows) {
            // The keys tell of an insert that has happened, so a cancel must not hide them.
            latest = new ResultSetGuard(connection, this, rows, !name.equals("getGeneratedKeys"));
        }
        return latest.proxy;
    }
}
