package dev.gyre.http.internal.body;

import dev.gyre.http.internal.HttpRules;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.http.internal.message.ResponseHead;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.ResponseInfo;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gathers a body up to a limit and reads it as text. */
public final class TextBody implements BodySubscriber<String> {
    /** A declared length is trusted only so far before the bytes have come. */
    private static final int MOST_RESERVED = 256 << 10;

    /** Matching these against the pattern would cost more than decoding a small body. */
    private static final String USUAL_PARAMETERS = "; charset=utf-8";

    /** One parameter of a media type. A quoted value is matched whole, so that none is found inside another. */
    private static final Pattern PARAMETER =
            Pattern.compile(";\\s*+([^\\s;=]++)\\s*+=\\s*+(?:\"([^\"]*+)\"|'?([^\\s;,']*+))");

    @SuppressWarnings("ArrayRecordComponent") // private constants, never compared
    private record Mark(byte[] bytes, Charset charset) {
        Mark(String hex, String charset) {
            this(HexFormat.of().parseHex(hex), Charset.forName(charset));
        }
    }

    /** UTF-32LE comes before UTF-16LE, whose mark starts its own. */
    private static final List<Mark> MARKS = List.of(
            new Mark("efbbbf", "UTF-8"),
            new Mark("0000feff", "UTF-32BE"),
            new Mark("fffe0000", "UTF-32LE"),
            new Mark("feff", "UTF-16BE"),
            new Mark("fffe", "UTF-16LE"));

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
        text.complete(decode());
    }

    /** A failed body aborts its exchange, so there is no need to cancel. */
    private void refuse() {
        text.completeExceptionally(
                new IOException(Requests.describe(request) + " failed: the body is over the limit of " + limit
                        + " bytes. Stream it with send(...), or raise Http.builder().maxBodyBytes(...)."));
    }

    private String decode() {
        for (Mark mark : MARKS) {
            int skip = mark.bytes().length;
            if (size >= skip && Arrays.equals(bytes, 0, skip, mark.bytes(), 0, skip)) {
                return new String(bytes, skip, size - skip, mark.charset());
            }
        }
        return new String(bytes, 0, size, declaredCharset());
    }

    private Charset declaredCharset() {
        String type = head.headers().firstValue("Content-Type").orElse("");
        int parameters = type.indexOf(';');
        if (parameters >= 0 && !type.substring(parameters).equalsIgnoreCase(USUAL_PARAMETERS)) {
            for (Matcher parameter = PARAMETER.matcher(type); parameter.find(); ) {
                if (parameter.group(1).equalsIgnoreCase("charset")) {
                    String quoted = parameter.group(2);
                    return charsetOrUtf8(quoted != null ? quoted.strip() : parameter.group(3));
                }
            }
        }
        return StandardCharsets.UTF_8;
    }

    private static Charset charsetOrUtf8(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException unknownOrIllegal) {
            return StandardCharsets.UTF_8;
        }
    }
}
