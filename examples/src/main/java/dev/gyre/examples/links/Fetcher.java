package dev.gyre.examples.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.Async;
import dev.gyre.Retry;
import dev.gyre.http.Http;
import dev.gyre.sync.AsyncQueue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Flow;

/** Fetches one URL, with retries. */
final class Fetcher {
    private static final int MAX_PAGE_MIB = 32;

    /** Reading a short body to its end keeps the connection, and dropping a long one saves the download. */
    private static final int MAX_UNWANTED_BYTES = 64 << 10;

    private final Http http;
    private final Options options;
    private final Retry retry;

    Fetcher(Http http, Options options) {
        this.http = http;
        this.options = options;
        this.retry = Retry.attempts(options.attempts())
                .backoff(Duration.ofMillis(250), Duration.ofSeconds(8))
                .when(IOException.class::isInstance);
    }

    Reply fetch(URI url) throws Exception {
        try {
            return Async.retry(retry, () -> fetchOnce(url));
        } catch (ConnectException refused) {
            return new Reply.Failure("cannot connect");
        } catch (IOException failure) {
            return new Reply.Failure(Objects.requireNonNullElse(failure.getMessage(), failure.toString()));
        }
    }

    private Reply fetchOnce(URI url) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(url)
                .header("User-Agent", "gyre-link-checker")
                .timeout(options.timeout())
                .build();
        var response = http.send(request, BodyHandlers.ofPublisher()).await();
        int status = response.statusCode();
        String type = response.headers().firstValue("Content-Type").orElse("").toLowerCase(Locale.ROOT);
        boolean isPage = status / 100 == 2 && (type.startsWith("text/html") || type.startsWith("application/xhtml"));
        int limit = isPage ? MAX_PAGE_MIB << 20 : MAX_UNWANTED_BYTES;
        byte[] body = readPast(limit, response.body());

        if (status == 429 || status / 100 == 5) {
            throw new IOException("status " + status);
        }
        String location = response.headers().firstValue("Location").orElse(null);
        if (status / 100 == 3 && location != null) {
            String target = new String(location.getBytes(ISO_8859_1), UTF_8);
            return new Reply.Redirect(Html.resolve(options.site(), url, target));
        }
        if (!isPage) {
            return status / 100 == 2 ? new Reply.Asset() : new Reply.Failure("status " + status);
        }
        if (body.length > limit) {
            return new Reply.Failure("the page is over " + MAX_PAGE_MIB + " MiB, and was not checked");
        }
        // Parsing computes and never waits, so it is no job for offLoop.
        return Async.blocking(() -> Html.parse(options.site(), url, type, body)).await();
    }

    /** Reads until the body ends or exceeds {@code limit}. Closing the queue aborts the rest of the download. */
    private static byte[] readPast(int limit, Flow.Publisher<List<ByteBuffer>> body) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (var pieces = AsyncQueue.from(body, 8)) {
            for (List<ByteBuffer> piece : pieces) {
                for (ByteBuffer buffer : piece) {
                    byte[] copy = new byte[buffer.remaining()];
                    buffer.get(copy);
                    bytes.writeBytes(copy);
                }
                if (bytes.size() > limit) {
                    break;
                }
            }
        } catch (UncheckedIOException cutOff) {
            throw cutOff.getCause();
        }
        return bytes.toByteArray();
    }
}
