package dev.gyre.http.internal.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.UnsupportedEncodingException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a whole body as text, in the charset that the Encoding standard, HTML, XML or JSON gives it. */
public final class Text {
    /** How far into a document its declaration must be. */
    private static final int PRESCAN_BYTES = 1024;

    @SuppressWarnings("ArrayRecordComponent") // private constants, never compared
    private record Mark(byte[] bytes, Charset charset) {
        Mark(String hex, String charset) {
            this(HexFormat.of().parseHex(hex), Charset.forName(charset));
        }
    }

    /** UTF-32LE comes before UTF-16LE, whose mark starts its own. */
    private static final List<Mark> BYTE_ORDER_MARKS = List.of(
            new Mark("efbbbf", "UTF-8"),
            new Mark("0000feff", "UTF-32BE"),
            new Mark("fffe0000", "UTF-32LE"),
            new Mark("feff", "UTF-16BE"),
            new Mark("fffe", "UTF-16LE"));

    /** How an XML declaration starts in the encodings that do not extend ASCII. */
    private static final List<Mark> WIDE_DECLARATIONS = List.of(
            new Mark("3c003f00", "UTF-16LE"),
            new Mark("003c003f", "UTF-16BE"),
            new Mark("3c0000003f000000", "UTF-32LE"),
            new Mark("0000003c0000003f", "UTF-32BE"));

    private final byte[] bytes;
    private final int size;

    /** A label that was passed over because it names no charset. */
    private @Nullable String unknownLabel;

    private Text(byte[] bytes, int size) {
        this.bytes = bytes;
        this.size = size;
    }

    /**
     * Decodes the first {@code size} bytes. A sequence that is invalid in their charset becomes U+FFFD.
     *
     * @throws UnsupportedEncodingException if they name only an unknown charset, and are not UTF-8 either
     */
    public static String decode(byte[] bytes, int size, MediaType type) throws UnsupportedEncodingException {
        Text text = new Text(bytes, size);
        Mark mark = text.startOf(BYTE_ORDER_MARKS);
        if (mark != null) {
            return new String(bytes, mark.bytes().length, size - mark.bytes().length, mark.charset());
        }
        return new String(bytes, 0, size, text.charset(type));
    }

    private Charset charset(MediaType type) throws UnsupportedEncodingException {
        Charset labelled = lookUp(type.charset());
        if (labelled != null) {
            // JSON is UTF-8, whatever a server's default says. Its label counts only where that cannot be true.
            boolean overruled = !labelled.equals(UTF_8) && type.isJson() && couldBeUtf8();
            return overruled ? UTF_8 : labelledOrder(labelled, type);
        }
        boolean html = type.isHtml() || (type.essence().isEmpty() && startsWithTag());
        Charset declared = html || type.isXml() ? declared(html) : null;
        if (declared != null) {
            return declared;
        }
        if ((!html && unknownLabel == null) || couldBeUtf8()) {
            return UTF_8;
        }
        // A browser heeds a late declaration too, by starting again.
        Charset late = html ? inDocument(Markup.metaCharset(start(size), size, this::isKnown)) : null;
        if (late != null) {
            return late;
        }
        if (unknownLabel != null) {
            throw new UnsupportedEncodingException("the response has the charset \"" + unknownLabel
                    + "\", which this Java cannot decode. Take its bytes with send(...), and decode them yourself.");
        }
        return isMostlyUtf8() ? UTF_8 : Charsets.windows1252();
    }

    /** A browser means little-endian by utf-16, and RFC 2781 big-endian. The zeros of ASCII characters tell. */
    private Charset labelledOrder(Charset labelled, MediaType type) {
        if (!"utf-16".equalsIgnoreCase(type.charset())) {
            return labelled;
        }
        int lead = 0;
        for (int i = 0; i < Math.min(size, PRESCAN_BYTES); i++) {
            if (bytes[i] == 0) {
                lead += i % 2 == 0 ? 1 : -1;
            }
        }
        return lead > 0 ? UTF_16BE : labelled;
    }

    private @Nullable Charset declared(boolean html) {
        Mark wide = startOf(WIDE_DECLARATIONS);
        if (wide != null) {
            return wide.charset();
        }
        // A tag that starts in time may end later.
        String start = start(2 * PRESCAN_BYTES);
        Charset meta = html ? inDocument(Markup.metaCharset(start, PRESCAN_BYTES, this::isKnown)) : null;
        return meta != null ? meta : inDocument(Markup.xmlEncoding(start));
    }

    /** A declaration that could be read as ASCII is wrong if it says UTF-16. */
    private @Nullable Charset inDocument(@Nullable String label) {
        Charset charset = lookUp(label);
        if (charset == null) {
            return null;
        }
        if (charset.name().contains("UTF-")) {
            return UTF_8;
        }
        return charset.name().equals(Charsets.USER_DEFINED) ? Charsets.windows1252() : charset;
    }

    private boolean isKnown(String label) {
        return lookUp(label) != null;
    }

    private @Nullable Charset lookUp(@Nullable String label) {
        // Servers that ask file(1) say "binary" of whatever is not text.
        if (label == null || label.isBlank() || label.equalsIgnoreCase("binary")) {
            return null;
        }
        Charset charset = Charsets.forLabel(label);
        if (charset == null && unknownLabel == null) {
            unknownLabel = label;
        }
        return charset;
    }

    private @Nullable Mark startOf(List<Mark> marks) {
        for (Mark mark : marks) {
            int length = mark.bytes().length;
            if (size >= length && Arrays.equals(bytes, 0, length, mark.bytes(), 0, length)) {
                return mark;
            }
        }
        return null;
    }

    private String start(int most) {
        return new String(bytes, 0, Math.min(size, most), ISO_8859_1);
    }

    private boolean startsWithTag() {
        int at = 0;
        while (at < size && Character.isWhitespace(bytes[at] & 0x7f)) {
            at++;
        }
        return at < size && bytes[at] == '<';
    }

    /** UTF-16 and ISO-2022 can pass for UTF-8, but for their zeros and escapes. */
    private boolean couldBeUtf8() {
        boolean ascii = true;
        for (int i = 0; i < size; i++) {
            if (bytes[i] == 0 || bytes[i] == 0x1b) {
                return false;
            }
            ascii &= bytes[i] > 0;
        }
        return ascii || utf8Errors() == 0;
    }

    /** One bad byte, as where a summary was cut short, does not make a page of UTF-8 something else. */
    private boolean isMostlyUtf8() {
        int sequences = 0;
        for (int i = 1; i < size; i++) {
            if ((bytes[i - 1] & 0xc0) == 0xc0 && (bytes[i] & 0xc0) == 0x80) {
                sequences++;
            }
        }
        return sequences >= 2L * utf8Errors();
    }

    private int utf8Errors() {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer input = ByteBuffer.wrap(bytes, 0, size);
        CharBuffer discarded = CharBuffer.allocate(1024);
        int errors = 0;
        while (input.hasRemaining()) {
            CoderResult result = decoder.decode(input, discarded.clear(), /* endOfInput= */ true);
            if (result.isError()) {
                errors++;
                input.position(input.position() + result.length());
            }
        }
        return errors;
    }
}
