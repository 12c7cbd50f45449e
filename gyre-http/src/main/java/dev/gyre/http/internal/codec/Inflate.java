package dev.gyre.http.internal.codec;

import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the coding named deflate. That should be zlib's format (RFC 1950), but some servers send the bare stream (RFC
 * 1951), so the first two bytes decide.
 */
final class Inflate implements Coding {
    private final String request;
    private final ByteBuffer start = ByteBuffer.allocate(2);
    private @Nullable Inflater inflater;

    /** The request is named in messages. */
    Inflate(String request) {
        this.request = request;
    }

    @Override
    public @Nullable ByteBuffer decode(ByteBuffer input) throws ZipException {
        if (inflater == null) {
            while (start.hasRemaining() && input.hasRemaining()) {
                start.put(input.get());
            }
            if (start.hasRemaining()) {
                return null;
            }
            inflater = new Inflater(/* nowrap= */ !isZlibHeader(start.flip().getChar(0)));
        }
        while (!inflater.finished()) {
            ByteBuffer output = inflate(inflater, start.hasRemaining() ? start : input);
            if (output.hasRemaining()) {
                return output;
            }
            if (!start.hasRemaining() && !input.hasRemaining()) {
                return null;
            }
        }
        skipPadding(input);
        return null;
    }

    @Override
    public void finish() throws ZipException {
        if (inflater == null ? start.position() > 0 : !inflater.finished()) {
            throw corrupt("it ends too early");
        }
    }

    @Override
    public void close() {
        if (inflater != null) {
            inflater.end();
        }
    }

    /** The method is 8, the window is at most 32 KiB, and the two bytes are a multiple of 31. */
    private static boolean isZlibHeader(int header) {
        return (header & 0x8f00) == 0x0800 && header % 31 == 0;
    }

    private ByteBuffer inflate(Inflater with, ByteBuffer input) throws ZipException {
        byte[] output = Coding.roomFor(input);
        with.setInput(input);
        int length;
        try {
            length = with.inflate(output);
        } catch (DataFormatException e) {
            throw corrupt("it is corrupt (" + e.getMessage() + ")");
        }
        if (with.needsDictionary()) {
            throw corrupt("it needs a preset dictionary");
        }
        return ByteBuffer.wrap(output, 0, length);
    }

    /** A bare stream has no checksum, so bytes left over may be the only sign that it never was one. */
    private void skipPadding(ByteBuffer input) throws ZipException {
        while (input.hasRemaining()) {
            byte next = input.get();
            if (next != 0 && next != '\r' && next != '\n') {
                throw corrupt("other data follows its end");
            }
        }
    }

    private ZipException corrupt(String why) {
        return new ZipException(request + " failed: the response is labelled deflate, but " + why + ".");
    }
}
