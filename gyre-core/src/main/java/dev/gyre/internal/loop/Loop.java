package dev.gyre.internal.loop;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.internal.drive.SimulatedHost;
import dev.gyre.spi.Host;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a loop, what it has queued, and how other threads reach it.
 *
 * <p>One thread at a time <em>holds</em> the loop: that of the {@link #running} step, or else the {@link #driver},
 * which runs turns and handlers. Everything here belongs to the holder unless it says otherwise. Other threads send it
 * calls through the inbox, and read it only for dumps and statistics, where a stale value does no harm.
 */
public abstract class Loop {
    /** A step that runs on a thread of its own: a task. */
    public interface ThreadedStep {
        @Nullable
        Thread thread();
    }

    /** What the loops of one {@code LoopGroup} share. Any thread. */
    public static final class Group {
        /** Counts the tasks that have been sent to one of them since its drain began. */
        public final AtomicLong lateTasks = new AtomicLong();
    }

    /** Whatever gets the loop its turns. Any thread may call it, unless a method says otherwise. */
    public interface Owner {
        /** Gets the sleeping loop another turn. */
        void wake();

        /** Says whether the loop runs only while some caller waits for it. */
        boolean isRunByCallers();

        /** Blocks a thread that is not a task until its wait for {@code target} is over. */
        void waitFor(Promise<?> target, BooleanSupplier isOver) throws InterruptedException;

        /** Hears that something outside the loop has begun to wait for it. */
        default void onOutsideConsumer() {}

        /** Hears, from the holder, of a failure that was reported at once with no {@code onUnhandled} to take it. */
        default void onUnhandledFailure() {}
    }

    public final ReadyQueue ready = new ReadyQueue();
    public final TimerQueue timers = new TimerQueue();
    public final Turn turn = new Turn(this, ready);

    // Any thread.
    public final Settings settings;
    public final Host host;
    public final @Nullable SimulatedHost simulator;
    public final Owner owner;
    public final Inbox inbox = new Inbox();

    /** Guards the loop's state once it has closed and has no holder. */
    public final Object closedLock = new Object();

    // A thread finds itself in these only while it holds the loop: it changes them before it lets go.
    public @Nullable Thread driver;
    public @Nullable ThreadedStep running;

    /** The turns that have ended since closing began. */
    public int closingTurns;

    /** The holder is away, running another loop or a simulated blocking call, and counts as an outsider meanwhile. */
    boolean holderIsAway;

    // Written by the holder; read by any thread. The second spares a look at the inbox, which senders keep writing.
    private volatile boolean closing;
    private volatile boolean mayBeClosed;

    private final long origin;
    private @Nullable EventLoop facade;

    protected Loop(Settings settings, Host host, Owner owner) {
        this.settings = settings;
        this.host = host;
        this.simulator = host instanceof SimulatedHost simulated ? simulated : null;
        this.owner = owner;
        this.origin = host.nanoTime();
    }

    /** Reports, at once, a failure that nothing can look at any more. Any thread. */
    public abstract void report(Throwable failure);

    /** Called once, before any other thread knows of this loop. */
    public final void setFacade(EventLoop facade) {
        this.facade = facade;
    }

    public final EventLoop facade() {
        return Objects.requireNonNull(facade);
    }

    /** Any thread. */
    public final boolean isHeldByCaller() {
        ThreadedStep step = running;
        return (step == null ? driver : step.thread()) == Thread.currentThread() && !holderIsAway;
    }

    /** Gives the running step, if it is the caller's. Any thread. */
    public final @Nullable ThreadedStep callersStep() {
        ThreadedStep step = running;
        return step != null && step.thread() == Thread.currentThread() && !holderIsAway ? step : null;
    }

    /** Has the next turn make {@code call}, which runs no user code. False if the loop has closed. Any thread. */
    public final boolean post(Runnable call) {
        if (simulator != null && !isHeldByCaller() && !isClosed()) {
            simulator.onOutsideCall();
        }
        Inbox.Delivery delivery = inbox.offer(call);
        if (delivery == Inbox.Delivery.WAKE) {
            owner.wake();
        }
        return delivery != Inbox.Delivery.REFUSED;
    }

    /** Makes {@code call} now if the caller holds the loop, and else posts it. Any thread. */
    public final boolean onLoop(Runnable call) {
        if (isHeldByCaller()) {
            call.run();
            return true;
        }
        return post(call);
    }

    /** Gives the nanoseconds since the loop was made. Any thread. */
    public final long now() {
        return host.nanoTime() - origin;
    }

    /** Any thread. */
    public final long deadlineAfter(Duration delay) {
        return TimerQueue.after(now(), Durations.toNanos(delay));
    }

    public final void beginClosing() {
        closing = true;
    }

    /** Closes the inbox: unless a call has arrived, or {@code byForce} after making those calls. */
    public final boolean tryClose(boolean byForce) {
        mayBeClosed = true;
        if (byForce) {
            inbox.close(turn::run);
        }
        return byForce || inbox.tryClose();
    }

    /** Any thread. */
    public final boolean isClosing() {
        return closing;
    }

    /** Any thread. */
    public final boolean isClosed() {
        return mayBeClosed && inbox.isClosed();
    }

    public final String closedMessage() {
        return "Cancelled because " + this + " was closed. Await the work that must finish before closing its loop.";
    }

    public final RejectedExecutionException closedException() {
        return new RejectedExecutionException("Nothing can run on " + this + ", which is closed. Use an open loop, or"
                + " close this one later; the loop of Async.run closes when that call returns.");
    }

    @Override
    public final String toString() {
        return "loop \"" + settings.displayName() + "\"";
    }
}
