package dev.gyre.bench.harness;

/** A wrong command line or a missing tool. ./bench prints its message alone, and exits with 2. */
public final class Misuse extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Misuse(String message) {
        super(message);
    }

    public Misuse(String message, Throwable cause) {
        super(message, cause);
    }
}
