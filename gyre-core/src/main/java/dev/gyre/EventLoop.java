package dev.gyre;

import dev.gyre.internal.compose.LoopExecutor;
import dev.gyre.internal.diagnosis.Dump;
import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.event.ChannelWait;
import dev.gyre.internal.event.Delay;
import dev.gyre.internal.event.HandlerCall;
import dev.gyre.internal.event.Idle;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.DeferredPromise;
import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.promise.PromiseLoop;
import dev.gyre.internal.promise.RemotePromise;
import dev.gyre.internal.registry.AllLoops;
import dev.gyre.internal.runtime.CallerRunner;
import dev.gyre.internal.runtime.ContextCarriers;
import dev.gyre.internal.runtime.HostedRunner;
import dev.gyre.internal.runtime.MainRun;
import dev.gyre.internal.runtime.Runner;
import dev.gyre.internal.runtime.SharedLoop;
import dev.gyre.internal.runtime.ThreadRunner;
import dev.gyre.internal.task.Await;
import dev.gyre.internal.task.BlockingCall;
import dev.gyre.internal.task.Task;
import dev.gyre.spi.Host;
import java.lang.invoke.VarHandle;
import java.nio.channels.SelectableChannel;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks and handlers, one at a time, in the order in which they become ready. Any thread may call any method.
 *
 * <p>A <em>turn</em> runs what is ready, up to a budget, and then sees to timers and sockets, so that no busy chain
 * starves them. Timers never fire early, and fire in deadline order, ties in creation order. A negative delay is zero.
 *
 * <p>On a closed loop, methods that return a promise return one that is rejected with {@link
 * java.util.concurrent.RejectedExecutionException}; {@code execute}, {@code run} and {@code tick} throw that.
 */
public final class EventLoop implements Executor, AutoCloseable {
    final Runner runner;
    private final PromiseLoop loop;

    private EventLoop(Runner runner) {
        this.runner = runner;
        this.loop = runner.loop;
    }

    /**
     * Makes a loop that runs only while some thread awaits one of its promises, or calls {@code run} or {@code tick}.
     */
    public static EventLoop create() {
        return builder().create();
    }

    /** Starts a loop on a thread of its own, which keeps the JVM alive until the loop is closed. */
    public static EventLoop start() {
        return builder().start();
    }

    /** Makes a loop that runs on the thread of {@code host}, and closes when that shuts down. */
    public static EventLoop on(Host host) {
        return builder().on(host);
    }

    /**
     * Gives the loop of the calling task, handler or blocking call; in a plain callback of a host, the loop on that
     * host; and elsewhere the shared loop, which runs on a daemon thread and cannot be closed.
     */
    public static EventLoop current() {
        return currentLoop().facade();
    }

    /** Starts on a loop with other than the default settings. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Starts a task: {@code body} on a thread of its own, which may await. It belongs to this loop, not to the task
     * that started it; for that, see {@link Async#scope}. Cancelling its promise makes its awaits throw.
     */
    @CheckReturnValue
    public <T extends @Nullable Object> Promise<T> async(Callable<? extends T> body) {
        return runner.tasks.<T>start(null, body);
    }

    /** As {@link #async(Callable)}, with no result. */
    @CheckReturnValue
    public Promise<@Nullable Void> async(CheckedRunnable body) {
        return async(Handlers.returningNull(body));
    }

    /** As {@link #async(Callable)}, with a name for its thread and for dumps. */
    @CheckReturnValue
    public <T extends @Nullable Object> Promise<T> async(String name, Callable<? extends T> body) {
        return runner.tasks.<T>start(Objects.requireNonNull(name, "name"), body);
    }

    /** As {@link #async(String, Callable)}, with no result. */
    @CheckReturnValue
    public Promise<@Nullable Void> async(String name, CheckedRunnable body) {
        return async(name, Handlers.returningNull(body));
    }

    /** Runs {@code handler} soon. It cannot await; on a host it runs on the host's thread, as a task does not. */
    @CheckReturnValue
    public <T extends @Nullable Object> Promise<T> submit(Callable<? extends T> handler) {
        return loop.<T>start(HandlerCall.soon(loop, handler));
    }

