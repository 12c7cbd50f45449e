package dev.gyre.internal.queue;

/** The switch with which stress tests shrink internal sizes, so that rare paths become common. */
public final class Sizes {
    public static final boolean SHRUNK = Boolean.getBoolean("dev.gyre.internal.shrink");

    private Sizes() {}
}
