package dev.gyre;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.compose.Mapping;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.task.Block;
import dev.gyre.internal.task.OffLoopCall;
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
 * #offLoop(Callable)}.
 *
 * <p>{@code sleep}, {@code scope}, {@code timeout} and {@code retry} need a task, and throw
 * {@link IllegalStateException} elsewhere. Their bodies run on the caller's own thread.
 */
public final class Async {
    private Async() {}

    /**
     * Runs {@code body}, on this thread, as the first task of a new loop. When it returns, this waits for the loop's
     * other tasks and blocking calls, closes the loop and gives the result. When it throws, or this thread is
     * interrupted, the loop is closed, which cancels the rest and waits for their clean-ups.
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

    /**
     * As {@link #run(CheckedRunnable)}, for a program's {@code main}. SIGINT or SIGTERM cancels the body, and when that
     * has unwound, closes the loop. The JVM waits up to {@linkplain EventLoop.Builder#closeTimeout closeTimeout} for
     * each of the two. This call then prints failures and stuck tasks on {@code System.err}, and never returns.
     */
    public static void runMain(CheckedRunnable body) throws Exception {
        EventLoop.builder().runMain(body);
    }

    /** Starts a task, which first runs after its creator has suspended or returned. See {@link EventLoop#async}. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> async(Callable<? extends T> body) {
        return EventLoop.current().<T>async(body);
    }

    /** As {@link #async(Callable)}, with no result. */
    @CheckReturnValue
    public static Promise<@Nullable Void> async(CheckedRunnable body) {
        return EventLoop.current().async(body);
    }

    /** As {@link #async(Callable)}, with a name for its thread and for dumps. */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> async(String name, Callable<? extends T> body) {
        return EventLoop.current().<T>async(name, body);
    }

    /** As {@link #async(String, Callable)}, with no result. */
    @CheckReturnValue
    public static Promise<@Nullable Void> async(String name, CheckedRunnable body) {
        return EventLoop.current().async(name, body);
    }

    /** Suspends this task for at least {@code time}, by the loop's clock. */
    public static void sleep(Duration time) {
        Task.require("Async.sleep").loop().facade().delay(time).join();
    }

    /**
     * Runs {@code body}, which may block, on this task's own thread, while the loop goes on without it. So thread
     * locals and transactions stay, and this returns only when the body has ended. It counts as an await, and the body
     * must not touch state that belongs to the loop.
     *
     * <p>Cancelling the task interrupts the body; see also {@link #cancelWith}. If it returns all the same, so does
     * this, and the next await throws. Outside a task, and in another such body, this just runs it.
     *
     * @throws java.util.concurrent.CancellationException if the task was cancelled already, or the body throws after a
     *     cancel. What it threw is the cause if it only answers the cancel, and is suppressed otherwise.
     * @throws IllegalStateException in a handler, or in any other callback on a host's thread
     */
    public static <T extends @Nullable Object> T offLoop(Callable<? extends T> body) throws Exception {
        return OffLoopCall.<T>call(Objects.requireNonNull(body, "body"));
    }

    /** As {@link #offLoop(Callable)}, with no result. */
    public static void offLoop(CheckedRunnable body) throws Exception {
        Async.<@Nullable Void>offLoop(Handlers.returningNull(body));
    }

    /**
     * Runs {@code body}, in the body of {@code offLoop} or {@code blocking}, and has a cancel run {@code stop} on
     * another thread in place of the interrupt: {@code socket::close}, say. That may come just before the call that it
     * is meant to stop, but never after this has returned. Elsewhere this just runs the body.
     *
     * @throws java.util.concurrent.CancellationException without running the body, if the cancel has come already
     */
    public static <T extends @Nullable Object> T cancelWith(CheckedRunnable stop, Callable<? extends T> body)
            throws Exception {
        Objects.requireNonNull(stop, "stop");
        Objects.requireNonNull(body, "body");
        BlockingBody blocking = BlockingBody.current();
        return blocking == null ? body.call() : blocking.<T>cancelWith(stop, body);
    }

    /**
     * Runs {@code call} on another thread: a long computation, or blocking work that may be abandoned. Cancelling the
     * promise rejects it at once, and interrupts the call. What that throws afterwards, unless it only answers the
     * cancel, goes to {@code onUnhandled} or the log. A loop runs up to 256 such calls at once, and further ones wait
     * their turn.
     */
    @CheckReturnValue
    public static <T extends @Nullable Object> Promise<T> blocking(Callable<? extends T> call) {
        return EventLoop.current().<T>blocking(call);
    }

    /** As {@link #blocking(Callable)}, with no result. */
    @CheckReturnValue
    public static Promise<@Nullable Void> blocking(CheckedRunnable call) {
        return blocking(Handlers.returningNull(call));
    }

    /** As {@link #map(Iterable, int, CheckedFunction)}, with the tasks of all items started together. */
    @CheckReturnValue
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
     * promise rejects it at once, and the tasks unwind afterwards; a {@link #timeout} or {@link #scope} that does so
     * waits for them.
     */
    @CheckReturnValue
    public static <A extends @Nullable Object, T extends @Nullable Object> Promise<List<T>> map(
            Iterable<? extends A> items, int limit, CheckedFunction<? super A, ? extends T> body) {
        return Mapping.<A, T>map(items, limit, body);
    }

    /**
     * As {@link #map(Iterable, int, CheckedFunction)}, but it keeps no results, so the input may be endless. The body
     * must await what it starts, since a promise that it drops is not waited for.
     */
    @CheckReturnValue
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
     * takes effect at the first await after it. A closing loop lets the body finish: see {@link EventLoop#close}.
     *
     * <p>In the body of {@code offLoop}, this puts off the interrupt. Elsewhere it needs a task.
     */
    public static <T extends @Nullable Object> T uncancellable(Callable<? extends T> body) throws Exception {
        Objects.requireNonNull(body, "body");
        return Handlers.<T>requireAwaited(Block.<T>uncancellable(body), "uncancellable");
    }

    /** As {@link #uncancellable(Callable)}, with no result. */
    public static void uncancellable(CheckedRunnable body) throws Exception {
        Async.<@Nullable Void>uncancellable(Handlers.returningNull(body));
    }
}
