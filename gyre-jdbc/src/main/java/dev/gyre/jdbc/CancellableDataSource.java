package dev.gyre.jdbc;

import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.ConnectionBuilder;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.ShardingKey;
import java.sql.ShardingKeyBuilder;
import java.util.Objects;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * A data source for the bodies of {@code Async.offLoop} and {@code Async.blocking}. A cancel stops the running
 * statement in the database, and leaves the connection usable, which an interrupt would not.
 *
 * <p>After a cancel, new connections, statements, rows and {@code commit} are refused with an {@link SQLException}
 * whose state is 57014 and whose cause is a {@link java.util.concurrent.CancellationException}. {@code rollback} and
 * {@code close} work, and so does everything inside {@code Async.uncancellable}. Outside such a body, calls just pass
 * through.
 */
public final class CancellableDataSource implements DataSource, AutoCloseable {
    private final DataSource source;

    private CancellableDataSource(DataSource source) {
        this.source = source;
    }

    /** Wraps {@code dataSource}, which is usually a pool, or returns it if it is cancellable already. */
    public static CancellableDataSource of(DataSource dataSource) {
        Objects.requireNonNull(dataSource, "dataSource");
        return dataSource instanceof CancellableDataSource cancellable
                ? cancellable
                : new CancellableDataSource(dataSource);
    }

    /** Gives a connection. No cancel interrupts the calling thread from then until the connection is closed. */
    @Override
    public Connection getConnection() throws SQLException {
        return ConnectionGuard.open(source::getConnection);
    }

    @Override
    public Connection getConnection(@Nullable String user, @Nullable String password) throws SQLException {
        return ConnectionGuard.open(() -> source.getConnection(user, password));
    }

    @Override
    public ConnectionBuilder createConnectionBuilder() throws SQLException {
        return new Builder(source.createConnectionBuilder());
    }

    @Override
    public ShardingKeyBuilder createShardingKeyBuilder() throws SQLException {
        return source.createShardingKeyBuilder();
    }

    @Override
    public @Nullable PrintWriter getLogWriter() throws SQLException {
        return source.getLogWriter();
    }

    @Override
    public void setLogWriter(@Nullable PrintWriter writer) throws SQLException {
        source.setLogWriter(writer);
    }

    @Override
    public int getLoginTimeout() throws SQLException {
        return source.getLoginTimeout();
    }

    @Override
    public void setLoginTimeout(int seconds) throws SQLException {
        source.setLoginTimeout(seconds);
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        return source.getParentLogger();
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        if (type.isInstance(this)) {
            return type.cast(this);
        }
        return type.isInstance(source) ? type.cast(source) : source.unwrap(type);
    }

    @Override
    public boolean isWrapperFor(Class<?> type) throws SQLException {
        return type.isInstance(this) || type.isInstance(source) || source.isWrapperFor(type);
    }

    /** Closes the wrapped data source, if that can be closed. */
    @Override
    public void close() throws SQLException {
        if (source instanceof AutoCloseable pool) {
            try {
                pool.close();
            } catch (SQLException | RuntimeException e) {
                throw e;
            } catch (Exception e) {
                if (e instanceof InterruptedException) {
                    Thread.currentThread().interrupt();
                }
                throw new SQLException("Could not close " + source + ".", e);
            }
        }
    }

    @Override
    public String toString() {
        return "CancellableDataSource[" + source + "]";
    }

    private record Builder(ConnectionBuilder builder) implements ConnectionBuilder {
        @Override
        public ConnectionBuilder user(String user) {
            return new Builder(builder.user(user));
        }

        @Override
        public ConnectionBuilder password(String password) {
            return new Builder(builder.password(password));
        }

        @Override
        public ConnectionBuilder shardingKey(ShardingKey key) {
            return new Builder(builder.shardingKey(key));
        }

        @Override
        public ConnectionBuilder superShardingKey(ShardingKey key) {
            return new Builder(builder.superShardingKey(key));
        }

        @Override
        public Connection build() throws SQLException {
            return ConnectionGuard.open(builder::build);
        }
    }
}
