package dev.gyre.http.internal.lines;

import dev.gyre.Async;
import dev.gyre.CheckedConsumer;
import dev.gyre.http.Http;
import dev.gyre.http.internal.codec.ContentDecoder;
import dev.gyre.http.internal.codec.MediaType;
import dev.gyre.http.internal.codec.Text;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.stream.AsyncStream;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;

/** The response to one sending of a request, whose status is 2xx and whose body is still to be read. */
final class StreamedReply {
    private static final int QUOTED_BYTES = 1024;

    /** The status is the news, and must not wait long for a body that stalls. */
    private static final Duration LONGEST_WAIT_TO_QUOTE = Duration.ofSeconds(2);

    private final String request;
    private final HttpResponse<Pieces> response;
    private final ByteBuffer start = ByteBuffer.allocate(QUOTED_BYTES);

    private StreamedReply(String request, HttpResponse<Pieces> response) {
        this.request = request;
        this.response = response;
    }

    /** Sends {@code request} and runs {@code reader}, in the caller's task. What is left of the body is aborted. */
    static void open(Http http, HttpRequest request, CheckedConsumer<StreamedReply> reader) throws Throwable {
        CompletableFuture<Boolean> readerEnded = new CompletableFuture<>();
        // An Http of the user's own may call the handler more than once, to retry, or after a cancel.
        var sent = http.<Pieces>send(request, head -> {
            Pieces body = new Pieces();
            var unused = readerEnded.thenRun(body::close);
            return body;
        });
        try {
            HttpResponse<Pieces> response = sent.await();
            StreamedReply reply = new StreamedReply(Requests.describe(request), response);
            if (response.statusCode() / 100 != 2) {
                throw reply.refusal();
            }
            reader.accept(reply);
        } finally {
            readerEnded.complete(true);
        }
    }

    /** Names the request in a message. */
    String request() {
        return request;
    }

    MediaType type() {
        return MediaType.of(response.headers());
    }

    /** Gives the body with its content codings undone. It can be read once. */
    AsyncStream<ByteBuffer> body() {
        return decoded().map(bytes -> {
            start.put(bytes.slice(bytes.position(), Math.min(bytes.remaining(), start.remaining())));
            return bytes;
        });
    }

    /** Gives the start of what has been read, on one line. */
    String quotation() {
        try {
            String text = Text.decode(start.array(), start.position(), type());
            return text.replaceAll("[\\s\\p{Cc}]+", " ").strip() + (start.hasRemaining() ? "" : " ...");
        } catch (IOException unknownCharset) {
            return "(" + unknownCharset.getMessage() + ")";
        }
    }

    private AsyncStream<ByteBuffer> decoded() {
        return AsyncStream.generate(out -> {
            AsyncStream<ByteBuffer> pieces = response.body().stream();
            try (ContentDecoder decoder = ContentDecoder.of(response.headers(), request)) {
                if (decoder == null) {
                    pieces.forEach(out::emit);
                    return;
                }
                pieces.forEach(piece -> {
                    for (ByteBuffer bytes = decoder.decode(piece); bytes != null; bytes = decoder.decode(piece)) {
                        out.emit(bytes);
                    }
                });
                decoder.finish();
            }
        });
    }

    private IOException refusal() throws Exception {
        Exception ofBody = null;
        try {
            Async.timeout(
                    LONGEST_WAIT_TO_QUOTE,
                    () -> body().filter(bytes -> !start.hasRemaining()).first());
        } catch (IOException | TimeoutException cut) {
            ofBody = cut;
        }
        String quotation = quotation();
        IOException refusal = new IOException(request + " failed with status " + response.statusCode()
                + (quotation.isEmpty() ? "." : ": " + quotation));
        if (ofBody != null) {
            refusal.addSuppressed(ofBody);
        }
        return refusal;
    }
}
