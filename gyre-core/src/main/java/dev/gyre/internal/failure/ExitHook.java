package dev.gyre.internal.failure;

import dev.gyre.internal.thread.Threads;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** At JVM exit, lets the shared loop finish what is ready, and then reports the failures that no one has seen. */
public final class ExitHook {
    // Any thread. Only loops that have an unseen failure are here, so no other is kept alive.
    static final Set<Failures> WITH_UNSEEN = ConcurrentHashMap.newKeySet();
    private static final AtomicBoolean INSTALLED = new AtomicBoolean();
    private static volatile @Nullable Runnable beforeReports;

    // Set by the hook; read by any thread that logs.
    static volatile boolean exiting;

    private ExitHook() {}

    public static void beforeReports(Runnable action) {
        beforeReports = action;
        install();
    }

    static void install() {
        try {
            if (!INSTALLED.getAndSet(true)) {
                Runtime.getRuntime().addShutdownHook(Threads.daemon("gyre-exit", ExitHook::run));
            }
        } catch (IllegalStateException tooLate) {
            exiting = true;
        }
    }

    private static void run() {
        exiting = true;
        Runnable action = beforeReports;
        if (action != null) {
            action.run();
        }
        WITH_UNSEEN.forEach(Failures::flushOnExit);
    }
}
