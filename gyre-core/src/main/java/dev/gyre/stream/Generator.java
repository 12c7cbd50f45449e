package dev.gyre.stream;

import dev.gyre.CheckedConsumer;
import dev.gyre.stream.AsyncStream.Emitter;
import dev.gyre.stream.Source.Sink;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * One run of a user's producer. However the reader ends, {@code emit} throws a cancellation, and a failure of the reader
 * is thrown after the producer has unwound. So no {@code catch} or retry of the producer takes that failure for its own.
 */
final class Generator<T> implements Emitter<T> {
    private static final int MOST_WRAPPERS = 16;

    private enum State {
        PRODUCING,
        /** As producing, after a cancellation that may be only that of a timeout in the producer. */
        CANCELLED,
        UNWINDING,
        RETURNED
    }

    private final Thread owner = Thread.currentThread();
    private final Pace pace = new Pace();
    private final Sink<? super T> sink;

    // The owner only.
    private State state = State.PRODUCING;
    /** Not a State, since each store of a reference would cost an item the collector's barriers. */
    private boolean isEmitting;

    private @Nullable CancellationException ending;
    private boolean endingIsOwn;
    private @Nullable Throwable ofReader;
    private @Nullable IllegalStateException swallowed;

    private Generator(Sink<? super T> sink) {
        this.sink = sink;
    }

    static <T> void run(CheckedConsumer<? super Emitter<T>> producer, Sink<? super T> sink) throws Throwable {
        Generator<T> generator = new Generator<>(sink);
        Throwable thrown = null;
        try {
            producer.accept(generator);
        } catch (Throwable ofProducer) {
            thrown = ofProducer;
        }
        generator.conclude(thrown);
    }

    @Override
    public void emit(T item) {
        if (Thread.currentThread() != owner || state != State.PRODUCING || isEmitting || !pace.isInTask()) {
            refuseUnlessResumed();
        }
        Objects.requireNonNull(item, "emit was given null, which a stream cannot hold. Skip it, or use Optional.");
        isEmitting = true;
        deliver(item);
        isEmitting = false;
        try {
            pace.afterItem();
        } catch (Exception stopped) {
            state = State.CANCELLED;
            throw Verdict.rethrow(stopped);
        }
    }

    private void deliver(T item) {
        try {
            if (sink.accept(item)) {
                return;
            }
            ending = newEnding();
        } catch (CancellationException cancelled) {
            // It passes as it is, since a timeout in the producer may be what it belongs to.
            ending = cancelled;
        } catch (Throwable failure) {
            ofReader = failure;
            ending = newEnding();
        }
        isEmitting = false;
        state = State.UNWINDING;
        throw ending;
    }

    private void refuseUnlessResumed() {
        if (Thread.currentThread() != owner || state == State.RETURNED) {
            throw new IllegalStateException("emit was called from another task or thread than the producer's, or after"
                    + " the producer had returned. For several producers use AsyncStream.merge or mapUnordered; for"
                    + " callbacks, offer to an AsyncQueue and read that with AsyncStream.from.");
        }
        if (!pace.isInTask()) {
            throw new IllegalStateException("emit was called in a handler or in the body of Async.offLoop, where the"
                    + " reader cannot run. Return the item, or a page of items, from there, and emit it afterwards.");
        }
        if (isEmitting) {
            throw new IllegalStateException("emit was called by the stream's own reader. Only the producer may emit.");
        }
        if (state == State.CANCELLED && !pace.isCancelled()) {
            state = State.PRODUCING;
            return;
        }
        state = State.UNWINDING;
        if (swallowed != null) {
            // A loop that catches every Exception would otherwise spin for good.
            throw new Error(swallowed.getMessage(), swallowed);
        }
        swallowed = swallowedEnding();
        throw swallowed;
    }

    private void conclude(@Nullable Throwable thrown) throws Throwable {
        boolean wasUnwinding = state == State.UNWINDING;
        state = State.RETURNED;
        if (!wasUnwinding) {
            if (thrown != null) {
                throw thrown;
            }
            // A producer that has swallowed a cancel must not pass a part off as the whole.
            pace.unwindIfCancelled();
            return;
        }
        Verdict verdict = new Verdict();
        if (ofReader != null) {
            verdict.add(ofReader);
        }
        if (swallowed != null || thrown == null) {
            verdict.add(swallowed != null ? swallowed : swallowedEnding());
        }
        if (thrown != null) {
            judge(thrown, verdict);
        }
        verdict.throwIfAny();
    }

    /** What only wraps an exception of emit is no failure, but may hold those of resources that would not close. */
    private void judge(Throwable thrown, Verdict verdict) {
        int wrappers = 0;
        Throwable link = thrown;
        while (link != null && !isOwn(link) && wrappers++ < MOST_WRAPPERS) {
            link = link.getCause();
        }
        if (link == null || !isOwn(link)) {
            verdict.add(thrown);
            return;
        }
        for (link = thrown; link != null && wrappers-- >= 0; link = link.getCause()) {
            verdict.addSuppressedIn(link);
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isOwn(Throwable thrown) {
        return thrown == swallowed || (thrown == ending && endingIsOwn);
    }

    private IllegalStateException swallowedEnding() {
        return new IllegalStateException(
                "The producer of this stream went on after emit had thrown a CancellationException, which says that the"
                        + " reader has ended. Let that pass: move emit out of the try or the timeout that stops it,"
                        + " and clean up in finally.",
                ending);
    }

    private CancellationException newEnding() {
        endingIsOwn = true;
        return new CancellationException("The reader of this stream has ended.");
    }
}
