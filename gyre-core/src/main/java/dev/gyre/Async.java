package dev.gyre;

import dev.gyre.internal.compose.Mapping;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.task.Block;
import dev.gyre.internal.task.Task;
import dev.gyre.internal.task.TaskGroup;
import dev.gyre.internal.task.TimeoutBlock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Tasks: code that reads top to bottom and suspends in {@link Promise#await}. All methods but {@code run} act on {@link
 * EventLoop#current()}.
 *
 * <p>Of the tasks and handlers of one loop, one runs at a time, and a task gives way only where it awaits something
 * pending. So state that only they share needs no lock, and a blocking call holds them all up: give it to {@link
 * #blocking(Callable)}.
 *
 * <p>{@code sleep}, {@code scope}, {@code timeout}, {@code retry} and {@code uncancellable} need a task, and throw
 * {@link IllegalStateException} elsewhere. Their bodies run on the caller's own thread.
 */
public final class Async {
    private Async() {}

    /**
     * Runs {@code body}, on this thread, as the first task of a new loop. When it returns, this waits for the loop's
     * other tasks and blocking calls, closes the loop and gives the result. When it throws, or this thread is
     * interrupted, the loop is closed at once, which cancels the rest.
     *
     * @throws UnhandledRejectionException if the body returned, but something else failed and nothing looked at that
     * @throws StalledException if the loop's tasks can never finish
     */
    public static <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        return EventLoop.builder().<T>run(body);
    }

    /** As {@link #run(Callable)}, with no result. */
    public static void run(CheckedRunnable body) throws Exception {
        EventLoop.builder().run(body);
    }

    /** Starts a task, which first runs after its creator has suspended or returned. See {@link EventLoop#async}. */
    public static <T extends @Nullable Object> Promise<T> async(Callable<? extends T> body) {
        return EventLoop.current().<T>async(body);
    }

    /** As {@link #async(Callable)}, with no result. */
    public static Promise<@Nullable Void> async(CheckedRunnable body) {
        return EventLoop.current().async(body);
    }

    /** As {@link #async(Callable)}, with a name for its thread and for dumps. */
    public static <T extends @Nullable Object> Promise<T> async(String name, Callable<? extends T> body) {
        return EventLoop.current().<T>async(name, body);
    }

    /** As {@link #async(String, Callable)}, with no result. */
    public static Promise<@Nullable Void> async(String name, CheckedRunnable body) {
        return EventLoop.current().async(name, body);
    }

    /** Suspends this task for at least {@code time}, by the loop's clock. */
    public static void sleep(Duration time) {
        Task.require("Async.sleep").loop().facade().delay(time).join();
    }

    /**
     * Runs {@code call} on another thread, so that it may block or compute at length. Cancelling the promise interrupts
     * it. A loop runs up to 256 such calls at once, and further ones wait their turn.
     */
    public static <T extends @Nullable Object> Promise<T> blocking(Callable<? extends T> call) {
        return EventLoop.current().<T>blocking(call);
    }

    /** As {@link #blocking(Callable)}, with no result. */
    public static Promise<@Nullable Void> blocking(CheckedRunnable call) {
        return blocking(Handlers.returningNull(call));
    }

    /** As {@link #map(Iterable, int, CheckedFunction)}, with the tasks of all items started together. */
    public static <A extends @Nullable Object, T extends @Nullable Object> Promise<List<T>> map(
            Iterable<? extends A> items, CheckedFunction<? super A, ? extends T> body) {
        return Mapping.<A, T>map(items, Mapping.UNLIMITED, body);
    }

    /**
     * Runs {@code body} in a task for each item, at most {@code limit} at once, and gives the results in input order,
     * as an unmodifiable list. A task pulls each item only when there is room for it, so the iterator may suspend.
     * Progress is the number of items done, as a {@link Long}.
     *
     * <p>The first failure cancels the other tasks, and rejects the promise once they have ended. Cancelling the
     * promise rejects it at once, and the tasks unwind afterwards.
     */
    public static <A extends @Nullable Object, T extends @Nullable Object> Promise<List<T>> map(
            Iterable<? extends A> items, int limit, CheckedFunction<? super A, ? extends T> body) {
        return Mapping.<A, T>map(items, limit, body);
    }

    /**
     * As {@link #map(Iterable, int, CheckedFunction)}, but it keeps no results, so the input may be endless. The body
     * must await what it starts, since a promise that it drops is not waited for.
     */
    public static <A extends @Nullable Object> Promise<@Nullable Void> forEach(
            Iterable<? extends A> items, int limit, CheckedConsumer<? super A> body) {
        return Mapping.<A>forEach(items, limit, Handlers.<A>returningNull(body));
    }

    /**
     * Runs {@code body}, and returns its result when it and every task started through its {@link Scope} have ended.
     * The first failure among them cancels the rest, the body too, and is thrown with later ones suppressed. Cancelling
     * the calling task cancels the scope's tasks.
     */
    public static <T extends @Nullable Object> T scope(CheckedFunction<? super Scope, ? extends T> body)
            throws Exception {
        Objects.requireNonNull(body, "body");
        return TaskGroup.<T>run(Task.require("Async.scope"), group -> body.apply(new Scope(group)));
    }

    /**
     * Runs {@code body}, and cancels it if it outlasts {@code limit}. The rest of the task is not cancelled. A body
     * that returns a value all the same has that as its result.
     *
     * @throws java.util.concurrent.TimeoutException once the body has unwound, unless the task is cancelled too
     */
    public static <T extends @Nullable Object> T timeout(Duration limit, Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        return Handlers.<T>requireAwaited(
                TimeoutBlock.<T>within(Task.require("Async.timeout"), limit, body), "timeout");
    }

    /** As {@link #timeout(Duration, Callable)}, with no result. */
    public static void timeout(Duration limit, CheckedRunnable body) throws Exception {
        Async.<@Nullable Void>timeout(limit, Handlers.returningNull(body));
    }

    /**
     * Runs {@code body} until it returns or {@code policy} gives up, and then throws its last exception, with up to
     * eight earlier ones suppressed. A cancellation or an {@link Error} is never retried.
     */
    public static <T extends @Nullable Object> T retry(Retry policy, Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        Task.require("Async.retry");
        return Handlers.<T>requireAwaited(policy.<T>run(body), "retry");
    }

    /** As {@link #retry(Retry, Callable)}, with no result. */
    public static void retry(Retry policy, CheckedRunnable body) throws Exception {
        Async.<@Nullable Void>retry(policy, Handlers.returningNull(body));
    }

    /**
     * Runs {@code body} with awaits that work even if the task is cancelled, as a clean-up needs. The cancellation
     * takes effect at the first await after it.
     */
    public static <T extends @Nullable Object> T uncancellable(Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        return Handlers.<T>requireAwaited(Block.<T>shield(Task.require("Async.uncancellable"), body), "uncancellable");
    }

    /** As {@link #uncancellable(Callable)}, with no result. */
    public static void uncancellable(CheckedRunnable body) throws Exception {
        Async.<@Nullable Void>uncancellable(Handlers.returningNull(body));
    }
}
