package dev.gyre.okhttp;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.Network;
import dev.gyre.http.internal.RedirectedAway;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import okhttp3.Call;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;
import okio.Buffer;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/**
 * Carries the requests of a {@link dev.gyre.http.Http} over OkHttp: {@code Http.using(new OkHttpTransport(client))}.
 *
 * <p>The client's connection pool, protocols, TLS settings, proxy and interceptors all apply. Its redirects, timeouts
 * and dispatcher limits do not, since {@code Http} has its own. The client itself is not changed.
 *
 * <p>After a redirect to another origin, the {@code Authorization} and {@code Cookie} headers that application
 * interceptors add are dropped, and so are their {@code Proxy-} headers wherever no proxy reads the request. Network
 * interceptors and authenticators are trusted to look at the host.
 *
 * <p>OkHttp misreads folded response headers, and those that are not UTF-8. For HTTP/1.1 this transport mends that, by
 * reaching into OkHttp's connections. On the module path that needs
 * {@code --add-opens okhttp3/okhttp3.internal.connection=dev.gyre.okhttp}, and on an OkHttp that has no
 * {@code EventListener.plus}, a client without an event listener.
 *
 * <p>OkHttp blocks, so each request in flight takes a daemon thread. There is nothing to close.
 */
public final class OkHttpTransport implements Transport {
    private static final int MOST_READ = 64 << 10;
    private static final Set<String> BODILESS = Set.of("GET", "HEAD");
    private static final Executor THREADS = new CallThreads(Duration.ofSeconds(10));

    private final OkHttpClient client;

    /**
     * Makes a transport that shares the given client's connections and settings.
     *
     * @throws IllegalStateException if OkHttp is older than 4.11
     */
    public OkHttpTransport(OkHttpClient client) {
        OkHttpVersion.require();
        OkHttpClient.Builder derived = Objects.requireNonNull(client, "client")
                .newBuilder()
                .followRedirects(false)
                .callTimeout(Duration.ZERO)
                .connectTimeout(Duration.ZERO)
                .readTimeout(Duration.ZERO)
                .writeTimeout(Duration.ZERO);
        StatusMask.install(derived);
        Credentials.install(derived);
        RawHead.install(derived, client.eventListenerFactory());
        SpentConnections.install(derived);
        this.client = derived.build();
    }

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) throws IOException {
        Network.check(request);
        PublishedBody body = bodyOf(request);
        Trip trip = new Trip(
                Fields.toSend(request.headers(), name -> !HttpRules.isForProxy(name)),
                Fields.toSend(request.headers(), HttpRules::isForProxy),
                request instanceof RedirectedAway,
                new RawHead());
        Request outgoing = new Request.Builder()
                .url(HttpRules.target(request.uri()).toString())
                .headers(trip.given())
                .method(request.method(), body)
                .tag(Trip.class, trip)
                .build();
        boolean mayTunnel = outgoing.isHttps() && trip.forProxy().size() > 0;
        Call call = (mayTunnel ? Credentials.tunnellingWith(trip.forProxy(), client) : client).newCall(outgoing);
        Semaphore wanted = new Semaphore(0);
        THREADS.execute(() -> run(request, call, receiver, wanted));
        return () -> {
            call.cancel();
            wanted.release();
            if (body != null) {
                body.abort();
            }
        };
    }

    /** Only a one-shot body keeps OkHttp from sending a request again, so even an empty POST gets one. */
    private static @Nullable PublishedBody bodyOf(HttpRequest request) throws IOException {
        if (!HttpRules.framesBody(request)) {
            return null;
        }
        if (BODILESS.contains(request.method())) {
            throw new IOException("OkHttp cannot send a " + request.method()
                    + " request with a body. Use another method, or another transport.");
        }
        return new PublishedBody(request.bodyPublisher().orElseGet(HttpRequest.BodyPublishers::noBody));
    }

    private static void run(HttpRequest request, Call call, Receiver receiver, Semaphore wanted) {
        try (Response response = call.execute()) {
            boolean http2 =
                    response.protocol() == Protocol.HTTP_2 || response.protocol() == Protocol.H2_PRIOR_KNOWLEDGE;
            HttpClient.Version version = http2 ? HttpClient.Version.HTTP_2 : HttpClient.Version.HTTP_1_1;
            HttpHeaders headers =
                    Fields.received(response.headers(), Trip.of(call).head().fieldLines());
            receiver.head(response.code(), headers, version);
            BufferedSource source = response.body().source();
            Buffer piece = new Buffer();
            Runnable more = wanted::release;
            // OkHttp would wait for as many bytes as a 304 declares.
            boolean hasBody = HttpRules.hasBody(request, response.code());
            while (hasBody && !call.isCanceled() && source.read(piece, MOST_READ) >= 0) {
                receiver.data(List.of(ByteBuffer.wrap(piece.readByteArray())), more);
                wanted.acquireUninterruptibly();
            }
            if (call.isCanceled()) {
                throw new IOException("The OkHttp call was cancelled.");
            }
        } catch (Throwable t) {
            receiver.fail(t instanceof PublishedBody.BodyFailure && t.getCause() != null ? t.getCause() : t);
            return;
        }
        receiver.end();
    }
}
