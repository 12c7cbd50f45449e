package dev.gyre.spi;

/**
 * Carries what a thread knows of its request, such as the user, the trace or the MDC, into the work that it starts.
 * Every loop applies the carriers that {@link java.util.ServiceLoader} finds through Gyre's class loader, inside any
 * {@code context} of its builder.
 */
@FunctionalInterface
public interface ContextCarrier {
    /**
     * Captures the caller's context for a new task, handler or blocking call. Called from any thread, and often.
     *
     * @return what runs {@code work} once in that context, each time that it is run itself. Threads are shared, so it
     *     must clear what was absent at capture, and afterwards restore what it found.
     */
    Runnable capture(Runnable work);
}
