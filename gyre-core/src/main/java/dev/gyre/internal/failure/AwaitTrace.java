package dev.gyre.internal.failure;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The suppressed entry that lists, in place of a stack, the awaits that have thrown an exception, earliest first. */
public final class AwaitTrace extends Throwable {
    private static final long serialVersionUID = 1;
    private static final int MAX_AWAITS = 16;

    private AwaitTrace() {
        super("passed through these awaits, earliest first");
        setStackTrace(new StackTraceElement[0]);
    }

    /** Adds the caller's await to the trace of {@code thrown}. Any thread. */
    public static void extend(Throwable thrown) {
        AwaitTrace existing = find(thrown);
        if (existing != null && existing.getStackTrace().length >= MAX_AWAITS) {
            return;
        }
        StackTraceElement site = UserFrames.caller();
        if (site == null) {
            return;
        }
        // The lock that addSuppressed takes, since tasks of several loops may be throwing one exception.
        synchronized (thrown) {
            AwaitTrace trace = find(thrown);
            if (trace == null) {
                trace = new AwaitTrace();
                thrown.addSuppressed(trace);
            }
            StackTraceElement[] sites = trace.getStackTrace();
            if (sites.length < MAX_AWAITS) {
                sites = Arrays.copyOf(sites, sites.length + 1);
                sites[sites.length - 1] = site;
                trace.setStackTrace(sites);
            }
        }
    }

    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }

    private static @Nullable AwaitTrace find(Throwable thrown) {
        for (Throwable suppressed : thrown.getSuppressed()) {
            if (suppressed instanceof AwaitTrace trace) {
                return trace;
            }
        }
        return null;
    }
}