    /** As {@link #submit(Callable)}, with no result. */
    @CheckReturnValue
    public Promise<@Nullable Void> submit(CheckedRunnable handler) {
        return submit(Handlers.returningNull(handler));
    }

    /** As {@link #submit(CheckedRunnable)}, with no promise: what {@code handler} throws is reported at once. */
    @Override
    public void execute(Runnable handler) {
        if (!loop.execute(Objects.requireNonNull(handler, "handler"))) {
            throw loop.closedException();
        }
    }

    /** Makes a deferred whose promise belongs to this loop. */
    public <T extends @Nullable Object> Deferred<T> deferred() {
        return new Deferred<>(new DeferredPromise(loop));
    }

    /** Gives a promise that fulfils in the next turn. A long computation awaits one now and then to let others run. */
    @CheckReturnValue
    public Promise<@Nullable Void> idle() {
        return loop.<@Nullable Void>start(new Idle(loop));
    }

    /** Gives a promise that fulfils after {@code time}. Cancelling it frees its timer. */
    @CheckReturnValue
    public Promise<@Nullable Void> delay(Duration time) {
        return loop.<@Nullable Void>start(new Delay(loop, loop.deadlineAfter(time)));
    }

    /** Runs {@code handler} after {@code delay}, and gives a promise of its result. */
    @CheckReturnValue
    public <T extends @Nullable Object> Promise<T> schedule(Duration delay, Callable<? extends T> handler) {
        return loop.<T>start(HandlerCall.after(loop, delay, handler));
    }

    /** As {@link #schedule(Duration, Callable)}, with no result. */
    @CheckReturnValue
    public Promise<@Nullable Void> schedule(Duration delay, CheckedRunnable handler) {
        return schedule(delay, Handlers.returningNull(handler));
    }

    /**
     * Runs {@code handler} after each {@code period}, at a fixed rate, skipping beats that it is too late for. Each
     * result is a progress update. It ends when the promise is cancelled, or when the handler throws, which rejects it.
     */
    @CheckReturnValue
    public <T extends @Nullable Object> Promise<T> every(Duration period, Callable<? extends T> handler) {
        return this.<T>every(period, HandlerCall.ENDLESS, handler);
    }

    /** As {@link #every(Duration, Callable)}, with null for each result. */
    @CheckReturnValue
    public Promise<@Nullable Void> every(Duration period, CheckedRunnable handler) {
        return every(period, Handlers.returningNull(handler));
    }

    /**
     * As {@link #every(Duration, Callable)}, but it ends after {@code count} beats, and fulfils with the last result.
     */
    @CheckReturnValue
    public <T extends @Nullable Object> Promise<T> every(Duration period, long count, Callable<? extends T> handler) {
        if (count < 1) {
            throw new IllegalArgumentException(
                    "The count is " + count + ", so there would be no result. Pass 1 or more, or leave the count out.");
        }
        return loop.<T>start(HandlerCall.every(loop, period, count, handler));
    }

    /** As {@link #every(Duration, long, Callable)}, with null for each result. */
    @CheckReturnValue
    public Promise<@Nullable Void> every(Duration period, long count, CheckedRunnable handler) {
        return every(period, count, Handlers.returningNull(handler));
    }

    /**
     * Fulfils with {@code channel} when it has something to read or accept, or its peer has closed it. That is a hint,
     * so a read may still find nothing. If it is closed here instead, the promise rejects with {@link
     * java.nio.channels.ClosedChannelException} within a second. It stays registered until it or this loop is closed.
     *
     * @throws IllegalArgumentException if the channel is in blocking mode
     */
    @CheckReturnValue
    public <C extends SelectableChannel> Promise<C> readable(C channel) {
        return loop.<C>start(new ChannelWait(runner.channels, channel, ChannelWait.READABLE));
    }

    /** As {@link #readable}, for when {@code channel} has room to write or can finish connecting. */
    @CheckReturnValue
    public <C extends SelectableChannel> Promise<C> writable(C channel) {
        return loop.<C>start(new ChannelWait(runner.channels, channel, ChannelWait.WRITABLE));
    }

