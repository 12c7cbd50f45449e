package dev.gyre.reactor.internal;

import dev.gyre.spi.ContextCarrier;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import reactor.util.context.Context;

/** Holds the context of the subscriber for whom a task runs, and carries it into the work that the task starts. */
public final class SubscriberContext implements ContextCarrier {
    // Of objects, so that the carrier works without Reactor, as it must under the Spring starter in an MVC service.
    private static final ThreadLocal<@Nullable Object> CURRENT = new ThreadLocal<>();
    private static final boolean HAS_THREAD_LOCALS =
            Libraries.isPresent("io.micrometer.context.ContextSnapshotFactory");

    /** Called by the service loader. */
    public SubscriberContext() {}

    static Context current() {
        Context context = (Context) CURRENT.get();
        return context == null ? Context.empty() : context;
    }

    /** Calls a task's body, on the task's thread. */
    static <T extends @Nullable Object> T call(Context context, Callable<? extends T> body) throws Exception {
        Object found = CURRENT.get();
        CURRENT.set(context);
        try {
            return HAS_THREAD_LOCALS ? ThreadLocals.<T>call(context, body) : body.call();
        } finally {
            CURRENT.set(found);
        }
    }

    @Override
    public Runnable capture(Runnable work) {
        Object captured = CURRENT.get();
        return () -> {
            Object found = CURRENT.get();
            CURRENT.set(captured);
            try {
                work.run();
            } finally {
                CURRENT.set(found);
            }
        };
    }
}
