package dev.gyre.http.internal.codec;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Decodes gzip (RFC 1952). The JDK's own decoder needs a stream that blocks. */
final class Gunzip implements Coding {
    private static final int MAGIC = 0x8b1f;
    private static final int DEFLATE = 8;
    private static final int RESERVED_FLAGS = 0xe0;

    /** The parts of a member, in order. */
    private enum Part {
        MAGIC(2, 0),
        METHOD_AND_FLAGS(8, 0),
        EXTRA_LENGTH(2, 4),
        EXTRA(0, 4),
        NAME(0, 8),
        COMMENT(0, 16),
        HEADER_CHECK(2, 2),
        DATA(0, 0),
        TRAILER(8, 0),
        /** Bytes after the last member. Some servers pad, and browsers accept it. */
        PADDING(0, 0);

        /** How many bytes it has, if that is fixed. */
        final int size;
        /** The header flag that says it is there, if it is optional. */
        final int flag;

        Part(int size, int flag) {
            this.size = size;
            this.flag = flag;
        }
    }

    private static final Part[] PARTS = Part.values();

    private final String request;
    private final Inflater inflater = new Inflater(/* nowrap= */ true);
    private final CRC32 checksum = new CRC32();

    private Part part = Part.MAGIC;
    private int flags;
    private int extraLength;
    private boolean hasWholeMember;

    // The bytes read of the current part: how many, and the first eight as a little-endian number.
    private int count;
    private long value;

    /** The request is named in messages. */
    Gunzip(String request) {
        this.request = request;
    }

    @Override
    public @Nullable ByteBuffer decode(ByteBuffer input) throws ZipException {
        while (true) {
            if (part == Part.DATA) {
                ByteBuffer output = inflate(input);
                if (output.hasRemaining()) {
                    return output;
                }
            } else if (part == Part.PADDING) {
                input.position(input.limit());
            } else if (input.hasRemaining()) {
                accept(input.get() & 0xff);
                continue;
            }
            if (!input.hasRemaining()) {
                return null;
            }
        }
    }

    @Override
    public void finish() throws ZipException {
        boolean betweenMembers = part == Part.MAGIC && (count == 0 || (hasWholeMember && value != (MAGIC & 0xff)));
        if (!betweenMembers && part != Part.PADDING) {
            throw corrupt("it ends too early");
        }
    }

    @Override
    public void close() {
        inflater.end();
    }

    private ByteBuffer inflate(ByteBuffer input) throws ZipException {
        byte[] output = Coding.roomFor(input);
        inflater.setInput(input);
        int length;
        try {
            length = inflater.inflate(output);
        } catch (DataFormatException e) {
            throw corrupt(String.valueOf(e.getMessage()));
        }
        checksum.update(output, 0, length);
        if (inflater.finished()) {
            enter(Part.TRAILER);
        }
        return ByteBuffer.wrap(output, 0, length);
    }

    private void accept(int octet) throws ZipException {
        if (count < Long.BYTES) {
            value |= (long) octet << (Byte.SIZE * count);
        }
        count = Math.min(count + 1, 1 << 16);
        boolean complete = switch (part) {
            case NAME, COMMENT -> octet == 0;
            case EXTRA -> count == extraLength;
            default -> count == part.size;
        };
        if (complete) {
            enter(afterPart());
        }
    }

    @SuppressWarnings("EnumOrdinal") // the parts are declared in the order in which they come
    private Part afterPart() throws ZipException {
        switch (part) {
            case MAGIC -> {
                if (value != MAGIC) {
                    if (hasWholeMember) {
                        return Part.PADDING;
                    }
                    throw corrupt("it does not start as gzip does");
                }
            }
            case METHOD_AND_FLAGS -> {
                flags = (int) (value >>> Byte.SIZE) & 0xff;
                if ((value & 0xff) != DEFLATE || (flags & RESERVED_FLAGS) != 0) {
                    throw corrupt("its header names an unknown method or flag");
                }
            }
            case EXTRA_LENGTH -> extraLength = (int) value;
            case TRAILER -> {
                if (value != (inflater.getBytesWritten() << Integer.SIZE | checksum.getValue())) {
                    throw corrupt("its checksum or length is wrong");
                }
                hasWholeMember = true;
                inflater.reset();
                checksum.reset();
                return Part.MAGIC;
            }
            default -> {}
        }
        Part next = part;
        do {
            next = PARTS[next.ordinal() + 1];
        } while ((flags & next.flag) != next.flag || (next == Part.EXTRA && extraLength == 0));
        return next;
    }

    private void enter(Part next) {
        part = next;
        count = 0;
        value = 0;
    }

    private ZipException corrupt(String why) {
        return new ZipException(request + " failed: the response is labelled gzip, but " + why + ".");
    }
}
