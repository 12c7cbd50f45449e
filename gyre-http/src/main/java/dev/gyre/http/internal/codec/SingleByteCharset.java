package dev.gyre.http.internal.codec;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** A charset that extends ASCII by a table, for where Java's tables differ from the web's. It only decodes. */
final class SingleByteCharset extends Charset {
    private final char[] characters = new char[256];

    SingleByteCharset(String name, IntUnaryOperator aboveAscii) {
        super(name, new String[0]);
        for (int octet = 0; octet < characters.length; octet++) {
            characters[octet] = (char) (octet < 0x80 ? octet : aboveAscii.applyAsInt(octet));
        }
    }

    /** Returns Java's charset with these changes, and with control characters in its gaps below 0xA0. */
    static Charset amending(String name, Map<Integer, Character> changes) {
        Charset base = Charset.forName(name);
        return new SingleByteCharset(name, octet -> {
            char character = changes.getOrDefault(octet, new String(new byte[] {(byte) octet}, base).charAt(0));
            return character == '\ufffd' && octet < 0xa0 ? octet : character;
        });
    }

    @Override
    public CharsetDecoder newDecoder() {
        return new CharsetDecoder(this, 1, 1) {
            @Override
            protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
                while (in.hasRemaining() && out.hasRemaining()) {
                    out.put(characters[in.get() & 0xff]);
                }
                return in.hasRemaining() ? CoderResult.OVERFLOW : CoderResult.UNDERFLOW;
            }
        };
    }

    @Override
    public boolean contains(Charset other) {
        return equals(other);
    }

    @Override
    public boolean canEncode() {
        return false;
    }

    @Override
    public CharsetEncoder newEncoder() {
        throw new UnsupportedOperationException(name() + " is only for decoding here.");
    }
}
