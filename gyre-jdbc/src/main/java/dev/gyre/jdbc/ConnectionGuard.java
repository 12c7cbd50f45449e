package dev.gyre.jdbc;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.blocking.BlockingThread;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** An open connection: it holds off its opener's interrupts, and lets no cancelled body commit. */
final class ConnectionGuard extends Guard<Connection> {
    interface Opener {
        Connection open() throws SQLException;
    }

    // Any thread may touch these, since a connection may be handed on, closed or aborted by any.
    private final AtomicReference<@Nullable Runnable> releaseOpener = new AtomicReference<>();
    private volatile boolean workedSinceTransactionEnded;
    private volatile boolean unwrapped;
    private volatile boolean commitRefused;

    private ConnectionGuard(Connection target) {
        super(Connection.class, target);
    }

    static Connection open(Opener opener) throws SQLException {
        Refusal.throwIfCancelled("getConnection");
        // The hold comes afterwards, since only an interrupt ends the wait for a pool.
        ConnectionGuard guard = new ConnectionGuard(opener.open());
        guard.releaseOpener.set(BlockingThread.holdInterrupts());
        return guard.proxy;
    }

    @Override
    ConnectionGuard connection() {
        return this;
    }

    /** Runs a call that makes the database work. A cancel stops it, or refuses it if it has not begun. */
    @Nullable
    Object work(Method method, @Nullable Statement statement, Callable<@Nullable Object> call) throws Exception {
        if (BlockingBody.current() != null && method.getDeclaringClass() != ResultSet.class) {
            Refusal.throwIfCancelled(method.getName());
            PostgresDriver.beginIfDue(target);
        }
        return StoppableCall.run(method.getName(), target, statement, () -> {
            workedSinceTransactionEnded = true;
            return call.call();
        });
    }

    /** From now on, the connection may do work that no guard sees. */
    void noteUnwrapped() {
        unwrapped = true;
    }

    @Override
    @Nullable
    Object call(Method method, @Nullable Object[] arguments) throws Exception {
        switch (method.getName()) {
            case "commit" -> {
                // One that has begun is not stopped, so that the caller learns whether it took effect.
                refuseCommitIfCancelled("commit");
                endTransaction(method, arguments);
            }
            case "rollback" -> {
                if (arguments.length == 0) {
                    endTransaction(method, arguments);
                } else {
                    forward(method, arguments);
                }
            }
            case "setAutoCommit" -> setAutoCommit(method, arguments);
            case "close" -> close();
            case "abort" -> {
                forward(method, arguments);
                commitRefused = false;
                release();
            }
            default -> {
                return guarded(forward(method, arguments));
            }
        }
        return null;
    }

    private @Nullable Object guarded(@Nullable Object result) {
        if (result instanceof Statement statement) {
            return new StatementGuard(this, statement).proxy;
        }
        return result instanceof DatabaseMetaData metaData ? new MetaDataGuard(this, metaData).proxy : result;
    }

    private void setAutoCommit(Method method, @Nullable Object[] arguments) throws Exception {
        boolean on = Boolean.TRUE.equals(arguments[0]);
        if (on == target.getAutoCommit()) {
            forward(method, arguments);
            return;
        }
        // Turning it on commits. With nothing to commit it is only tidying up, as after a rollback.
        if (on && (workedSinceTransactionEnded || unwrapped)) {
            refuseCommitIfCancelled("setAutoCommit(true), which commits,");
        }
        endTransaction(method, arguments);
    }

    private void refuseCommitIfCancelled(String call) throws SQLException {
        try {
            Refusal.throwIfCancelled(call);
        } catch (SQLException refusal) {
            commitRefused = true;
            throw refusal;
        }
    }

    private void endTransaction(Method method, @Nullable Object[] arguments) throws Exception {
        forward(method, arguments);
        workedSinceTransactionEnded = false;
        commitRefused = false;
    }

    private void close() throws SQLException {
        try (Connection closing = target) {
            // Some drivers commit as they close, and some pools hand an open transaction to the next borrower.
            if (commitRefused && !closing.isClosed() && !closing.getAutoCommit()) {
                closing.rollback();
            }
        } finally {
            commitRefused = false;
            release();
        }
    }

    private void release() {
        Runnable release = releaseOpener.getAndSet(null);
        if (release != null) {
            release.run();
        }
    }
}
