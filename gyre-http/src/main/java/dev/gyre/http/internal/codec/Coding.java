package dev.gyre.http.internal.codec;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Undoes one content coding, from input that is cut anywhere, a bounded amount at a time. Not thread-safe. */
interface Coding {
    /** Returns some decoded bytes, or null if all of the input is used up and nothing more can be had without more. */
    @Nullable
    ByteBuffer decode(ByteBuffer input) throws IOException;

    /** Checks that the input ended where it may. No input at all is an empty body. */
    void finish() throws IOException;

    /** Frees native memory. */
    void close();

    /** Returns room for what the input may inflate to. With no input left, an inflater may still hold output. */
    static byte[] roomFor(ByteBuffer input) {
        return new byte[(int) Math.min(ContentDecoder.MOST_OUTPUT, 1024 + 8L * input.remaining())];
    }
}
