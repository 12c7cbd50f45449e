package dev.gyre.internal.bridge;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.ForeignPromise;
import org.jspecify.annotations.Nullable;

/**
 * What {@code Promise.from} makes of a {@code CompletableFuture}, without that future in between, which would cost about
 * as much as the await. Any thread.
 */
public final class Bridge<T extends @Nullable Object> {
    private final ForeignPromise promise;

    public Bridge(EventLoop loop) {
        // The facade keeps its engine to itself, but each of its promises knows it.
        promise = new ForeignPromise(((Cell) loop.deferred().promise()).loop());
    }

    /** Takes the outcome of the work, which has failed if {@code thrown} is not null. */
    public void end(@Nullable T value, @Nullable Throwable thrown) {
        promise.end(value, thrown);
    }

    /** Gives the promise, for which the loop then waits. Call it once. */
    public Promise<T> start(@Nullable Runnable onCancel) {
        promise.enrol(onCancel == null ? null : onCancel::run);
        return promise.<T>typed();
    }
}
