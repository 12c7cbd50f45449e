package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.gyre.Async;
import dev.gyre.test.Simulation;
import java.util.ArrayList;
import java.util.List;

/**
 * A driver notes that it is in a transaction only once the server has answered BEGIN. Cancelled before that, it rolls
 * nothing back, and the connection's next user writes into a transaction that never commits. The twin notes it first.
 */
final class CancelledBegin {
    private final boolean mended;
    private final Session server = new Session();
    private boolean inTransaction;

    CancelledBegin(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Simulation.mayCancel(() -> transaction("order"));
        execute("audit entry");
        assertTrue(server.committed.contains("audit entry"), "a later write was never committed");
    }

    private void transaction(String row) throws Exception {
        try {
            inTransaction = mended;
            execute("BEGIN");
            inTransaction = true;
            execute(row);
            execute("COMMIT");
            inTransaction = false;
        } finally {
            if (inTransaction) {
                Async.uncancellable(() -> execute("ROLLBACK"));
                inTransaction = false;
            }
        }
    }

    private void execute(String statement) throws Exception {
        server.receive(statement);
        Simulation.latency(ofMillis(5)).await();
    }

    private static final class Session {
        final List<String> committed = new ArrayList<>();
        private final List<String> written = new ArrayList<>();
        private boolean open;

        void receive(String statement) {
            switch (statement) {
                case "BEGIN" -> open = true;
                case "COMMIT" -> open = false;
                case "ROLLBACK" -> {
                    written.clear();
                    open = false;
                }
                default -> written.add(statement);
            }
            if (!open) {
                committed.addAll(written);
                written.clear();
            }
        }
    }
}
