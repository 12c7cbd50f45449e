package dev.gyre.test.internal.schedule;

/** What an unreliable server does to a request. A script stores the ordinal, so a new one goes at the end. */
public enum Mishap {
    NONE("is served"),
    REFUSED("is refused"),
    REPLY_LOST("is served, and its reply is lost"),
    REPLY_STALLS("is served, and its reply never comes"),
    REQUEST_STALLS("never reaches the server, and nothing comes back"),
    REPLY_CUT("is served, and its reply breaks off halfway");

    /** The sweep tries this many, after {@link #NONE}. The rest are variations of those. */
    public static final int PLANNED = 3;

    /** Ends a sentence whose subject is the request. */
    public final String phrase;

    Mishap(String phrase) {
        this.phrase = phrase;
    }
}
