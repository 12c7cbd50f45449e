package dev.gyre;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The promise of {@code all}, {@code allSettled}, {@code race} and {@code any}: a consumer of several at once. */
final class Combination<T extends @Nullable Object> extends Promise<T> {
    enum Kind {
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

    private Combination(Loop loop, Kind kind, @Nullable Object[] inputs) {
        super(loop);
        this.kind = kind;
        this.slots = inputs;
        this.remaining = inputs.length;
    }

    static <T extends @Nullable Object> Promise<T> of(Kind kind, Iterable<? extends Promise<?>> promises) {
        @Nullable Object[] inputs = toArray(Objects.requireNonNull(promises, "promises"));
        for (int i = 0; i < inputs.length; i++) {
            if (inputs[i] == null) {
                throw new NullPointerException("Input " + i + " of " + kind.label + " is null. For a value that is"
                        + " already there, pass Promise.resolved(value).");
            }
        }
        Loop loop = loopFor(inputs);
        return loop.start(new Combination<T>(loop, kind, inputs));
    }

    /** Gives the inputs that are still awaited. */
    List<Cell> awaited() {
        List<Cell> cells = new ArrayList<>();
        for (Object slot : slots) {
            if (slot instanceof Input input && input.source != null) {
                cells.add(input.source);
            }
        }
        return cells;
    }

    @Override
    boolean needsOnlyTurns() {
        return true;
    }

    @Override
    void begin() {
        @Nullable Object[] inputs = slots;
        for (int i = 0; i < inputs.length; i++) {
            Cell cell = Mirror.on(loop, (Cell) Objects.requireNonNull(inputs[i]));
            Input input = new Input(this, i);
            inputs[i] = input;
            cell.touch();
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
                    kind == Kind.ALL || kind == Kind.ALL_SETTLED
                            ? Collections.emptyList()
                            : Rejection.failure(new NoSuchElementException(kind.label
                                    + " was given no promises, so it has no result. Check for that first.")));
        }
    }

    @Override
    boolean stop(Cancellation walk, Rejection why) {
        for (Object slot : slots) {
            if (slot instanceof Input input) {
                walk.leave(input);
            } else if (slot instanceof Promise<?> unattached && remaining == slots.length) {
                loop.soon(() -> Cancellation.forgo(Mirror.on(loop, unattached)));
            }
        }
        record(why);
        return true;
    }

    @Override
    void cleanUp() {
        slots = NONE;
        rejections = null;
    }

    @Override
    String describe() {
        return kind.label + " of " + slots.length + " promises, " + remaining + " pending";
    }

    private void accept(int index, Object outcome) {
        remaining--;
        slots[index] = null;
        if (kind == Kind.ALL_SETTLED) {
            if (outcome instanceof Rejection rejection) {
                rejection.dismiss();
            }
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
        Heir heir = new Heir();
        Cancellation walk = new Cancellation(heir);
        for (Object slot : slots) {
            if (slot instanceof Input loser) {
                walk.leave(loser);
            }
        }
        walk.finish();
        heir.claim();
        release();
    }

    private static @Nullable Object[] toArray(Iterable<?> promises) {
        if (promises instanceof Collection<?> collection) {
            return collection.toArray(NONE);
        }
        List<@Nullable Object> list = new ArrayList<>();
        promises.forEach(list::add);
        return list.toArray();
    }

    private static Loop loopFor(@Nullable Object[] inputs) {
        Loop current = CurrentLoop.find();
        if (current != null) {
            return current;
        }
        for (Object input : inputs) {
            if (input instanceof Cell cell && cell.peek() == null) {
                return cell.loop;
            }
        }
        return SharedLoop.get();
    }

    private static final class Input extends Waiter {
        final Combination<?> owner;
        final int index;

        Input(Combination<?> owner, int index) {
            this.owner = owner;
            this.index = index;
        }

        @Override
        void fire() {
            Object outcome = source == null ? null : source.peek();
            source = null;
            if (outcome != null) {
                owner.accept(index, outcome);
            }
        }
    }
}