    /**
     * Runs this loop, for a turn at least, until {@code promise} settles, and then acts as {@link Promise#await}. If
     * the loop is running already, this only awaits.
     *
     * @throws StalledException if nothing can ever settle the promise
     */
    public <T extends @Nullable Object> T await(Promise<T> promise) throws Exception {
        Objects.requireNonNull(promise, "promise");
        Task task = Await.callersTask();
        if (!(runner instanceof CallerRunner byCallers)
                || loop.isClosed()
                || (task != null && byCallers.isBeingRun())) {
            return promise.await();
        }
        return Await.<T>result((Cell) promise, Await.block(RemotePromise.on(loop, (Cell) promise)));
    }

    /**
     * Runs a loop from {@link #create()} until it has nothing left to wait for: no task, timer, channel, blocking call,
     * foreign future or chain that ends in {@code done}. It also returns on {@link #stop}, and on an interrupt, which
     * it keeps.
     *
     * @throws StalledException if what is left can never finish
     */
    public void run() {
        callerRunner("run()").run();
    }

    /** Runs one turn of a loop from {@link #create()}, without waiting for anything. */
    public void tick() {
        callerRunner("tick()").tick();
    }

    /** Makes a call of {@link #run()} that is in progress return after its current turn. Nothing is cancelled. */
    public void stop() {
        if (runner instanceof CallerRunner byCallers) {
            byCallers.stop();
        }
    }

    /**
     * Lets the work under way finish, and takes no more. From now on, a new task is rejected with {@link
     * java.util.concurrent.RejectedExecutionException}, unless one of this loop's tasks, handlers or blocking calls
     * starts it. The promise fulfils with true when all tasks and blocking calls have ended.
     *
     * <p>Those that outlast {@code grace} are cancelled, their clean-ups are waited for as by {@link #close}, and the
     * promise fulfils with false. A task that calls this is not waited for, nor is one that awaits it or in whose scope
     * it runs. The loop stays open.
     *
     * @throws IllegalStateException if this is the shared loop
     */
    @CheckReturnValue
    public Promise<Boolean> drain(Duration grace) {
        refuseIfShared("drained");
        return runner.drain(grace);
    }

    /**
     * Cancels every task and whatever else the loop waits for, lets tasks unwind and handlers run, and releases every
     * waiter. Code in {@link Async#uncancellable} keeps its timers, I/O, blocking calls and tasks. That, and bodies of
     * {@link Async#offLoop}, are waited for until {@linkplain Builder#closeTimeout closeTimeout} has passed with no
     * task ending. A task that is still alive then is reported and never resumed.
     *
     * <p>From inside the loop, or on its host's thread, this returns at once. Closing again does nothing.
     *
     * @throws UnhandledRejectionException if the loop is from {@link #create()} and has logged a failure
     * @throws IllegalStateException if this is the shared loop
     */
    @Override
    public void close() {
        refuseIfShared("closed");
        runner.close();
    }

    /** Says whether the caller is the task that this loop is running, and so not a handler or blocking code. */
    public boolean inTask() {
        return loop.callersStep() != null;
    }

    /** Reads the loop's monotonic clock, which is virtual in a simulation. */
    public long nanoTime() {
        return loop.host.nanoTime();
    }

    /**
     * Gives the date and time, in UTC: the system's clock, except in a simulation, where it starts at
     * 2000-01-01T00:00:00Z and follows virtual time.
     */
    public Clock clock() {
        return loop.simulator == null ? Clock.systemUTC() : loop.simulator.clock();
    }

    /** Gives the loop's random numbers, which are seeded in a simulation. They are not for cryptography. */
    public RandomGenerator random() {
        return loop.host.random();
    }

    /** Lists the live tasks, each with its age, what it awaits and where. It works even while the loop is blocked. */
    public String dump() {
        return Dump.of(runner.tasks, Integer.MAX_VALUE);
    }

