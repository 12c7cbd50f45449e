package dev.gyre;

/**
 * The action of one of the loop's timers. It runs between steps, on any holder of the loop, so it runs no user code.
 */
interface Timed extends Runnable {
    /** Runs instead when the loop closes first. */
    void onClose();
}
