package dev.gyre.http.internal.jdk;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Transport;
import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.Network;
import dev.gyre.http.internal.url.Urls;
import java.io.IOException;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;

/** The transport over {@link HttpClient}. */
public final class JdkTransport implements Transport {
    private static final long FIRST_STREAM_WAIT_MILLIS = 2;
    private static final long LONGEST_STREAM_WAIT_MILLIS = 100;

    private final HttpClient client;

    public JdkTransport(HttpClient client) {
        if (Objects.requireNonNull(client, "client").followRedirects() != HttpClient.Redirect.NEVER) {
            throw new IllegalArgumentException("This HttpClient follows redirects by itself, so Http could not keep"
                    + " credentials with their origin. Build it with followRedirects(Redirect.NEVER), the default;"
                    + " Http follows redirects for you.");
        }
        this.client = client;
    }

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) throws IOException {
        Network.check(request);
        JdkExchange exchange = new JdkExchange(JdkLimits.toSend(request), receiver);
        exchange.send();
        return exchange::abort;
    }

    /** Gives a failure to connect the message and the type that the JDK leaves out. */
    static Throwable explained(Throwable failure, URI uri) {
        if (!(failure instanceof ConnectException) || failure.getMessage() != null) {
            return failure;
        }
        IOException explained = new ConnectException(
                "Could not connect to " + Urls.origin(uri) + ": connection refused or host unreachable.");
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof UnresolvedAddressException) {
                explained = new UnknownHostException("Could not find the host " + uri.getHost() + ".");
            }
        }
        return explained.initCause(failure);
    }

    private final class JdkExchange implements Flow.Subscriber<List<ByteBuffer>> {
        private final HttpRequest request;
        private final Receiver receiver;
        private final EventLoop loop = EventLoop.current();
        private final Runnable more = this::requestMore;

        // Any thread. Whoever writes one of the handles then reads `aborted`, and `abort` does the reverse.
        private volatile boolean aborted;
        private volatile @Nullable CompletableFuture<?> response;
        private volatile Flow.@Nullable Subscription subscription;
        private volatile @Nullable Promise<?> nextTry;

        // One try at a time.
        private boolean answered;
        private int resends;
        private long streamWaitMillis = FIRST_STREAM_WAIT_MILLIS;

        JdkExchange(HttpRequest request, Receiver receiver) {
            this.request = request;
            this.receiver = receiver;
        }

        void send() {
            try {
                CompletableFuture<?> sent = client.sendAsync(request, this::onHead);
                response = sent;
                var unused = sent.whenComplete((result, failure) -> {
                    if (failure != null) {
                        onError(failure);
                    }
                });
            } catch (RuntimeException e) {
                receiver.fail(e);
            }
            if (aborted) {
                abort();
            }
        }

        void abort() {
            aborted = true;
            Flow.Subscription reading = subscription;
            if (reading != null) {
                reading.cancel();
            }
            CompletableFuture<?> sent = response;
            if (sent != null) {
                sent.cancel(true);
            }
            Promise<?> waiting = nextTry;
            if (waiting != null) {
                waiting.cancel();
            }
        }

        private BodySubscriber<Flow.Publisher<List<ByteBuffer>>> onHead(HttpResponse.ResponseInfo head) {
            answered = true;
            HttpHeaders headers = head.version() == HttpClient.Version.HTTP_1_1
                    ? head.headers()
                    : HttpHeaders.of(head.headers().map(), (name, value) -> !name.startsWith(":"));
            try {
                JdkLimits.check(request, head);
                receiver.head(head.statusCode(), headers, head.version());
            } catch (ProtocolException e) {
                abort();
                receiver.fail(e);
            }
            // The client changes threads once more for a body subscriber that is not one of its own.
            BodySubscriber<Flow.Publisher<List<ByteBuffer>>> body = BodySubscribers.ofPublisher();
            var unused = body.getBody().thenAccept(publisher -> publisher.subscribe(this));
            return body;
        }

        @Override
        @SuppressWarnings("NullAway") // nothing reads the future's value
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
            if (aborted) {
                given.cancel();
                return;
            }
            // Left alone, the client completes its future on CompletableFuture's default executor, which on Java 17
            // with two cores starts a thread each time. It skips that for a future that is complete already.
            CompletableFuture<?> sent = response;
            if (sent != null) {
                sent.complete(null);
            }
            given.request(1);
        }

        @Override
        public void onNext(List<ByteBuffer> bytes) {
            receiver.data(bytes, more);
        }

        private void requestMore() {
            Objects.requireNonNull(subscription).request(1);
        }

        @Override
        public void onComplete() {
            receiver.end();
        }

        @Override
        public void onError(Throwable thrown) {
            Throwable failure =
                    thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
            if (!answered && "too many concurrent streams".equals(failure.getMessage())) {
                tryAgainLater();
                return;
            }
            if (mayResendAfter(failure)) {
                resends++;
                send();
                return;
            }
            if (!aborted) {
                receiver.fail(explained(failure, request.uri()));
            }
        }

        /**
         * Servers retire HTTP/2 connections in the midst of traffic, nginx after every 1,000 requests. The client sends
         * a safe request again if an HTTP/1.1 connection is lost, but lets those on such a connection fail.
         */
        private boolean mayResendAfter(Throwable failure) {
            boolean lostConnection = failure instanceof IOException
                    && !(failure instanceof ConnectException
                            || failure instanceof HttpTimeoutException
                            || failure instanceof ProtocolException
                            || failure instanceof SSLHandshakeException);
            return lostConnection
                    && Urls.isSecure(request.uri())
                    && !answered
                    && !aborted
                    && HttpRules.mayResend(request, resends);
        }

        /**
         * The server's limit on HTTP/2 streams is reached, and nothing has been sent. The client neither queues such a
         * request nor tells when a stream is free.
         */
        private void tryAgainLater() {
            Duration wait = Duration.ofMillis(streamWaitMillis);
            streamWaitMillis = Math.min(2 * streamWaitMillis, LONGEST_STREAM_WAIT_MILLIS);
            Runnable resend = () -> {
                if (!aborted) {
                    send();
                }
            };
            Promise<?> waiting = loop.delay(wait).then(due -> runOn(Runnable::run, resend), closing -> {
                // A closing loop has no timer to give, though it may still serve the request for a clean-up.
                return runOn(CompletableFuture.delayedExecutor(wait.toMillis(), TimeUnit.MILLISECONDS), resend);
            });
            waiting.ignore();
            nextTry = waiting;
            if (aborted) {
                waiting.cancel();
            }
        }

        private static boolean runOn(Executor executor, Runnable step) {
            executor.execute(step);
            return true;
        }
    }
}