    /** Reads the loop's counters. It takes no lock, so from outside the loop they may be a moment old. */
    public Stats stats() {
        VarHandle.acquireFence();
        return new Stats(
                runner.tasks.size(),
                loop.ready.size(),
                loop.timers.size(),
                loop.turn.count(),
                Duration.ofNanos(loop.turn.longest()));
    }

    /** Counts the failures that this loop has reported, to {@linkplain Builder#onUnhandled onUnhandled} or the log. */
    public long unhandledFailures() {
        return loop.failures.reported();
    }

    /**
     * Lends this loop and its clock to a library that takes an executor. What it is given runs as handlers. Shutting it
     * down affects only that work, and leaves the loop running. Each call gives a new one.
     */
    public ScheduledExecutorService asScheduledExecutor() {
        return new LoopExecutor(this, loop::isClosed);
    }

    @Override
    public String toString() {
        return loop.toString();
    }

    static PromiseLoop currentLoop() {
        Loop found = CurrentLoop.find();
        return (PromiseLoop) (found != null ? found : SharedLoop.get(Builder::startShared));
    }

    <T extends @Nullable Object> Promise<T> blocking(Callable<? extends T> call) {
        return loop.<T>start(new BlockingCall(runner.tasks.blocking, call));
    }

    private void refuseIfShared(String what) {
        if (SharedLoop.is(loop)) {
            throw new IllegalStateException("The shared loop serves the whole JVM and cannot be " + what
                    + ". For a loop" + " of your own, use Async.run, EventLoop.create() or EventLoop.start().");
        }
    }

    private CallerRunner callerRunner(String call) {
        if (runner instanceof CallerRunner byCallers) {
            return byCallers;
        }
        throw new IllegalStateException(
                call + " was called on " + loop + ", which runs by itself. To wait for a result,"
                        + " await its promise; to run a loop yourself, make it with EventLoop.create().");
    }

    /**
     * A loop's counters at one moment.
     *
     * @param liveTasks tasks that have been started and have not ended
     * @param readyQueue handlers and tasks that are waiting for their turn to run
     * @param timers timers that are set, those of timeouts included
     * @param turns turns begun so far
     * @param longestTurn the longest that a finished turn has taken
     */
    public record Stats(int liveTasks, int readyQueue, int timers, long turns, Duration longestTurn) {}

    /** The settings of a loop. One thread at a time may use a builder, to make any number of loops. */
    public static final class Builder {
        private static final AtomicLong LOOPS = new AtomicLong();
        private static final Settings.Constructors CONSTRUCTORS = new Settings.Constructors(
                promise -> new Deferred<>((DeferredPromise) promise),
                StalledException::new,
                UnhandledRejectionException::new);

        private @Nullable String name;
        private @Nullable Consumer<? super Throwable> onUnhandled;
        private long stallTimeout = TimerQueue.NEVER;
        private long blockedWarning = 2_000_000_000L;
        private long closeTimeout = 5_000_000_000L;
        private @Nullable UnaryOperator<Runnable> context;

        private Builder() {}

        /** Names the loop, for its thread, dumps and messages. */
        public Builder name(String name) {
            this.name = Objects.requireNonNull(name, "name");
            return this;
        }

        /**
         * Takes each failure that nothing looked at: when its promise is collected, when the loop closes or when the
         * JVM exits, and at once if it reached {@code done}. It runs as a handler while the loop is open.
         *
         * <p>Without this, such failures are logged to the {@link System.Logger} named {@code dev.gyre}, and a loop
         * that its caller runs also throws {@link UnhandledRejectionException}.
         */
        public Builder onUnhandled(Consumer<? super Throwable> onUnhandled) {
            this.onUnhandled = Objects.requireNonNull(onUnhandled, "onUnhandled");
            return this;
        }

        /**
         * Makes a loop that its caller runs throw {@link StalledException} when it has had only deferreds to wait for
         * for this long. By default it waits for ever, as any thread may yet settle one.
         */
        public Builder stallTimeout(Duration limit) {
            stallTimeout = Durations.toNanos(limit);
            return this;
        }

