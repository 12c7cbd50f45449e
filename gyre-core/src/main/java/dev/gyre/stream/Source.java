package dev.gyre.stream;

/** What a stream is inside: code that hands items to a sink, in the caller's task, anew each time that it is run. */
@FunctionalInterface
interface Source<T> {
    /** Returns after the last item, or after the sink has declined more. All that it started has ended by then. */
    void run(Sink<? super T> sink) throws Throwable;

    /** The next stage. It is not called again once it has returned false or thrown. */
    @FunctionalInterface
    interface Sink<T> {
        /** Takes an item, which may suspend, and says whether another is wanted. */
        boolean accept(T item) throws Throwable;
    }
}
