package dev.gyre.internal.thread;

/** The ways to switch between tasks, fastest first. */
public enum Mode {
    CARRIED("carried"),
    VIRTUAL_BATON("handed over (virtual threads)"),
    PLATFORM_BATON("handed over (platform threads)");

    private final String label;

    Mode(String label) {
        this.label = label;
    }

    /** Gives the fastest mode that this JVM has. */
    public static Mode best() {
        if (VirtualThreads.takeSchedulers()) {
            return CARRIED;
        }
        return VirtualThreads.exist() ? VIRTUAL_BATON : PLATFORM_BATON;
    }

    @Override
    public String toString() {
        return label;
    }
}