        /** Sets how long one task or handler may hold the loop before a warning is logged. The default is 2 s. */
        public Builder blockedWarning(Duration limit) {
            if (Durations.toNanos(limit) == 0) {
                throw new IllegalArgumentException("blockedWarning is " + limit + ", which every step would exceed."
                        + " Pass a positive time, or a very long one for no warnings.");
            }
            blockedWarning = Durations.toNanos(limit);
            return this;
        }

        /**
         * Sets how long closing, or a {@linkplain EventLoop#drain drain} that is out of grace, waits for clean-ups
         * while no task ends. The default is 5 s. A task that outlasts it is reported, and never resumes.
         */
        public Builder closeTimeout(Duration limit) {
            // About 70 years at most, so that sums of times cannot overflow.
            closeTimeout = Math.min(Durations.toNanos(limit), Long.MAX_VALUE / 4);
            return this;
        }

        /**
         * Wraps each task, handler, blocking call and adopted {@link Thenable}, on the thread that creates it, so that
         * logging and tracing context follow the work. The wrapper must run what it is given once each time it is run
         * itself, which for a periodic handler or a progress listener is many times. Any {@link
         * dev.gyre.spi.ContextCarrier} is applied inside it.
         */
        public Builder context(UnaryOperator<Runnable> context) {
            this.context = Objects.requireNonNull(context, "context");
            return this;
        }

        /** As {@link EventLoop#create()}, with these settings. */
        public EventLoop create() {
            return launch(new CallerRunner(settings(name, null)));
        }

        /** As {@link EventLoop#start()}, with these settings. */
        public EventLoop start() {
            return launch(new ThreadRunner(settings(name, null), false));
        }

        /** As {@link LoopGroup#start}, with these settings. The loops' names end in their numbers, from 1. */
        public LoopGroup startGroup(int loops) {
            if (loops < 1) {
                throw new IllegalArgumentException(
                        "The number of loops is " + loops + ", so nothing could run. Pass 1 or more.");
            }
            Loop.Group group = new Loop.Group();
            List<EventLoop> started = new ArrayList<>();
            try {
                while (started.size() < loops) {
                    started.add(launch(new ThreadRunner(
                            settings(name == null ? null : name + "-" + (started.size() + 1), group), false)));
                }
            } catch (Throwable noThreads) {
                started.forEach(EventLoop::close);
                throw noThreads;
            }
            return new LoopGroup(started, group);
        }

        /** As {@link EventLoop#on}, with these settings. */
        public EventLoop on(Host host) {
            Objects.requireNonNull(host, "host");
            return launch(
                    host instanceof DrivenHost driven
                            ? new CallerRunner(settings(name, null), driven)
                            : new HostedRunner(settings(name, null), host));
        }

        /** As {@link Async#run(Callable)}, with these settings. */
        public <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
            Objects.requireNonNull(body, "body");
            return ((CallerRunner) create().runner).<T>runInPlace(body);
        }

        /** As {@link #run(Callable)}, with no result. */
        public void run(CheckedRunnable body) throws Exception {
            this.<@Nullable Void>run(Handlers.returningNull(body));
        }

        /** As {@link Async#runMain}, with these settings. */
        public void runMain(CheckedRunnable body) throws Exception {
            Callable<?> call = Handlers.returningNull(body);
            new MainRun((CallerRunner) create().runner).run(call);
        }

        private static Loop startShared() {
            return launch(new ThreadRunner(builder().settings("gyre-shared", null), true)).loop;
        }

        private static EventLoop launch(Runner runner) {
            EventLoop facade = new EventLoop(runner);
            runner.loop.setFacade(facade);
            runner.start();
            AllLoops.onMade(runner.loop);
            return facade;
        }

        private Settings settings(@Nullable String loopName, Loop.@Nullable Group group) {
            return new Settings(
                    LOOPS.incrementAndGet(),
                    loopName,
                    onUnhandled,
                    stallTimeout,
                    blockedWarning,
                    closeTimeout,
                    ContextCarriers.inside(context),
                    group,
                    CONSTRUCTORS);
        }
    }
}
