package dev.gyre.reactor.internal;

import dev.gyre.EventLoop;

/** Chooses the loop for a task, on the thread that subscribes. */
final class SubscribersLoop {
    private SubscribersLoop() {}

    static EventLoop get() {
        return EventLoop.current();
    }
}
