package dev.gyre;

import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.task.TaskGroup;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Starts tasks that cannot outlive a call of {@link Async#scope}. Any thread may use it until that call has ended;
 * afterwards, starting a task throws {@link IllegalStateException}.
 */
public final class Scope {
    private final TaskGroup group;

    Scope(TaskGroup group) {
        this.group = group;
    }

    /** Starts a task in this scope. If it fails, the scope does, whether or not its promise is awaited. */
    public <T extends @Nullable Object> Promise<T> async(Callable<? extends T> body) {
        return group.start(null, body).<T>typed();
    }

    /** As {@link #async(Callable)}, with no result. */
    public Promise<@Nullable Void> async(CheckedRunnable body) {
        return async(Handlers.returningNull(body));
    }

    /** As {@link #async(Callable)}, with a name for its thread and for dumps. */
    public <T extends @Nullable Object> Promise<T> async(String name, Callable<? extends T> body) {
        return group.start(Objects.requireNonNull(name, "name"), body).<T>typed();
    }

    /** As {@link #async(String, Callable)}, with no result. */
    public Promise<@Nullable Void> async(String name, CheckedRunnable body) {
        return async(name, Handlers.returningNull(body));
    }

    /**
     * Has the scope close {@code resource} when it ends, and returns that. Resources are closed after the scope's tasks
     * have ended, newest first, as in {@link Async#uncancellable}. What {@code close} throws is thrown, or suppressed
     * on an earlier failure, as by try-with-resources.
     *
     * @throws IllegalStateException if the scope has ended, after closing the resource
     */
    public <R extends AutoCloseable> R own(R resource) {
        group.own(Objects.requireNonNull(resource, "resource"));
        return resource;
    }

    /**
     * Cancels the scope's tasks, and any that it is given later. The scope's body is not cancelled: the scope returns
     * its result once the tasks have unwound.
     */
    public void cancel() {
        group.cancelMembers();
    }
}
