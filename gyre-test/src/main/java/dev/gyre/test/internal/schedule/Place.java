package dev.gyre.test.internal.schedule;

/**
 * A point at which a run decides something. It has two names, for two uses.
 *
 * <p>Its <em>address</em> counts the places of its kind in the whole run. That is short and says nothing of Gyre's
 * insides, so a script stores it. But any change of order moves it. Its {@code key} counts within one task, and so
 * finds the place again in a run with other timings, as a search and shrinking must.
 *
 * @param number from 1, or 0 for what is decided once in a run
 * @param moment empty, except for a cancel: the await, and the moment in it, such as {@code .3w1}
 */
public record Place(Kind kind, long number, String moment, long key) {
    static Place once(Kind kind) {
        return new Place(kind, 0, "", kind.letter);
    }

    static long keyOf(long outer, long inner) {
        return SeededRandom.mix(outer * 0x9E3779B97F4A7C15L + inner);
    }

    /**
     * Gives a moment of this {@code mayCancel}.
     *
     * @param await the number of the body's await, from 1
     * @param phase the letter of the moment's sort
     * @param nth counts the moments of that sort in the await, from 1
     */
    public Place at(int await, char phase, int nth) {
        return new Place(kind, number, "." + await + phase + nth, keyOf(keyOf(keyOf(key, await), phase), nth));
    }

    public String address() {
        return number == 0 ? String.valueOf(kind.letter) : kind.letter + Long.toString(number) + moment;
    }

    /** Tells the user which place this is. */
    String describe() {
        return (moment.isEmpty() ? "" : "a moment in ") + kind.unit + " number " + number;
    }
}
