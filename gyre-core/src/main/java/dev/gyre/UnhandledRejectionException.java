package dev.gyre;

/**
 * Says that failures went unhandled on a loop with no {@link EventLoop.Builder#onUnhandled}. The first is the cause,
 * and up to 15 more are suppressed. All of them have been logged.
 */
public final class UnhandledRejectionException extends RuntimeException {
    private static final long serialVersionUID = 1;

    UnhandledRejectionException(Throwable first, long count) {
        super(
                (count == 1 ? "Nothing handled this failure: " : "Nothing handled " + count + " failures. The first: ")
                        + first + "\nAwait the promise, give it a rejection handler, or call ignore() on it.",
                first);
    }
}
