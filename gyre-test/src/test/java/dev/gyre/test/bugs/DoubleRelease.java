package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The path for a failed query releases the connection, and so does the common path after it. The pool then lends that
 * connection to two callers at once. The twin's pool ignores a second release.
 */
final class DoubleRelease {
    private final boolean mended;
    private final Deque<Connection> idle = new ArrayDeque<>();

    DoubleRelease(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        query();
        Promise.all(Async.async("report", () -> query()), Async.async("checkout", () -> query()))
                .await();
    }

    private void query() throws Exception {
        Connection connection = idle.isEmpty() ? new Connection() : idle.pop();
        try {
            connection.execute();
        } catch (IOException e) {
            release(connection);
        }
        release(connection);
    }

    private void release(Connection connection) {
        if (!mended || !idle.contains(connection)) {
            idle.push(connection);
        }
    }

    private static final class Connection {
        private boolean busy;

        void execute() throws Exception {
            assertFalse(busy, "two callers share a connection");
            busy = true;
            Simulation.latency(ofMillis(10)).await();
            busy = false;
            Simulation.mayFail(() -> new IOException("query failed"));
        }
    }
}
