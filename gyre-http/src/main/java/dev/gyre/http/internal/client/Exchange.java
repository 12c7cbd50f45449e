package dev.gyre.http.internal.client;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.RedirectedAway;
import dev.gyre.http.internal.body.BodySink;
import dev.gyre.http.internal.message.RequestFields;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.message.ResponseHead;
import dev.gyre.http.internal.url.Urls;
import java.io.EOFException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One trip through the transport. It waits for its host's permit, and gives that back however it ends. */
final class Exchange implements Transport.Receiver, OriginPermits.Waiter {
    /** The request that this exchange is a step of. Any thread may call it. */
    interface Owner {
        /** The request that the user made. */
        HttpRequest original();

        /** Whether there is still a point in sending. */
        boolean isWanted();

        /** Returns false if the loop is closed. */
        boolean runOnLoop(Runnable step);

        /** Returns where the body is to go. */
        BodySink answered(Exchange from, ResponseHead head) throws IOException;

        void fail(Throwable cause);

        /** Ends the request as cancelled. */
        void abandon();
    }

    private enum Over {
        ENDED,
        ABORTED
    }

    private final DefaultHttp http;
    private final Owner owner;
    private final HttpRequest request;
    private final HttpRequest wireRequest;
    private final String origin;
    private final Deadline deadline;

    /** Any thread. Null, then the transport's abort action, and from either of them an {@link Over}. */
    private final AtomicReference<@Nullable Object> state = new AtomicReference<>();

    private volatile boolean started;
    private volatile @Nullable BodySink sink;

    // The transport's calls only, which come one after another.
    private long expected;
    private long received;

    Exchange(DefaultHttp http, Owner owner, HttpRequest request, HttpRequest wireRequest, Deadline deadline)
            throws IOException {
        this.http = http;
        this.owner = owner;
        this.request = request;
        this.origin = Urls.origin(request.uri());
        URI asked = owner.original().uri();
        boolean isAway = !asked.equals(request.uri()) && !Urls.origin(asked).equals(origin);
        HttpRequest settled = RequestFields.settled(wireRequest);
        this.wireRequest = isAway ? new RedirectedAway(settled) : settled;
        this.deadline = deadline;
    }

    HttpRequest request() {
        return request;
    }

    @Override
    public String origin() {
        return origin;
    }

    /** Says how far this has come, for the message of a timeout. */
    String stage() {
        if (!started) {
            return "waiting behind other requests to its host (Http.builder().maxRequestsPerHost(...) is "
                    + http.limits.maxRequestsPerHost() + ")";
        }
        return sink == null ? "waiting for the response" : "reading the response body";
    }

    void begin() {
        deadline.pause();
        boolean permitted = http.permits.enter(this);
        if (isOver()) {
            http.permits.leave(this); // aborted before it had entered
        } else if (permitted) {
            start();
        }
    }

    /**
     * Goes through the loop rather than starting here, so that when a batch is cancelled, each abort does not send the
     * next request just before that is cancelled too.
     */
    @Override
    public boolean admit() {
        return owner.runOnLoop(this::start);
    }

    @Override
    public void turnAway() {
        owner.abandon();
    }

    private void start() {
        if (isOver() || !owner.isWanted()) {
            abort();
            return;
        }
        started = true;
        deadline.resume();
        try {
            Runnable abort = http.transport.exchange(wireRequest, this);
            if (!state.compareAndSet(null, abort) && state.get() == Over.ABORTED) {
                abort.run();
            }
        } catch (Throwable t) {
            fail(t);
        }
    }

    @Override
    public void head(int status, HttpHeaders headers, HttpClient.Version version) {
        if (isOver()) {
            return;
        }
        deadline.resume();
        try {
            ResponseHead head = new ResponseHead(status, headers, version);
            expected = head.bodyLength(request);
            sink = owner.answered(this, head);
        } catch (Throwable t) {
            owner.fail(t);
        }
    }

    @Override
    public void data(List<ByteBuffer> bytes, Runnable more) {
        BodySink target = sinkUnlessOver();
        if (target == null) {
            return;
        }
        for (ByteBuffer buffer : bytes) {
            received += buffer.remaining();
        }
        deadline.pause();
        target.data(bytes, received, () -> {
            deadline.resume();
            if (!isOver()) {
                more.run();
            }
        });
    }

    @Override
    public void end() {
        BodySink target = sinkUnlessOver();
        if (target == null) {
            return;
        }
        if (received < expected) {
            // Over HTTP/2, not every client checks this.
            fail(new EOFException(Requests.describe(request) + " failed: the body ended after " + received + " of "
                    + expected + " bytes."));
        } else if (finish(Over.ENDED)) {
            target.end();
        }
    }

    @Override
    public void fail(Throwable cause) {
        if (!finish(Over.ENDED)) {
            return;
        }
        IOException failure = cause instanceof IOException io
                ? TlsFailures.explained(io, request)
                : new IOException(Requests.describe(request) + " failed: " + cause, cause);
        BodySink target = sink;
        if (target == null) {
            owner.fail(failure);
        } else {
            target.cut(failure);
        }
    }

    /** Does nothing if this has ended. */
    void abort() {
        finish(Over.ABORTED);
    }

    private @Nullable BodySink sinkUnlessOver() {
        if (isOver()) {
            return null;
        }
        BodySink target = sink;
        if (target == null) {
            owner.fail(new IOException(Requests.describe(request)
                    + " failed: its transport reported a body before the head. Call Receiver.head first."));
        }
        return target;
    }

    private boolean isOver() {
        return state.get() instanceof Over;
    }

    private boolean finish(Over how) {
        Object before = state.getAndUpdate(now -> now instanceof Over ? now : how);
        if (before instanceof Over) {
            return false;
        }
        try {
            if (how == Over.ABORTED && before instanceof Runnable abort) {
                abort.run();
            }
        } catch (RuntimeException e) {
            System.getLogger("dev.gyre.http")
                    .log(System.Logger.Level.WARNING, "The transport failed to abort " + Requests.describe(request), e);
        } finally {
            http.permits.leave(this);
        }
        return true;
    }
}
