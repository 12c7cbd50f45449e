package dev.gyre.internal.loop;

/** What one of the loop's timers does. It runs between steps, on any holder of the loop, so it runs no user code. */
public interface TimerAction {
    void onDue();
}
