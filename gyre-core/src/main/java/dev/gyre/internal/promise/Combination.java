package dev.gyre.internal.promise;

import dev.gyre.Promise;
import dev.gyre.internal.failure.OvertakenFailures;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.CurrentLoop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The promise of {@code all}, {@code allSettled}, {@code race} and {@code any}: a consumer of several at once. */
public final class Combination extends Cell {
    public enum Kind {
        ALL("all"),
        ALL_SETTLED("allSettled"),
        RACE("race"),
        ANY("any");

        final String label;

        Kind(String label) {
            this.label = label;
        }
    }

    private static final Object[] NONE = {};

    private final Kind kind;

    /** By input: the promise, then its {@link Input} while that waits, then its result. The list that users get. */
    private @Nullable Object[] slots;

    private int remaining;

    /** For {@code any}: the rejections so far, in order of arrival. */
    private @Nullable List<Rejection> rejections;

    private Combination(PromiseLoop loop, Kind kind, @Nullable Object[] inputs) {
        super(loop);
        this.kind = kind;
        this.slots = inputs;
        this.remaining = inputs.length;
    }

    /** Starts one on the caller's loop, or else on that of its first pending input, or else on {@code fallback}'s. */
    public static <T extends @Nullable Object> Promise<T> of(
            Kind kind, Iterable<? extends Promise<?>> promises, Supplier<PromiseLoop> fallback) {
        @Nullable Object[] inputs = toArray(Objects.requireNonNull(promises, "promises"));
        for (int i = 0; i < inputs.length; i++) {
            if (inputs[i] == null) {
                throw new NullPointerException("Input " + i + " of " + kind.label + " is null. For a value that is"
                        + " already there, pass Promise.resolved(value).");
            }
        }
        PromiseLoop loop = loopFor(inputs, fallback);
        return loop.<T>start(new Combination(loop, kind, inputs));
    }

    @Override
    public boolean needsAllAwaited() {
        return kind == Kind.ALL || kind == Kind.ALL_SETTLED;
    }

    @Override
    public List<Cell> awaited() {
        List<Cell> cells = new ArrayList<>();
        for (Object slot : slots) {
            if (slot instanceof Input input && input.source != null) {
                cells.add(input.source);
            }
        }
        return cells;
    }

    @Override
    protected boolean needsOnlyTurns() {
        return true;
    }

    @Override
    protected void begin() {
        @Nullable Object[] inputs = slots;
        for (int i = 0; i < inputs.length; i++) {
            Cell cell = RemotePromise.on(loop, (Cell) Objects.requireNonNull(inputs[i]));
            Input input = new Input(this, i);
            inputs[i] = input;
            cell.undoBypass();
            if (cell.isPending() && cell.peek() != null) {
                // Settled by another thread, whose word has yet to reach the loop.
                input.source = cell;
                loop.ready.add(input);
            } else {
                cell.attach(input);
            }
        }
        if (inputs.length == 0) {
            conclude(
                    needsAllAwaited()
                            ? Collections.emptyList()
                            : Rejection.failure(new NoSuchElementException(kind.label
                                    + " was given no promises, so it has no result. Check for that first.")));
        }
    }

    @Override
    protected boolean stop(Cancellation walk, Rejection why) {
        for (Object slot : slots) {
            if (slot instanceof Input input) {
                walk.leave(input);
            } else if (slot instanceof Cell unattached && remaining == slots.length) {
                loop.soon(() -> new Cancellation(null).forgo(RemotePromise.on(loop, unattached)));
            }
        }
        record(why);
        return true;
    }

    @Override
    protected void cleanUp() {
        slots = NONE;
        rejections = null;
    }

    @Override
    public String describe() {
        return kind.label + " of " + slots.length + " promises, " + remaining + " pending";
    }

    private void accept(int index, Object outcome) {
        remaining--;
        slots[index] = null;
        if (kind == Kind.ALL_SETTLED) {
            dismiss(outcome);
            store(index, Handlers.outcomeOf(outcome));
        } else if (kind == Kind.ALL && !(outcome instanceof Rejection)) {
            store(index, valueOf(outcome));
        } else if (kind == Kind.ANY && outcome instanceof Rejection rejection) {
            collect(rejection);
        } else {
            conclude(passOn(outcome));
        }
    }

    private void store(int index, @Nullable Object result) {
        @Nullable Object[] results = slots;
        results[index] = result;
        if (remaining == 0) {
            settleAndCleanUp(Collections.unmodifiableList(Arrays.asList(results)));
        }
    }

    private void collect(Rejection rejection) {
        List<Rejection> all = rejections == null ? new ArrayList<>() : rejections;
        rejections = all;
        all.add(rejection);
        rejection.dismiss();
        if (remaining == 0) {
            // A failure says more than a cancellation, and must be reported if no one looks.
            Rejection first = all.stream()
                    .filter(each -> !each.isCancellation)
                    .findFirst()
                    .orElse(all.get(0));
            Throwables.suppressAll(
                    first.reason(), all.stream().map(Rejection::reason).toList());
            conclude(first.copy());
        }
    }

    private void conclude(Object outcome) {
        record(outcome);
        OvertakenFailures overtaken = new OvertakenFailures();
        Cancellation walk = new Cancellation(overtaken);
        for (Object slot : slots) {
            if (slot instanceof Input loser) {
                walk.leave(loser);
            }
        }
        walk.finish();
        overtaken.claim();
        release();
    }

    private static @Nullable Object[] toArray(Iterable<?> promises) {
        return promises instanceof Collection<?> all
                ? all.toArray(NONE)
                : StreamSupport.stream(promises.spliterator(), false).toArray();
    }

    private static PromiseLoop loopFor(@Nullable Object[] inputs, Supplier<PromiseLoop> fallback) {
        if (CurrentLoop.find() instanceof PromiseLoop current) {
            return current;
        }
        for (Object input : inputs) {
            if (input instanceof Cell cell && cell.peek() == null) {
                return cell.loop;
            }
        }
        return fallback.get();
    }

    private static final class Input extends Waiter {
        final Combination owner;
        final int index;

        Input(Combination owner, int index) {
            this.owner = owner;
            this.index = index;
        }

        @Override
        public void run() {
            Object outcome = source == null ? null : source.peek();
            source = null;
            if (outcome != null) {
                owner.accept(index, outcome);
            }
        }
    }
}
