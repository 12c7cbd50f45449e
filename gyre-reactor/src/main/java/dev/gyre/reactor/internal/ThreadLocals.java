package dev.gyre.reactor.internal;

import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import reactor.util.context.Context;

/** Sets thread locals from Reactor's context. Loaded only if Micrometer's context-propagation is present. */
final class ThreadLocals {
    private static final String MDC = "cp.slf4j";
    private static final Context EMPTY_MDC = Context.of(MDC, Map.of());

    // A thread may subscribe for one user while it serves another, so what the context lacks is cleared.
    private static final ContextSnapshotFactory SNAPSHOTS =
            ContextSnapshotFactory.builder().clearMissing(true).build();

    private ThreadLocals() {}

    static <T extends @Nullable Object> T call(Context context, Callable<? extends T> body) throws Exception {
        // The MDC is emptied first, since clearing it in its turn would wipe the trace id that an observation has put
        // there. For that reason the accessor of gyre-micrometer does not.
        try (ContextSnapshot.Scope emptied = SNAPSHOTS.setThreadLocalsFrom(EMPTY_MDC, MDC);
                ContextSnapshot.Scope restored = SNAPSHOTS.setThreadLocalsFrom(context)) {
            return body.call();
        }
    }
}
