package dev.gyre.spring.internal.stream;

/**
 * Is thrown at the server so that it drops a connection, which is all that can tell a client of a failure once the
 * response has begun. The failure is not its cause, or Spring would take a back end's reset for the client's, and end
 * the response cleanly.
 */
public final class BrokenStream extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BrokenStream(Throwable failure) {
        super(
                "A controller's stream failed after its response had begun, so the connection is dropped.",
                null,
                true,
                false);
        addSuppressed(failure);
    }
}
