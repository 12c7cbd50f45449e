package dev.gyre.http.internal.body;

import java.io.IOException;
import java.net.http.HttpRequest.BodyPublisher;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A request's body on its way to the transport, which tells of each piece that goes by.
 *
 * <p>A redirect asks for the body again. A source that can be read only once, such as a queue, then gives what is left
 * of it, and without a declared length the server would take that for the whole. So each further reading must begin
 * with the bytes of the one before, or it fails before its end.
 */
public final class UploadBody implements BodyPublisher {
    private record Mark(long length, long checksum) {}

    private final BodyPublisher source;
    private final Runnable onPiece;

    // Any thread, holding this object's lock.
    private @Nullable Reading latest;

    public UploadBody(BodyPublisher source, Runnable onPiece) {
        this.source = source;
        this.onPiece = onPiece;
    }

    @Override
    public long contentLength() {
        return source.contentLength();
    }

    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> transport) {
        source.subscribe(nextReading(transport));
    }

    private synchronized Reading nextReading(Flow.Subscriber<? super ByteBuffer> transport) {
        latest = new Reading(transport, latest == null ? null : latest.furthest());
        return latest;
    }

    private final class Reading implements Flow.Subscriber<ByteBuffer> {
        private final Flow.Subscriber<? super ByteBuffer> transport;
        private final boolean checked = contentLength() < 0;

        // The source's calls, holding this object's lock, since the next reading may begin on another thread.
        private final CRC32C checksum = new CRC32C();
        private long length;
        private @Nullable Mark unreached;

        // The source's calls only, which come one after another.
        private Flow.@Nullable Subscription subscription;
        private boolean refused;

        Reading(Flow.Subscriber<? super ByteBuffer> transport, @Nullable Mark earlier) {
            this.transport = transport;
            this.unreached = earlier;
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
            transport.onSubscribe(given);
        }

        @Override
        public void onNext(ByteBuffer bytes) {
            if (refused) {
                return;
            }
            if (checked && !count(bytes.duplicate())) {
                if (subscription != null) {
                    subscription.cancel();
                }
                refuse();
                return;
            }
            onPiece.run();
            transport.onNext(bytes);
        }

        @Override
        public void onError(Throwable cause) {
            if (!refused) {
                transport.onError(cause);
            }
        }

        @Override
        public void onComplete() {
            if (!refused && isShort()) {
                refuse();
            } else if (!refused) {
                transport.onComplete();
            }
        }

        synchronized @Nullable Mark furthest() {
            return unreached != null || length == 0 ? unreached : new Mark(length, checksum.getValue());
        }

        private synchronized boolean isShort() {
            return unreached != null;
        }

        /** Returns false if the bytes so far are not those of the earlier reading. */
        private synchronized boolean count(ByteBuffer bytes) {
            Mark mark = unreached;
            long before = length;
            length += bytes.remaining();
            if (mark != null && length >= mark.length()) {
                int end = bytes.limit();
                checksum.update(bytes.limit(bytes.position() + (int) (mark.length() - before)));
                if (checksum.getValue() != mark.checksum()) {
                    return false;
                }
                unreached = null;
                bytes.limit(end);
            }
            checksum.update(bytes);
            return true;
        }

        private void refuse() {
            refused = true;
            transport.onError(new IOException("The request body had to be sent again, as after a redirect, and its"
                    + " publisher gave other bytes the second time. Send it to its final URL, or use a body that can be"
                    + " read twice, such as a file."));
        }
    }
}
