package dev.gyre.http.internal.client;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.body.BodyPipe;
import dev.gyre.http.internal.body.BodySink;
import dev.gyre.http.internal.body.SkippedBody;
import dev.gyre.http.internal.body.UploadBody;
import dev.gyre.http.internal.codec.ContentDecoder;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.message.ResponseHead;
import dev.gyre.http.internal.url.Urls;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One request, from the user's call to the last byte of its last response: an {@link Exchange} for each redirect, then
 * one whose body goes to the user's handler.
 *
 * <p>Exchanges start on the caller's loop, and responses are handled on the transport's threads. So a request crosses
 * to the loop only to settle, and a streamed body flows even while the loop is busy.
 */
final class Call<T extends @Nullable Object> implements Exchange.Owner, Deadline.Owner {
    /**
     * The JDK's subscribers whose {@code getBody} may run a user's function: those of {@code mapping}, and those that
     * wrap another. If that reads a stream, as a JSON parser does, it waits for the very thread that has brought the
     * head. They go by name, since Java 17 has no {@code limiting}.
     */
    private static final Set<String> MAY_BLOCK = Set.of(
            "jdk.internal.net.http.ResponseSubscribers$MappingSubscriber",
            "jdk.internal.net.http.BufferingSubscriber",
            "jdk.internal.net.http.LimitingSubscriber");

    private final DefaultHttp http;
    private final EventLoop loop = EventLoop.current();
    private final Deferred<HttpResponse<T>> result = loop.deferred();
    private final HttpRequest original;
    private final BodyHandler<T> handler;
    private final Deadline deadline;
    private final boolean isText;

    // Any thread may fail a call while another moves it on. `fail` writes `failure` and then reads the next two fields;
    // whoever writes one of those then reads `failure`. So at least one side cleans up, and both may.
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private volatile @Nullable Exchange exchange;
    private volatile @Nullable BodySink body;

    /** The end of the last exchange, and the handler's result. They come in either order. */
    private final AtomicInteger awaited = new AtomicInteger(2);

    // Any thread.
    private volatile @Nullable Response<T> offered;
    private volatile Deferred<Runnable> nextStep = expectStep();

    // Handed from each exchange to the next, through the loop.
    private @Nullable Response<T> previous;
    private int redirects;
    private @Nullable UploadBody upload;

    /**
     * With a null {@code timeout}, the client's limit on silence applies. A call for text reports no progress, and must
     * undo every content coding, within the client's limit on size.
     */
    Call(DefaultHttp http, HttpRequest request, BodyHandler<T> handler, @Nullable Duration timeout, boolean isText) {
        this.http = http;
        this.original = request;
        this.handler = handler;
        Duration limit = timeout == null ? http.limits.silenceTimeout() : timeout;
        this.deadline = new Deadline(loop, limit, /* ofSilence= */ timeout == null, this);
        this.isText = isText;
    }

    Promise<HttpResponse<T>> start() {
        if (http.register(this)) {
            result.onCancel(this::abandon);
            deadline.start();
            send(original);
        } else {
            result.reject(new IOException(this + " was not sent because its Http is closed. Use an open one."));
        }
        return result.promise();
    }

    private void send(HttpRequest request) {
        Exchange next;
        try {
            next = new Exchange(http, this, request, Requests.forTransport(request, uploadOf(request)), deadline);
        } catch (IOException e) {
            fail(e);
            return;
        } catch (RuntimeException e) {
            fail(new IOException(Requests.describe(request) + " was not sent: " + e.getMessage(), e));
            return;
        }
        exchange = next;
        if (failure.get() == null) {
            next.begin();
        }
    }

    /** A redirect keeps the first request's body, or has none. */
    private @Nullable BodyPublisher uploadOf(HttpRequest request) {
        BodyPublisher given = request.bodyPublisher().orElse(null);
        if (given == null || given.contentLength() == 0) {
            return given;
        }
        if (upload == null) {
            upload = new UploadBody(given, deadline::touch);
        }
        return upload;
    }

    @Override
    public boolean isWanted() {
        return !http.isClosed() && result.promise().state() == Promise.State.PENDING;
    }

    @Override
    public boolean runOnLoop(Runnable step) {
        return nextStep.resolve(step);
    }

    /**
     * A handler runs in the context of the thread that made it. So the one for the next step is made now, as part of
     * the user's call, and not by whichever thread frees a permit or reads a redirect. Steps come one at a time.
     */
    private Deferred<Runnable> expectStep() {
        Deferred<Runnable> expected = loop.deferred();
        var unused = expected.promise().thenAccept(step -> {
            nextStep = expectStep();
            step.run();
        });
        return expected;
    }

