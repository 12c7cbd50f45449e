package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.internal.failure.Failures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.LazySet;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.loop.Roster;
import dev.gyre.internal.loop.Settings;
import dev.gyre.internal.loop.SharedSet;
import dev.gyre.spi.Host;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A loop, with what its promises need of it: a start, their creator's context, and a list of who waits for what. */
public final class PromiseLoop extends Loop {
    /** A handler with no promise of its own: whatever it throws is reported at once. */
    public interface Action {
        void run() throws Throwable;
    }

    /** The promises that work outside the loop is bound to settle. */
    public final Roster<Cell> foreign = new Roster<>();

    /** The chains that end in {@code done}, and have yet to. */
    public final Roster<Cell> chainEnds = new Roster<>();

    int thenableNesting;

    // Any thread. Removing a consumer wins the right to end it.
    public final SharedSet<OutsideConsumer> outsideConsumers = new SharedSet<>();
    public final Failures failures = new Failures(this);
    private final @Nullable UnaryOperator<Runnable> context;

    // Written under the set's lock. The flag is read without: it matters only to threads that a clean-up has set going.
    final Set<CleanUp> cleanUps = new LazySet<>();
    public boolean hasCleanUps;

    /** Closing has waited for clean-ups long enough. */
    public boolean refusesCleanUps;

    public PromiseLoop(Settings settings, Host host, Owner owner) {
        super(settings, host, owner);
        this.context = settings.context();
    }

    /** Gives the promise of another loop that {@code cell} stands for, if it does. Any thread. */
    public static @Nullable Cell originalOf(Cell cell) {
        return cell instanceof RemotePromise ? cell.adoptee() : null;
    }

    @Override
    public void report(Throwable failure) {
        failures.reportNow(failure);
    }

    /** Sets a new producer going, or rejects it if the loop has closed. Any thread. */
    public <T extends @Nullable Object> Promise<T> start(Cell producer) {
        noteIfCleanUp(producer);
        if (isHeldByCaller()) {
            admit(producer);
        } else if (!postNewWork(() -> admit(producer))) {
            producer.refuse(refusal());
        }
        return producer.<T>typed();
    }

    /**
     * Has the caller's clean-up, if it is in one, answer for new {@code work}. Any thread, before another knows of
     * that.
     */
    public void noteIfCleanUp(Cell work) {
        CleanUp cleanUp = callersCleanUp();
        if (cleanUp != null) {
            cleanUp.add(work);
        }
    }

    /** Says whether the loop would wait for {@code work}. */
    public boolean takes(Cell work) {
        return !isClosing() || (work.isForCleanUp() && !refusesCleanUps);
    }

    public void admit(Cell producer) {
        if (!takes(producer) && !producer.needsOnlyTurns()) {
            producer.cancelForClose();
        } else if (producer.isPending()) {
            producer.begin();
        }
    }

    /** Makes a new stage a consumer of {@code source}. Any thread. */
    public void derive(Cell source, Cell stage) {
        if (isHeldByCaller()) {
            source.attach(stage);
            stage.begin();
        } else {
            deriveFromOutside(source, stage);
        }
    }

    private void deriveFromOutside(Cell source, Cell stage) {
        boolean accepted = post(() -> {
            if (stage.isPending()) {
                derive(source, stage);
            } else {
                new Cancellation(null).forgo(source);
            }
        });
        if (!accepted) {
            stage.refuse(source.peek() instanceof Rejection why ? why.passOn() : refusal());
        }
    }

    /** Queues a user's handler. False if the loop has closed. Any thread. */
    public boolean execute(Runnable handler) {
        // The turn reports what a step throws.
        Runnable step = context() == null ? handler : handler(handler::run);
        if (isHeldByCaller()) {
            ready.add(step);
            return true;
        }
        return postNewWork(() -> ready.add(step));
    }

    void soon(Action action) {
        ready.add(reporting(action));
    }

    /** Makes a step of a user's action, in the caller's context. Any thread, as are all the methods below. */
    Runnable handler(CheckedRunnable action) {
        Callable<?> call = inContext(Handlers.returningNull(action));
        return reporting(call::call);
    }

    Runnable reporting(Action action) {
        return () -> {
            try {
                action.run();
            } catch (Throwable thrown) {
                report(thrown);
            }
        };
    }

    <A extends @Nullable Object> CheckedFunction<A, ?> inContext(CheckedFunction<A, ?> handler) {
        UnaryOperator<Runnable> wrapper = context();
        return wrapper == null ? handler : new ContextCall<A>(wrapper, handler);
    }

    public Callable<?> inContext(Callable<?> body) {
        UnaryOperator<Runnable> wrapper = context();
        return wrapper == null ? body : ContextCall.around(wrapper, body);
    }

    /** Gives what wraps the work that the caller makes, if anything does. */
    @Nullable
    UnaryOperator<Runnable> context() {
        return hasCleanUps ? contextWithCleanUp() : context;
    }

    private @Nullable UnaryOperator<Runnable> contextWithCleanUp() {
        CleanUp cleanUp = CleanUp.current(this);
        UnaryOperator<Runnable> users = context;
        if (cleanUp == null) {
            return users;
        }
        return users == null ? cleanUp::wrap : work -> users.apply(cleanUp.wrap(work));
    }

    private @Nullable CleanUp callersCleanUp() {
        return hasCleanUps ? CleanUp.current(this) : null;
    }

    // Refused from the start of closing, or a steady sender would keep the loop from ever running dry.
    private boolean postNewWork(Runnable call) {
        return (!isClosing() || callersCleanUp() != null) && post(call);
    }

    public Rejection refusal() {
        return Rejection.refusal(closedException());
    }
}
