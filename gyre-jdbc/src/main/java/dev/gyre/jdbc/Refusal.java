package dev.gyre.jdbc;

import dev.gyre.Async;
import dev.gyre.internal.blocking.BlockingBody;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.concurrent.CancellationException;

/** What a cancelled body gets in place of more work. */
final class Refusal {
    /** "Query cancelled". Pools evict a connection for the states of class 08, and some for a timeout's type. */
    private static final String STATE = "57014";

    private Refusal() {}

    /** The cause marks it as an answer to the cancel, rather than a failure to report. */
    static SQLException of(String call, CancellationException cancel) {
        return new SQLNonTransientException(
                call + " was refused, because this code has been cancelled. If it is part of a clean-up, run it in"
                        + " Async.uncancellable(...).",
                STATE,
                cancel);
    }

    static void throwIfCancelled(String call) throws SQLException {
        BlockingBody body = BlockingBody.current();
        // Not before a cancel, since one that came just then would be spent on the empty stop.
        if (body != null && body.wasCancelled()) {
            try {
                // This throws unless the caller is in uncancellable.
                Async.cancelWith(() -> {}, () -> true);
            } catch (CancellationException cancel) {
                throw of(call, cancel);
            } catch (Exception impossible) {
                throw new AssertionError(impossible);
            }
        }
    }
}
