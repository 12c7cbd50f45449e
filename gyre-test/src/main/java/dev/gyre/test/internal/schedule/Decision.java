package dev.gyre.test.internal.schedule;

/**
 * One way in which a run departs from the default order.
 *
 * @param value as {@link Kind} says, or 1 for a plain yes
 */
public record Decision(Place place, long value) {
    public Kind kind() {
        return place.kind();
    }

    /** Tells this from the other decisions at its place, and finds it again in another run. */
    public long key() {
        return Place.keyOf(place.key(), value);
    }

    /** Gives this as a script has it. */
    @Override
    public String toString() {
        return kind().hasValue() ? place.address() + '=' + value : place.address();
    }
}
