package dev.gyre.jdbc;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.internal.blocking.BlockingBody;
import java.sql.Connection;
import java.sql.Statement;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One call that waits for the database, and the stop that a cancel runs for it on another thread. */
final class StoppableCall {
    private static final long FIRST_PAUSE_MILLIS = 10;
    private static final long LONGEST_PAUSE_MILLIS = 500;

    private final Connection connection;
    private final @Nullable Statement statement;
    private final CountDownLatch ended = new CountDownLatch(1);

    // Touched only by the caller.
    private boolean begun;

    private StoppableCall(Connection connection, @Nullable Statement statement) {
        this.connection = connection;
        this.statement = statement;
    }

    /** Returns only once any stop has ended too, so none can hit the next statement. */
    static @Nullable Object run(
            String name, Connection connection, @Nullable Statement statement, Callable<@Nullable Object> body)
            throws Exception {
        return BlockingBody.current() == null ? body.call() : new StoppableCall(connection, statement).run(name, body);
    }

    private @Nullable Object run(String name, Callable<@Nullable Object> body) throws Exception {
        try {
            return Async.<@Nullable Object>cancelWith(this::stop, () -> {
                begun = true;
                try {
                    return body.call();
                } finally {
                    ended.countDown();
                }
            });
        } catch (CancellationException cancel) {
            throw begun ? cancel : Refusal.of(name, cancel);
        }
    }

    /** Repeats, because a cancel that comes before the statement has reached the database does nothing. */
    private void stop() throws Exception {
        Exception reported = null;
        long pause = FIRST_PAUSE_MILLIS;
        while (ended.getCount() > 0) {
            Exception failure = statement == null ? null : failureOf(statement::cancel);
            if (pause > FIRST_PAUSE_MILLIS && ended.getCount() > 0) {
                Exception another = failureOf(() -> PostgresDriver.cancel(connection));
                failure = failure == null ? another : failure;
            }
            // A cancel may fail merely because the call is ending. That is no news.
            if (!ended.await(pause, TimeUnit.MILLISECONDS) && reported == null) {
                reported = failure;
            }
            pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        }
        if (reported != null) {
            throw reported;
        }
    }

    private static @Nullable Exception failureOf(CheckedRunnable attempt) {
        try {
            attempt.run();
            return null;
        } catch (Exception e) {
            return e;
        }
    }
}
