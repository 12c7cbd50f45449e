package dev.gyre;

import dev.gyre.internal.drive.DrivenHost;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.internal.queue.Inbox;
import dev.gyre.internal.queue.ReadyQueue;
import dev.gyre.internal.queue.TimerQueue;
import dev.gyre.spi.Host;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one loop, and the ways into it.
 *
 * <p>One thread at a time <em>holds</em> the loop: the {@link #running} task's, or else the {@link #driver}, which runs
 * turns and handlers. Everything here belongs to the holder unless it says otherwise. Other threads send it calls
 * through the inbox, and read it only for dumps and statistics, where a stale value does no harm.
 */
final class Loop {
    final EventLoop api = new EventLoop(this);
    final Settings settings;
    final Host host;
    final @Nullable SimulatedHost simulator;

    /** Holds {@link Waiter}s and {@link Runnable}s. */
    final ReadyQueue ready = new ReadyQueue();

    final TimerQueue timers = new TimerQueue();
    final TaskList tasks = new TaskList();
    final Set<Cell> foreign = new LinkedHashSet<>();
    final ChainEnds chainEnds = new ChainEnds();
    final BlockingCalls blocking = new BlockingCalls(this);
    final Channels channels = new Channels(this);
    final Switcher switcher = new Switcher(this);
    final Shutdown shutdown = new Shutdown(this);
    final Turn turn = new Turn(this, ready);

    // Any thread.
    final Inbox inbox = new Inbox();
    final Exports exports = new Exports();
    final Failures failures = new Failures(this);
    final Vigil vigil = new Vigil(this);
    final CurrentLoop.Badge badge = new CurrentLoop.Badge(this);
    final Runner runner;

    /** Guards the loop's cells once it has closed and has no holder. */
    final Object afterlife = new Object();

    // A thread finds itself in these only while it holds the loop: it changes them before it lets go.
    @Nullable
    Thread driver;

    @Nullable
    Task<?> running;

    /** The holder is away, running another loop or a simulated blocking call, and counts as an outsider meanwhile. */
    boolean holderIsAway;

    int thenableNesting;

    private final long origin;
    private final @Nullable UnaryOperator<Runnable> context;

    Loop(Settings settings, Host host, boolean runByCallers) {
        this.settings = settings;
        this.host = host;
        this.simulator = host instanceof SimulatedHost simulated ? simulated : null;
        this.origin = host.nanoTime();
        this.context = settings.context();
        if (host instanceof DrivenHost driven) {
            runner = runByCallers ? new CallerRunner(this, driven) : new ThreadRunner(this, driven);
        } else {
            runner = new HostedRunner(this);
        }
    }

    /** Any thread. */
    boolean isHeldByCaller() {
        Task<?> task = running;
        return (task == null ? driver : task.thread) == Thread.currentThread() && !holderIsAway;
    }

    /** Gives the caller's task, if it is one of this loop's. Any thread. */
    @Nullable
    Task<?> callersTask() {
        Task<?> task = running;
        return task != null && task.thread == Thread.currentThread() && !holderIsAway ? task : null;
    }

    /** Has the next turn make {@code call}, which runs no user code. False if the loop has closed. Any thread. */
    boolean post(Runnable call) {
        if (simulator != null && !isHeldByCaller() && !isClosed()) {
            simulator.onOutsideCall();
        }
        Inbox.Delivery delivery = inbox.offer(call);
        if (delivery == Inbox.Delivery.WAKE) {
            runner.wake();
        }
        return delivery != Inbox.Delivery.REFUSED;
    }

    // Refused from the start of closing, or a steady sender would keep the loop from ever running dry.
    private boolean postNewWork(Runnable call) {
        return !isClosing() && post(call);
    }

    /** Makes {@code call} now if the caller holds the loop, and else posts it. Any thread. */
    boolean onLoop(Runnable call) {
        if (isHeldByCaller()) {
            call.run();
            return true;
        }
        return post(call);
    }

    /** Sets a new producer going, or rejects it if the loop has closed. Any thread. */
    <C extends Cell> C start(C producer) {
        if (isHeldByCaller()) {
            admit(producer);
        } else if (!postNewWork(() -> admit(producer))) {
            producer.refuse(refusal());
        }
        return producer;
    }

    void admit(Cell producer) {
        if (isClosing() && !producer.needsOnlyTurns()) {
            Cancellation.cancel(producer, closedMessage());
        } else if (producer.isPending()) {
            producer.begin();
        }
    }

    /** Makes a new stage a consumer of {@code source}. Any thread. */
    <C extends Cell> C derive(Cell source, C stage) {
        if (isHeldByCaller()) {
            source.attach(stage);
            stage.begin();
        } else {
            deriveFromOutside(source, stage);
        }
        return stage;
    }

    private void deriveFromOutside(Cell source, Cell stage) {
        boolean accepted = post(() -> {
            if (stage.isPending()) {
                derive(source, stage);
            } else {
                Cancellation.forgo(source);
            }
        });
        if (!accepted) {
            stage.refuse(source.peek() instanceof Rejection why ? why.passOn() : refusal());
        }
    }

    /** Queues a user's handler. False if the loop has closed. Any thread. */
    boolean execute(Runnable handler) {
        // The turn reports what a step throws.
        Runnable step = context == null ? handler : handler(handler::run);
        if (isHeldByCaller()) {
            ready.add(step);
            return true;
        }
        return postNewWork(() -> ready.add(step));
    }

    void soon(Action action) {
        ready.add(reporting(action));
    }

    /** Makes a step of a user's action, in the caller's context. Any thread. */
    Runnable handler(Action action) {
        if (context == null) {
            return reporting(action);
        }
        CheckedFunction<@Nullable Object, ?> call =
                inContext(Handlers.<@Nullable Object>returningNull(none -> action.run()));
        return reporting(() -> call.apply(null));
    }

    /** Any thread. */
    Runnable reporting(Action action) {
        return () -> {
            try {
                action.run();
            } catch (Throwable thrown) {
                failures.reportNow(thrown);
            }
        };
    }

    /** Any thread. */
    <A extends @Nullable Object> CheckedFunction<A, ?> inContext(CheckedFunction<A, ?> handler) {
        return context == null ? handler : new ContextCall<A>(context, handler);
    }

    /** Any thread. */
    Callable<?> inContext(Callable<?> body) {
        return context == null ? body : ContextCall.around(context, body);
    }

    /** As {@link #inContext}, and the thenable that {@code handler} returns is subscribed to in context too. */
    <A extends @Nullable Object> CheckedFunction<A, ?> composingInContext(CheckedFunction<A, ?> handler) {
        return context == null ? handler : ContextCall.<A>composing(context, handler);
    }

    /** Any thread. */
    Thenable<?> subscribingInContext(Thenable<?> thenable) {
        return context == null ? thenable : ContextCall.subscribing(context, thenable);
    }

    /** Gives the nanoseconds since the loop was made. Any thread. */
    long now() {
        return host.nanoTime() - origin;
    }

    /** Any thread. */
    long deadlineAfter(Duration delay) {
        return TimerQueue.after(now(), Durations.toNanos(delay));
    }

    /** Gives the time at which the loop needs a turn even if nothing wakes it. */
    long nextDeadline() {
        return Math.min(timers.nextDeadline(), channels.nextSweep());
    }

    /** Says whether something is under way that will end by itself, or that the outside world will end. */
    boolean hasWorkUnderWay() {
        return timers.size() > 0 || channels.hasWaiters() || !blocking.isEmpty() || !foreign.isEmpty();
    }

    boolean isClosing() {
        return shutdown.hasBegun();
    }

    /** Any thread. */
    boolean isClosed() {
        return shutdown.isSealed() && inbox.isClosed();
    }

    String closedMessage() {
        return "Cancelled because " + this + " was closed. Await the work that must finish before closing its loop.";
    }

    Rejection refusal() {
        return Rejection.refusal(closedException());
    }

    RejectedExecutionException closedException() {
        return new RejectedExecutionException("Nothing can run on " + this + ", which is closed. Use an open loop, or"
                + " close this one later; the loop of Async.run closes when that call returns.");
    }

    @Override
    public String toString() {
        return "loop \"" + settings.displayName() + "\"";
    }
}
