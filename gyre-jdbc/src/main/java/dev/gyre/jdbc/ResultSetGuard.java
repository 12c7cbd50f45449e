package dev.gyre.jdbc;

import java.lang.reflect.Method;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Rows, which may still be in the database: with a fetch size, moving to the next one runs more of the query. */
final class ResultSetGuard extends Guard<ResultSet> {
    private static final Set<String> WORK = Set.of(
            "next",
            "previous",
            "first",
            "last",
            "absolute",
            "relative",
            "afterLast",
            "isLast",
            "insertRow",
            "updateRow",
            "deleteRow",
            "refreshRow");

    private final ConnectionGuard connection;
    private final boolean stoppable;

    // Found on demand for rows that the driver has queried itself. Touched by the thread that is reading the rows.
    private @Nullable StatementGuard statement;

    ResultSetGuard(
            ConnectionGuard connection, @Nullable StatementGuard statement, ResultSet target, boolean stoppable) {
        super(ResultSet.class, target);
        this.connection = connection;
        this.statement = statement;
        this.stoppable = stoppable;
    }

    /** Says whether these are the arguments of a {@code getObject} that wants a class which no proxy has. */
    static boolean asksForDriversType(@Nullable Object[] arguments) {
        return arguments.length == 2
                && arguments[1] instanceof Class<?> type
                && !type.isAssignableFrom(ResultSet.class);
    }

    @Override
    ConnectionGuard connection() {
        return connection;
    }

    @Override
    @Nullable
    Object call(Method method, @Nullable Object[] arguments) throws Exception {
        if (stoppable && WORK.contains(method.getName())) {
            return connection.work(
                    method, statement == null ? null : statement.target, () -> forward(method, arguments));
        }
        Object result = forward(method, arguments);
        if (method.getReturnType() == Statement.class && result instanceof Statement owner) {
            if (statement == null) {
                statement = new StatementGuard(connection, owner);
            }
            return statement.proxy;
        }
        if (method.getReturnType() == Object.class
                && result instanceof ResultSet cursor
                && !asksForDriversType(arguments)) {
            return new ResultSetGuard(connection, statement, cursor, stoppable).proxy;
        }
        return result;
    }
}
