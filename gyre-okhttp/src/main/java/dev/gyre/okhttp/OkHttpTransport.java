package dev.gyre.okhttp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.http.Transport;
import dev.gyre.http.internal.HeaderFields;
import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.Network;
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
import okhttp3.Headers;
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
 * <p>OkHttp blocks, so each request in flight takes a daemon thread. There is nothing to close.
 */
public final class OkHttpTransport implements Transport {
    private static final int MOST_READ = 64 << 10;
    private static final Set<String> BODILESS = Set.of("GET", "HEAD");
    private static final Set<String> RESENDABLE_WITHOUT_BODY = Set.of("GET", "HEAD", "DELETE", "OPTIONS", "TRACE");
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
        this.client = derived.build();
    }

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) throws IOException {
        Network.check(request);
        PublishedBody body = bodyOf(request);
        Headers.Builder headers = new Headers.Builder();
        request.headers().map().forEach((name, values) -> values.forEach(v -> headers.addUnsafeNonAscii(name, v)));
        Call call = client.newCall(new Request.Builder()
                .url(request.uri().toString())
                .headers(headers.build())
                .method(request.method(), body)
                .build());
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
        HttpRequest.BodyPublisher publisher = request.bodyPublisher().orElseGet(HttpRequest.BodyPublishers::noBody);
        if (publisher.contentLength() == 0 && RESENDABLE_WITHOUT_BODY.contains(request.method())) {
            return null;
        }
        if (BODILESS.contains(request.method())) {
            throw new IOException("OkHttp cannot send a " + request.method()
                    + " request with a body. Use another method, or another transport.");
        }
        return new PublishedBody(publisher);
    }

    private static void run(HttpRequest request, Call call, Receiver receiver, Semaphore wanted) {
        try (Response response = call.execute()) {
            boolean http2 =
                    response.protocol() == Protocol.HTTP_2 || response.protocol() == Protocol.H2_PRIOR_KNOWLEDGE;
            HttpClient.Version version = http2 ? HttpClient.Version.HTTP_2 : HttpClient.Version.HTTP_1_1;
            receiver.head(response.code(), convert(response.headers()), version);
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

    private static HttpHeaders convert(Headers headers) {
        HeaderFields fields = new HeaderFields();
        for (int i = 0; i < headers.size(); i++) {
            // OkHttp has read the value as UTF-8; a receiver wants its bytes.
            fields.add(headers.name(i), new String(headers.value(i).getBytes(UTF_8), ISO_8859_1));
        }
        return fields.toHeaders();
    }
}
