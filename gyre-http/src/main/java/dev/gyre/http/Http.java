package dev.gyre.http;

import dev.gyre.CheckReturnValue;
import dev.gyre.Promise;
import dev.gyre.http.internal.client.DefaultHttp;
import dev.gyre.http.internal.client.Limits;
import dev.gyre.http.internal.jdk.OwnedJdkClient;
import dev.gyre.http.internal.lines.TextStreams;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.stream.AsyncStream;
import java.net.MalformedURLException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP client that returns promises.
 *
 * <pre>{@code
 * try (Http http = Http.create()) {
 *     String page = Async.run(() -> http.get(url).await().body());
 * }
 * }</pre>
 *
 * <p>One instance serves any number of threads and loops. Each promise belongs to the loop of the code that asked for
 * it. A response of any status fulfils it, and a failure to get a whole response rejects it with an
 * {@link java.io.IOException}. Cancelling the promise, or closing its loop, aborts the request.
 *
 * <p>Whatever the {@link Transport}, redirects are followed, gzip is decoded, and the limits of {@link Builder} apply.
 * To change how requests travel, or to fake them, implement {@code Transport} and not this.
 */
public interface Http extends AutoCloseable {
    /** Returns a client with the default limits, over a JDK client of its own. */
    static Http create() {
        return builder().build();
    }

    /** Returns a client with the default limits, over the given transport. */
    static Http using(Transport transport) {
        return builder().transport(transport).build();
    }

    /** Returns a builder, for a client with other limits. */
    static Builder builder() {
        return new Builder();
    }

    /**
     * Starts a request to a URL that is read as {@link #get} reads it. {@code URI.create} and the JDK's builder refuse
     * many that a browser takes. A user name and password become the {@code Authorization} header.
     *
     * @throws MalformedURLException if the URL is invalid or ambiguous
     */
    static HttpRequest.Builder request(String url) throws MalformedURLException {
        return Requests.to(Objects.requireNonNull(url, "url"));
    }

    /**
     * Sends a request, and streams the decoded response body to a handler, no faster than the handler asks for it.
     *
     * <p>The promise fulfils when the handler has its result, which for a streaming one is before the body has ended.
     * Until then it reports the bytes received, before decoding, as {@link Long} progress. The handler runs on the
     * transport's threads, not on the loop; a function that maps its stream runs as a blocking call. If it throws, that
     * very exception rejects the promise.
     *
     * <p>The request's own timeout covers the wait for a turn, redirects and the whole body. If it has none,
     * {@link Builder#silenceTimeout} applies. Both end in a {@link java.net.http.HttpTimeoutException}.
     */
    @CheckReturnValue
    <T extends @Nullable Object> Promise<HttpResponse<T>> send(HttpRequest request, BodyHandler<T> body);

    /**
     * Fetches a URL as text, within {@link Builder#timeout} and {@link Builder#maxBodyBytes}. The URL is read, and the
     * charset is chosen, as in a browser. A body that cannot be decoded rejects the promise.
     *
     * <p>A bad URL is not thrown: it rejects the promise with a {@link MalformedURLException}.
     */
    @CheckReturnValue
    Promise<HttpResponse<String>> get(String url);

    /**
     * Gives the lines of the response, without their endings, each as soon as it has come. Each reader sends the
     * request anew, within the time limits of {@link #send}, and aborts it by ending early.
     *
     * <p>The body is decompressed, and decoded by its byte-order mark, failing that its declared charset, and failing
     * that as UTF-8. The stream fails with an {@link java.io.IOException} if a line has over 8,388,608 characters; or
     * if the status is not 2xx, and the message then has that and the start of the body.
     */
    @CheckReturnValue
    default AsyncStream<String> lines(HttpRequest request) {
        return TextStreams.lines(this, request);
    }

    /**
     * As {@link #lines}, but gives the response's server-sent events, parsed as the HTML standard says. The limit on
     * size also holds for an event's data. A request with no {@code Accept} header asks for {@code text/event-stream}.
     * It does not reconnect.
     */
    @CheckReturnValue
    default AsyncStream<ServerEvent> events(HttpRequest request) {
        return TextStreams.events(this, request);
    }

    /**
     * Rejects this client's unfinished requests, and all later ones, with an {@link java.io.IOException}. A JDK client
     * that it made for itself is shut down; a transport that it was given is left open. Does not wait.
     */
    @Override
    void close();

    /** Chooses the transport and the limits of an {@link Http}. Not thread-safe. */
    final class Builder {
        private @Nullable Transport transport;
        private int maxRequestsPerHost = 64;
        private int maxRedirects = 20;
        private int maxBodyBytes = 64 << 20;
        private Duration timeout = Duration.ofSeconds(30);
        private Duration silenceTimeout = Duration.ofSeconds(30);

        private Builder() {}

        /** Sets what carries the requests. Without one, the client makes a JDK client of its own. */
        public Builder transport(Transport transport) {
            this.transport = Objects.requireNonNull(transport, "transport");
            return this;
        }

        /**
         * Sets how many requests may be in flight to one scheme, host and port; 64 by default. The others wait, in the
         * order in which they were made.
         */
        public Builder maxRequestsPerHost(int requests) {
            maxRequestsPerHost = atLeast(1, requests, "maxRequestsPerHost");
            return this;
        }

        /**
         * Sets how many redirects a request follows before it fails; 20 by default. With 0, a redirect is a response
         * like any other.
         */
        public Builder maxRedirects(int redirects) {
            maxRedirects = atLeast(0, redirects, "maxRedirects");
            return this;
        }

        /** Sets the largest body, after decoding, that {@link Http#get} accepts; 64 MiB by default. */
        public Builder maxBodyBytes(int bytes) {
            maxBodyBytes = atLeast(0, bytes, "maxBodyBytes");
            return this;
        }

        /** Sets the time that {@link Http#get} has in all, from the call to the last byte; 30 seconds by default. */
        public Builder timeout(Duration limit) {
            timeout = positive(limit, "timeout");
            return this;
        }

        /**
         * Sets how long {@link Http#send} goes on with no byte sent or received, if the request has no timeout; 30
         * seconds by default. Waiting for a turn, or for the body handler to ask for more, does not count, except while
         * a streamed response lies with no call of its {@code body()}.
         */
        public Builder silenceTimeout(Duration limit) {
            silenceTimeout = positive(limit, "silenceTimeout");
            return this;
        }

        /** Returns a new client. Later changes to this builder do not affect it. */
        public Http build() {
            Limits limits = new Limits(maxRequestsPerHost, maxRedirects, maxBodyBytes, timeout, silenceTimeout);
            if (transport != null) {
                return new DefaultHttp(transport, limits, () -> {});
            }
            OwnedJdkClient own = new OwnedJdkClient();
            return new DefaultHttp(Transport.jdk(own.client()), limits, own::close);
        }

        private static int atLeast(int least, int value, String name) {
            if (value < least) {
                throw new IllegalArgumentException(name + " must be at least " + least + ", but was " + value + ".");
            }
            return value;
        }

        private static Duration positive(Duration limit, String name) {
            if (Objects.requireNonNull(limit, name).isNegative() || limit.isZero()) {
                throw new IllegalArgumentException(name + " must be positive, but was " + limit
                        + ". For no limit, pass ChronoUnit.FOREVER.getDuration().");
            }
            return limit;
        }
    }
}
