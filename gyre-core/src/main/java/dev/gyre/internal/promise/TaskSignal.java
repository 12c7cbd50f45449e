package dev.gyre.internal.promise;

import dev.gyre.internal.loop.CurrentLoop;
import java.util.Objects;

/** A deferred that only its loop's own tasks will settle, so that waiting for it does not hide a deadlock of theirs. */
public final class TaskSignal extends DeferredPromise {
    private final String description;

    /** Called by a task. */
    public TaskSignal(String description) {
        super((PromiseLoop) Objects.requireNonNull(CurrentLoop.find()));
        this.description = description;
    }

    @Override
    public String describe() {
        return description;
    }
}
