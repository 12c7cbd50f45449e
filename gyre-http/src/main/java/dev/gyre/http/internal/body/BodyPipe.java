package dev.gyre.http.internal.body;

import dev.gyre.http.internal.codec.ContentDecoder;
import java.io.IOException;
import java.net.http.HttpResponse.BodySubscriber;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a body to the user's subscriber, decoded, and only as asked. It reads one piece ahead of the subscriber.
 *
 * <p>Data, demand and failure come from different threads. Each leaves its news in a field and calls {@link #pump}; one
 * thread at a time then does the work for all. So the subscriber's calls never overlap or nest, and no lock is held
 * during them.
 */
public final class BodyPipe implements BodySink, Flow.Subscription {
    /** The request whose body this is. */
    public interface Owner {
        /** So many bytes have come, in all. */
        void received(long bytes);

        /** Nothing more is needed of the transport: the body has ended or the subscriber has cancelled. Called once. */
        void sourceDone();

        void broken(Throwable cause);
    }

    private record Piece(List<ByteBuffer> bytes, Runnable more) {}

    private final BodySubscriber<?> subscriber;
    private final @Nullable ContentDecoder decoder;
    private final Owner owner;

    // Any thread. `news` starts at one, so that nothing reaches the subscriber before `open`.
    private final AtomicInteger news = new AtomicInteger(1);
    private final Queue<Piece> pieces = new ConcurrentLinkedQueue<>();
    private final AtomicLong demand = new AtomicLong();
    private final AtomicBoolean sourceDone = new AtomicBoolean();
    private volatile boolean ended;
    private volatile boolean cancelled;
    private volatile @Nullable Throwable failure;

    // Only the thread that is pumping.
    private @Nullable List<ByteBuffer> ready;
    private boolean headPieceTaken;
    private boolean closed;

    public BodyPipe(BodySubscriber<?> subscriber, @Nullable ContentDecoder decoder, Owner owner) {
        this.subscriber = subscriber;
        this.decoder = decoder;
        this.owner = owner;
    }

    public void open() {
        try {
            subscriber.onSubscribe(this);
        } catch (Throwable t) {
            owner.broken(t);
        }
        work();
    }

    @Override
    public void data(List<ByteBuffer> bytes, long total, Runnable more) {
        owner.received(total);
        pieces.add(new Piece(bytes, more));
        pump();
    }

    @Override
    public void end() {
        ended = true;
        pump();
        releaseSource();
    }

    @Override
    public void cut(IOException cause) {
        owner.broken(cause);
    }

    @Override
    public void abort(Throwable cause) {
        failure = cause;
        pump();
    }

    @Override
    public void request(long count) {
        if (count <= 0) {
            owner.broken(new IllegalArgumentException(
                    "A body subscriber asked for " + count + " pieces. It must ask for one or more."));
            return;
        }
        demand.accumulateAndGet(count, (had, more) -> had + more < 0 ? Long.MAX_VALUE : had + more);
        pump();
    }

    @Override
    public void cancel() {
        cancelled = true;
        releaseSource();
        pump();
    }

    private void releaseSource() {
        if (sourceDone.compareAndSet(false, true)) {
            owner.sourceDone();
        }
    }

    private void pump() {
        if (news.getAndIncrement() == 0) {
            work();
        }
    }

    private void work() {
        for (int seen = 1; seen != 0; seen = news.addAndGet(-seen)) {
            try {
                while (!closed && step()) {}
            } catch (Throwable t) {
                owner.broken(t); // comes back as `abort`, which is news for another round
            }
            while (closed && !pieces.isEmpty()) {
                pieces.remove().more().run(); // nothing more comes, but the subscriber no longer holds things up
            }
        }
    }

    /** Returns false if there is nothing to do until further news. */
    private boolean step() throws IOException {
        Throwable cause = failure;
        if (cancelled || cause != null) {
            close();
            if (!cancelled) {
                subscriber.onError(cause);
            }
            return false;
        }
        List<ByteBuffer> bytes = ready;
        if (bytes != null) {
            if (demand.get() == 0) {
                return false;
            }
            demand.decrementAndGet();
            ready = null;
            subscriber.onNext(bytes);
            return true;
        }
        boolean last = ended; // read first: a piece may arrive, and then the end, between the two reads
        Piece piece = pieces.peek();
        if (piece != null) {
            ready = nextOf(piece);
            if (ready == null) {
                pieces.remove();
                headPieceTaken = false;
                piece.more().run();
            }
            return true;
        }
        if (last) {
            if (decoder != null) {
                decoder.finish();
            }
            close();
            subscriber.onComplete();
        }
        return false;
    }

    /** Returns the next bytes for the subscriber, or null if the piece is used up. */
    private @Nullable List<ByteBuffer> nextOf(Piece piece) throws IOException {
        if (decoder == null) {
            boolean fresh = !headPieceTaken;
            headPieceTaken = true;
            return fresh ? piece.bytes() : null;
        }
        for (ByteBuffer input : piece.bytes()) {
            ByteBuffer output = decoder.decode(input);
            if (output != null) {
                return List.of(output);
            }
        }
        return null;
    }

    private void close() {
        closed = true;
        ready = null;
        if (decoder != null) {
            decoder.close();
        }
    }
}
