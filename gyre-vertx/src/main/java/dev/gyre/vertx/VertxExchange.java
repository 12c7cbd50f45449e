package dev.gyre.vertx;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.HeaderFields;
import dev.gyre.http.internal.HttpRules;
import io.vertx.core.Context;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.RequestOptions;
import java.net.ProtocolException;
import java.net.SocketException;
import java.net.http.HttpClient.Version;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One request over the Vert.x client. Apart from {@link #start} and {@link #abort}, it runs on the request's context.
 */
final class VertxExchange {
    /** HTTP/2's code for a stream that is no longer needed. */
    private static final long CANCEL = 8;

    private record Stream(HttpClientRequest request, Context context) {}

    private final Connector connector;
    private final HttpRequest request;
    private final Transport.Receiver receiver;

    // Any thread. `abort` writes the first and reads the second; `connected` does the reverse.
    private volatile boolean aborted;
    private volatile @Nullable Stream stream;

    // The context only.
    private int resends;
    private boolean headWritten;
    private boolean ended;
    private @Nullable Upload upload;

    VertxExchange(Connector connector, HttpRequest request, Transport.Receiver receiver) {
        this.connector = connector;
        this.request = request;
        this.receiver = receiver;
    }

    void start() {
        RequestOptions options = RequestHead.options(request);
        request.headers().firstValue("Proxy-Authorization").ifPresent(value -> connector.tunnelWith(value, options));
        connector.request(options).onComplete(this::connected, this::notConnected);
    }

    /** A request that waits for the pool cannot be withdrawn, so it is reset when it gets its connection. */
    void abort() {
        aborted = true;
        Stream current = stream;
        if (current != null) {
            try {
                current.context().runOnContext(nothing -> reset(current.request()));
            } catch (RejectedExecutionException vertxIsClosed) {
                // and so are its connections
            }
        }
    }

    /** A pooled connection may close between the pool's offer of it and the start of the request. */
    private void notConnected(Throwable cause) {
        if (cause instanceof HttpClosedException && !aborted && HttpRules.mayResend(request, resends)) {
            startAgain(cause);
        } else {
            receiver.fail(cause);
        }
    }

    private void startAgain(Throwable cause) {
        resends++;
        try {
            start();
        } catch (RuntimeException clientIsClosed) {
            receiver.fail(cause);
        }
    }

    private void connected(HttpClientRequest outgoing) {
        try {
            Context context = Objects.requireNonNull(Vertx.currentContext());
            stream = new Stream(outgoing, context);
            headWritten = false;
            outgoing.exceptionHandler(alsoFailsTheResponse -> {});
            if (aborted) {
                // An abort between two attempts has ended the exchange, and this one must still free its connection.
                ended = true;
                giveUp(outgoing);
                return;
            }
            if (outgoing.version() != HttpVersion.HTTP_2) {
                Http1Repairs.install(outgoing.connection());
            }
            RequestHead.copyHeaders(request, outgoing);
            outgoing.response().onComplete(this::answered, cause -> unanswered(outgoing, cause));
            HttpRequest.BodyPublisher body = request.bodyPublisher().orElse(null);
            if (body == null || body.contentLength() == 0) {
                if (HttpRules.framesBody(request)) {
                    outgoing.putHeader("Content-Length", "0");
                }
                outgoing.end();
            } else {
                upload = new Upload(body, outgoing, context, cause -> fail(outgoing, cause));
                upload.start();
            }
            headWritten = true;
        } catch (RuntimeException | ReflectiveOperationException e) {
            fail(outgoing, e);
        }
    }

    /** Attaches before it returns: Vert.x drops what arrives while a response has no handler. */
    private void answered(HttpClientResponse response) {
        if (response.statusCode() < 200) {
            refuseInterim(response);
            return;
        }
        Runnable more = () -> response.fetch(1);
        response.pause();
        response.exceptionHandler(cause -> fail(response.request(), cause));
        response.handler(bytes -> receiver.data(List.of(ByteBuffer.wrap(bytes.getBytes())), more));
        response.endHandler(nothing -> {
            if (upload != null && !upload.isDone()) {
                reset(response.request()); // the server has answered early, and the connection is in mid-request
            }
            ended = true;
            receiver.end();
        });
        boolean http1 = response.version() == HttpVersion.HTTP_1_0 || response.version() == HttpVersion.HTTP_1_1;
        if (http1 && isPooledWrongly(response)) {
            // Takes it out of the pool now, and closes it after this response, however long that takes.
            response.request().connection().shutdown(Integer.MAX_VALUE, TimeUnit.SECONDS);
        }
        receiver.head(response.statusCode(), convert(response.headers()), http1 ? Version.HTTP_1_1 : Version.HTTP_2);
        more.run();
    }

    /** Vert.x sees a "close" only if it stands alone, and does not reckon with a 204 that goes on. */
    private static boolean isPooledWrongly(HttpClientResponse response) {
        List<String> options = response.headers().getAll("Connection");
        String length = response.getHeader("Content-Length");
        return (HttpRules.lists(options, "close") && options.stream().noneMatch("close"::equalsIgnoreCase))
                || (response.statusCode() == 204 && length != null && !length.equals("0"));
    }

    /** The final response is still to come, so on HTTP/1 no other request may have this connection. */
    private void refuseInterim(HttpClientResponse response) {
        response.exceptionHandler(closed -> {});
        if (response.version() != HttpVersion.HTTP_2) {
            response.request().connection().close();
        }
        fail(
                response.request(),
                new ProtocolException("Vert.x took the interim status " + response.statusCode()
                        + " for the response. Use another transport for this server."));
    }

    /**
     * A server may close a pooled connection just as it is used, or retire an HTTP/2 one in the midst of traffic.
     * Vert.x leaves it to its user to send a safe request again.
     */
    private void unanswered(HttpClientRequest outgoing, Throwable cause) {
        boolean lost = cause instanceof HttpClosedException
                || cause instanceof SocketException
                || outgoing.version() == HttpVersion.HTTP_2;
        if (lost && upload == null && !aborted && !ended && HttpRules.mayResend(request, resends)) {
            outgoing.reset(CANCEL);
            startAgain(cause);
        } else {
            fail(outgoing, cause);
        }
    }

    private void fail(HttpClientRequest outgoing, Throwable cause) {
        receiver.fail(cause);
        reset(outgoing);
    }

    private void reset(HttpClientRequest outgoing) {
        if (ended) {
            return; // the connection may be another request's by now
        }
        ended = true;
        boolean inMidBody = upload != null && !upload.isDone();
        if (upload != null) {
            upload.stop();
        }
        if (inMidBody && outgoing.version() != HttpVersion.HTTP_2) {
            // If the response has come, a reset would put the connection back in the pool, and hang its next request.
            outgoing.connection().close();
        } else {
            giveUp(outgoing);
        }
    }

    /**
     * Vert.x never frees the place of an HTTP/2 stream that is reset before it has been opened, and a server allows
     * only so many. So such a stream is opened first, with a request that does nothing.
     */
    private void giveUp(HttpClientRequest outgoing) {
        if (!headWritten && outgoing.version() == HttpVersion.HTTP_2) {
            outgoing.headers().clear();
            outgoing.setMethod(HttpMethod.OPTIONS).setURI("*").end();
        }
        outgoing.reset(CANCEL);
    }

    private static HttpHeaders convert(MultiMap headers) {
        HeaderFields fields = new HeaderFields();
        headers.forEach(fields::add);
        return fields.toHeaders();
    }
}
