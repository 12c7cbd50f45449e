package dev.gyre.http.internal.url;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** Percent-encoding. */
final class Percent {
    /** What a {@link java.net.URI} allows in every part, besides letters and digits. */
    private static final String PUNCTUATION = "-._~!$&'()*+,;=:";

    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private Percent() {}

    /** Encodes as UTF-8 what a URI forbids, a stray {@code %} included, and leaves what is encoded already. */
    static String encode(String part, String alsoAllowed) {
        StringBuilder encoded = new StringBuilder(part.length());
        for (int i = 0; i < part.length(); ) {
            int c = part.codePointAt(i);
            if ((c < 0x80 && Character.isLetterOrDigit(c))
                    || PUNCTUATION.indexOf(c) >= 0
                    || alsoAllowed.indexOf(c) >= 0
                    || isEscape(part, i)) {
                encoded.append((char) c);
            } else {
                for (byte octet : utf8(c)) {
                    append(encoded, octet);
                }
            }
            i += Character.charCount(c);
        }
        return encoded.toString();
    }

    /** Returns the bytes that the text stands for. A stray {@code %} stands for itself. */
    static byte[] decode(String part) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (int i = 0; i < part.length(); ) {
            if (isEscape(part, i)) {
                bytes.write(HexFormat.fromHexDigits(part, i + 1, i + 3));
                i += 3;
            } else {
                int c = part.codePointAt(i);
                bytes.writeBytes(utf8(c));
                i += Character.charCount(c);
            }
        }
        return bytes.toByteArray();
    }

    static void append(StringBuilder encoded, byte octet) {
        encoded.append('%').append(HEX.toHexDigits(octet));
    }

    private static boolean isEscape(String part, int at) {
        return part.charAt(at) == '%'
                && at + 2 < part.length()
                && HexFormat.isHexDigit(part.charAt(at + 1))
                && HexFormat.isHexDigit(part.charAt(at + 2));
    }

    private static byte[] utf8(int codePoint) {
        boolean halfAPair = Character.getType(codePoint) == Character.SURROGATE;
        return Character.toString(halfAPair ? 0xfffd : codePoint).getBytes(UTF_8);
    }
}
