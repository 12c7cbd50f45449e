package dev.gyre.test.internal.schedule;

/** The things that a run decides. Each one's letter is stored in users' tests, and so can never change. */
public enum Kind {
    /** Whether the body of a {@code mayCancel} is cancelled at one moment. */
    CANCEL('c', "call of mayCancel"),
    /** Whether a {@code mayFail} throws. */
    FAIL('f', "call of mayFail"),
    /** The {@link Mishap} of a request to an unreliable server. */
    REQUEST('h', "request to an unreliable FakeHttp"),
    /** What a {@code choose} gives. */
    PICK('p', "call of choose"),
    /** The nanoseconds that a latency, a reply or a blocking call takes. */
    WORK('t', "latency, reply or blocking call"),
    /** The nanoseconds into a blocking call at which its body runs. */
    EFFECT('e', "blocking call"),
    /** The nanoseconds that pass before a step. */
    STEP('s', "step"),
    /** The nanoseconds by which the loop wakes late. */
    LATE('l', "wait of the loop"),
    /** Whether outside work waits, to arrive together with the next event. */
    TIE('j', "chance for two events to arrive together"),
    /** Whether the turns of a long-busy loop take time. This and those below are decided once in a run. */
    BUSY('b', "long spell without a wait"),
    /** The seed of the loop's random numbers. */
    RANDOM('r', "run"),
    /** The seed that gives every timing and the random numbers, in place of the six kinds above. */
    SEED('z', "run");

    final char letter;

    /** What the places of this kind are numbered by. */
    final String unit;

    Kind(char letter, String unit) {
        this.letter = letter;
        this.unit = unit;
    }

    public boolean isFault() {
        return this == CANCEL || this == FAIL || this == REQUEST;
    }

    public boolean isTiming() {
        return !isFault() && this != PICK;
    }

    boolean isOncePerRun() {
        return this == BUSY || this == RANDOM || this == SEED;
    }

    /** Says whether a decision of this kind is more than yes or no. */
    boolean hasValue() {
        return this != CANCEL && this != FAIL && this != TIE && this != BUSY;
    }
}
