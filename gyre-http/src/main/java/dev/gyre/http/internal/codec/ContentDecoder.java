package dev.gyre.http.internal.codec;

import java.io.IOException;
import java.net.http.HttpHeaders;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Undoes all the codings in a response's {@code Content-Encoding}. The input may be cut anywhere. No more is decoded
 * than is asked for, so memory stays bounded however far the body expands. Not thread-safe.
 *
 * <p>For each piece of the body, call {@link #decode} until it returns null. After the last, call {@link #finish}.
 * However it ends, call {@link #close}.
 */
public final class ContentDecoder implements AutoCloseable {
    /** The most bytes that one call of {@link #decode} returns. */
    public static final int MOST_OUTPUT = 32 << 10;

    private static final int MOST_CODINGS = 8;

    /** Nested codings can hide terabytes of padding in a small piece, and a call must come back to be cancelled. */
    private static final int MOST_WITHOUT_OUTPUT = 1 << 20;

    /** Besides the standard's word, what misconfigured servers say of a body that is not compressed. */
    private static final Set<String> NO_CODING = Set.of("", "identity", "none", "binary", "7bit", "8bit");

    private static final class Layer {
        final Coding coding;
        ByteBuffer input = ByteBuffer.allocate(0);
        long produced;

        Layer(Coding coding) {
            this.coding = coding;
        }
    }

    private final String request;
    private final long limit;

    /** The outermost, which was applied last, comes first. */
    private final List<Layer> layers = new ArrayList<>(1);

    private long sinceOutput;

    private ContentDecoder(List<String> codings, String request, long limit) {
        this.request = request;
        this.limit = limit;
        if (codings.size() > MOST_CODINGS) {
            layers.add(new Layer(new Refusal(request + " failed: the response has " + codings.size()
                    + " content codings, one inside another. At most " + MOST_CODINGS + " are decoded.")));
            return;
        }
        for (String name : codings) {
            layers.add(0, new Layer(coding(name)));
        }
    }

    /** Returns a decoder with no limit on size, or null if there is no coding. The request is named in messages. */
    public static @Nullable ContentDecoder of(HttpHeaders headers, String request) {
        return of(headers, request, Long.MAX_VALUE);
    }

    /** Returns a decoder that fails once any of its layers is over the limit, or null if there is no coding. */
    public static @Nullable ContentDecoder of(HttpHeaders headers, String request, long limit) {
        List<String> codings = new ArrayList<>();
        for (String value : headers.allValues("Content-Encoding")) {
            for (String item : value.split(",", -1)) {
                String name = item.strip().toLowerCase(Locale.ROOT);
                if (!NO_CODING.contains(name) && !Charsets.isStandardLabel(name)) {
                    codings.add(name);
                }
            }
        }
        return codings.isEmpty() ? null : new ContentDecoder(codings, request, limit);
    }

    /** Returns the failure of a body that is larger than {@code get} accepts. */
    public static IOException overLimit(String request, long limit) {
        return new IOException(request + " failed: the body is over the limit of " + limit
                + " bytes. Stream it with send(...), or raise Http.builder().maxBodyBytes(...).");
    }

    /**
     * Returns from one to {@link #MOST_OUTPUT} decoded bytes, which are the caller's to keep; or null if the input is
     * used up and nothing more can be had without more. It moves the input's position past what it has read.
     *
     * @throws IOException if a coding is unknown, the data is corrupt or the limit is passed
     */
    public @Nullable ByteBuffer decode(ByteBuffer input) throws IOException {
        layers.get(0).input = input;
        int innermost = layers.size() - 1;
        for (int depth = innermost; depth >= 0; ) {
            Layer layer = layers.get(depth);
            ByteBuffer output = layer.coding.decode(layer.input);
            if (output == null) {
                depth--;
                continue;
            }
            layer.produced += output.remaining();
            if (layer.produced - (depth == innermost ? 0 : framingAllowance()) > limit) {
                throw overLimit(request, limit);
            }
            if (depth == innermost) {
                sinceOutput = 0;
                return output;
            }
            sinceOutput += output.remaining();
            if (sinceOutput > MOST_WITHOUT_OUTPUT) {
                throw new ZipException(request + " failed: the response's nested codings hold over "
                        + MOST_WITHOUT_OUTPUT + " bytes in a row that decode to nothing.");
            }
            layers.get(++depth).input = output;
        }
        return null;
    }

    /** Checks that the body was whole. No input at all is an empty body, whatever its coding. */
    public void finish() throws IOException {
        for (Layer layer : layers) {
            layer.coding.finish();
        }
    }

    /** Frees native memory. It may be called again. */
    @Override
    public void close() {
        layers.forEach(layer -> layer.coding.close());
    }

    /** A body of just the limit that does not compress is a little larger while still wrapped. */
    private long framingAllowance() {
        return 256 + limit / 256;
    }

    private Coding coding(String name) {
        return switch (name) {
            case "gzip", "x-gzip" -> new Gunzip(request);
            case "deflate" -> new Inflate(request);
            default ->
                new Refusal(request + " failed: the response has the Content-Encoding \"" + name
                        + "\", and only gzip and deflate can be decoded. Take its bytes with send(...), and decode"
                        + " them yourself.");
        };
    }

    /** Fails at the first byte, since an empty body needs no decoding. */
    private record Refusal(String message) implements Coding {
        @Override
        public @Nullable ByteBuffer decode(ByteBuffer input) throws IOException {
            if (input.hasRemaining()) {
                throw new IOException(message);
            }
            return null;
        }

        @Override
        public void finish() {}

        @Override
        public void close() {}
    }
}
