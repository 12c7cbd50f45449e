package dev.gyre.http.internal.body;

import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.codec.ContentDecoder;
import dev.gyre.http.internal.codec.MediaType;
import dev.gyre.http.internal.codec.Text;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.message.ResponseHead;
import java.io.UnsupportedEncodingException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.ResponseInfo;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;

/** Gathers a body up to a limit and reads it as text. */
public final class TextBody implements BodySubscriber<String> {
    /** A declared length is trusted only so far before the bytes have come. */
    private static final int MOST_RESERVED = 256 << 10;

    private final HttpRequest request;
    private final ResponseInfo head;
    private final int limit;
    private final CompletableFuture<String> text = new CompletableFuture<>();

    // The subscriber's calls only, which come one after another.
    private byte[] bytes = new byte[0];
    private int size;

    public TextBody(HttpRequest request, ResponseInfo head, int limit) {
        this.request = request;
        this.head = head;
        this.limit = limit;
    }

    @Override
    public CompletionStage<String> getBody() {
        return text;
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
        long declared = HttpRules.hasBody(request, head.statusCode()) ? ResponseHead.declaredLength(head.headers()) : 0;
        if (declared > limit) {
            refuse();
            return;
        }
        if (declared > 0) {
            bytes = new byte[(int) Math.min(declared, MOST_RESERVED)];
        }
        subscription.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        for (ByteBuffer buffer : buffers) {
            int length = buffer.remaining();
            if (length > limit - size) {
                refuse();
                return;
            }
            if (length > bytes.length - size) {
                bytes = Arrays.copyOf(bytes, (int) Math.min(limit, Math.max(size + length, 2L * bytes.length)));
            }
            buffer.get(bytes, size, length);
            size += length;
        }
    }

    @Override
    public void onError(Throwable cause) {
        text.completeExceptionally(cause);
    }

    @Override
    public void onComplete() {
        try {
            text.complete(Text.decode(bytes, size, MediaType.of(head.headers())));
        } catch (UnsupportedEncodingException e) {
            text.completeExceptionally(
                    new UnsupportedEncodingException(Requests.describe(request) + " failed: " + e.getMessage()));
        }
    }

    /** A failed body aborts its exchange, so there is no need to cancel. */
    private void refuse() {
        text.completeExceptionally(ContentDecoder.overLimit(Requests.describe(request), limit));
    }
}
