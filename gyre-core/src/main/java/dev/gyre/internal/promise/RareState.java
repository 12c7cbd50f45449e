package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What only a few pending promises need, kept out of the promise itself. Written by the thread that holds the loop. */
final class RareState {
    /** The latest progress update, in the form of {@link Cell#fulfilment}. */
    @Nullable
    Object latest;

    @Nullable
    List<CheckedFunction<Object, ?>> listeners;

    /** The bypass that passes this cell by, or that starts at it. Any thread may read this and the next. */
    volatile @Nullable AdoptionBypass bypass;

    /** This cell's place in the bypass, counted from 1, if it was ever passed by. */
    volatile long place;
}
