package dev.gyre.internal.failure;

import java.lang.System.Logger.Level;

/** Gyre's log, named {@code dev.gyre}. Any thread. */
public final class Log {
    private static final String NAME = "dev.gyre";

    private Log() {}

    public static void warning(String message) {
        System.getLogger(NAME).log(Level.WARNING, () -> message);
    }

    public static void error(String message, Throwable thrown) {
        // java.util.logging drops its handlers in a shutdown hook of its own, which races with ours.
        if (ExitHook.exiting && isJdksOwn()) {
            System.err.println(message);
            thrown.printStackTrace(System.err);
        } else {
            System.getLogger(NAME).log(Level.ERROR, message, thrown);
        }
    }

    private static boolean isJdksOwn() {
        return System.LoggerFinder.getLoggerFinder().getClass().getClassLoader() == null;
    }
}
