package dev.gyre.reactor.internal;

import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import reactor.util.context.Context;

/** Sets thread locals from Reactor's context. Loaded only if Micrometer's context-propagation is present. */
final class ThreadLocals {
    // A thread may subscribe for one user while it serves another, so what the context lacks is cleared.
    private static final ContextSnapshotFactory SNAPSHOTS =
            ContextSnapshotFactory.builder().clearMissing(true).build();

    private ThreadLocals() {}

    static <T extends @Nullable Object> T call(Context context, Callable<? extends T> body) throws Exception {
        // What the carriers brought from the subscribing thread is cleared first. If its span stayed current, a tracer
        // would see no need to put the trace id back in the MDC.
        try (ContextSnapshot.Scope emptied = SNAPSHOTS.setThreadLocalsFrom(Context.empty());
                ContextSnapshot.Scope restored = SNAPSHOTS.setThreadLocalsFrom(context)) {
            return body.call();
        }
    }
}