    @Override
    public boolean isUnclaimed() {
        Response<T> response = offered;
        return response != null && response.hasUntakenBody();
    }

    @Override
    public BodySink answered(Exchange from, ResponseHead head) throws IOException {
        int limit = http.limits.maxRedirects();
        HttpRequest next = limit == 0 ? null : Redirects.next(from.request(), head);
        if (next == null) {
            return deliver(from, head);
        }
        if (++redirects > limit) {
            throw new IOException(this + " was redirected more than " + limit + " times, last to "
                    + Urls.describe(next.uri())
                    + ". If that is no loop, raise Http.builder().maxRedirects(...).");
        }
        previous = new Response<>(from.request(), head, null, previous);
        return readInto(skipTo(next, from));
    }

    private BodySink skipTo(HttpRequest next, Exchange redirect) {
        return new SkippedBody(loop, () -> {
            redirect.abort();
            if (!runOnLoop(() -> send(next))) {
                abandon();
            }
        });
    }

    private BodySink deliver(Exchange from, ResponseHead received) {
        ContentDecoder decoder = decoderFor(from.request(), received);
        ResponseHead head = decoder == null ? received : received.decoded();
        BodySubscriber<T> subscriber = handler.apply(head);
        BodyPipe pipe = new BodyPipe(subscriber, decoder, new BodyPipe.Owner() {
            @Override
            public void received(long bytes) {
                if (!isText) {
                    result.progress(bytes);
                }
            }

            @Override
            public void sourceDone() {
                from.abort();
                arrive();
            }

            @Override
            public void broken(Throwable cause) {
                fail(cause);
            }
        });
        readInto(pipe);
        pipe.open();
        Runnable awaitResult = () -> settleWith(subscriber.getBody(), from.request(), head);
        if (MAY_BLOCK.contains(subscriber.getClass().getName())) {
            runBlocking(awaitResult);
        } else {
            awaitResult.run();
        }
        return pipe;
    }

    /** The handler of a {@code send} is promised every coding but gzip as it came. */
    private @Nullable ContentDecoder decoderFor(HttpRequest request, ResponseHead head) {
        if (!isText) {
            return head.isGzipped(request) ? ContentDecoder.of(head.headers(), toString()) : null;
        }
        boolean coded = head.headers().firstValue("Content-Encoding").isPresent()
                && HttpRules.hasBody(request, head.statusCode());
        return coded ? ContentDecoder.of(head.headers(), toString(), http.limits.maxBodyBytes()) : null;
    }

    private void runBlocking(Runnable step) {
        boolean accepted = runOnLoop(() -> Async.blocking(step::run)
                .then(done -> true, failure -> {
                    if (failure instanceof CancellationException) {
                        abandon();
                    } else {
                        fail(failure);
                    }
                    return false;
                })
                .ignore());
        if (!accepted) {
            abandon();
        }
    }

    private void settleWith(CompletionStage<T> outcome, HttpRequest request, ResponseHead head) {
        var unused = outcome.whenComplete((value, thrown) -> {
            if (thrown == null) {
                Response<T> response = new Response<>(request, head, value, previous);
                offered = response;
                result.resolve(response);
                arrive();
            } else {
                fail(thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown);
            }
        });
    }

    private BodySink readInto(BodySink sink) {
        body = sink;
        Throwable earlier = failure.get();
        if (earlier != null) {
            sink.abort(earlier);
        }
        return sink;
    }

    private void arrive() {
        if (awaited.decrementAndGet() == 0) {
            retire();
        }
    }

    @Override
    public void timeOut() {
        Exchange current = exchange;
        String stage = current == null ? "before it was sent" : current.stage();
        if (isUnclaimed()) {
            stage = "with no call of its response's body(). Take a streamed body at once, and read or close it";
        }
        fail(new HttpTimeoutException(this + " timed out " + deadline + ", " + stage + "."));
    }

    @Override
    public void abandon() {
        result.cancel();
        if (failure.get() == null) {
            fail(new IOException(this + " was aborted because it was cancelled or its event loop was closed."
                    + " Read a streamed body before its loop closes."));
        }
    }

    @Override
    public void fail(Throwable cause) {
        if (!failure.compareAndSet(null, cause)) {
            return;
        }
        Exchange current = exchange;
        if (current != null) {
            current.abort();
        }
        BodySink sink = body;
        if (sink != null) {
            sink.abort(cause);
        }
        result.reject(cause);
        retire();
    }

    /** Comes after settling: the deadline's timer is what keeps {@link EventLoop#run} going until then. */
    private void retire() {
        deadline.stop();
        http.forget(this);
    }

    @Override
    public String toString() {
        return Requests.describe(original);
    }
}
