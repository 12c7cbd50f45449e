package dev.gyre.http.internal.lines;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.http.internal.codec.Charsets;
import dev.gyre.http.internal.codec.MediaType;
import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.CodingErrorAction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decodes bytes that are cut anywhere, and holds back only a character that is not yet whole. A byte-order mark is
 * dropped, and what is invalid becomes U+FFFD.
 */
final class TextDecoder {
    private static final int ROOM = 2048;

    /** UTF-32LE comes before UTF-16LE, whose mark starts its own. */
    private static final List<Charset> UNICODE =
            List.of(UTF_8, Charset.forName("UTF-32BE"), Charset.forName("UTF-32LE"), UTF_16BE, UTF_16LE);

    /** What takes the text. The buffer is used again afterwards. */
    interface Receiver {
        void text(CharBuffer text) throws IOException;
    }

    private final String request;
    private final MediaType type;
    private final List<Charset> markable;
    private final Receiver receiver;

    private final ByteBuffer input = ByteBuffer.allocate(ROOM);
    private final CharBuffer output = CharBuffer.allocate(ROOM);

    /** Null until enough has come to tell whether there is a mark. */
    private @Nullable CharsetDecoder decoder;

    /** Set while a label is in doubt. Bytes that are not UTF-8 then prove it right. */
    private @Nullable String doubtedLabel;

    private TextDecoder(String request, MediaType type, List<Charset> markable, Receiver receiver) {
        this.request = request;
        this.type = type;
        this.markable = markable;
        this.receiver = receiver;
    }

    /** Goes by the mark, failing that by the label, and failing that reads UTF-8. */
    static TextDecoder of(String request, MediaType type, Receiver receiver) {
        return new TextDecoder(request, type, UNICODE, receiver);
    }

    /** Reads UTF-8, whatever is declared. */
    static TextDecoder ofUtf8(String request, Receiver receiver) {
        return new TextDecoder(request, new MediaType("", null), List.of(UTF_8), receiver);
    }

    void add(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            int length = Math.min(bytes.remaining(), input.remaining());
            input.put(bytes.slice(bytes.position(), length));
            bytes.position(bytes.position() + length);
            decode(/* atEnd= */ false);
        }
    }

    void finish() throws IOException {
        decode(/* atEnd= */ true);
    }

    private void decode(boolean atEnd) throws IOException {
        input.flip();
        if (decoder == null) {
            decoder = firstDecoder(atEnd);
        }
        for (CharsetDecoder current = decoder; current != null; current = decoder) {
            CoderResult result = current.decode(input, output, atEnd);
            receiver.text(output.flip());
            output.clear();
            if (result.isUnderflow()) {
                break;
            }
            if (result.isError()) {
                decoder = lenient(believeLabel());
            }
        }
        input.compact();
    }

    /** Gives null if only more bytes can tell. */
    private @Nullable CharsetDecoder firstDecoder(boolean atEnd) {
        for (Charset charset : markable) {
            ByteBuffer mark = charset.encode("\ufeff");
            int differsAt = input.mismatch(mark);
            if (differsAt < 0 || differsAt == mark.remaining()) {
                input.position(mark.remaining());
                return lenient(charset);
            }
            if (differsAt == input.remaining() && !atEnd) {
                return null;
            }
        }
        String label = type.charset();
        Charset labelled = label == null || label.equalsIgnoreCase("binary") ? UTF_8 : Charsets.forLabel(label);
        // As in get: JSON is UTF-8 whatever a server's default says, and so is text with an unknown label, if it can
        // be.
        if (labelled == null || (type.isJson() && !labelled.equals(UTF_8) && extendsAscii(labelled))) {
            doubtedLabel = label;
            return UTF_8.newDecoder();
        }
        if (!"utf-16".equalsIgnoreCase(label)) {
            return lenient(labelled);
        }
        // A browser means little-endian by that, and RFC 2781 big-endian. The zero of an ASCII character tells.
        return lenient(input.hasRemaining() && input.get(0) == 0 ? UTF_16BE : labelled);
    }

    private Charset believeLabel() throws UnsupportedEncodingException {
        Charset labelled = doubtedLabel == null ? null : Charsets.forLabel(doubtedLabel);
        if (labelled == null) {
            throw new UnsupportedEncodingException(request + " failed: the response has the charset \"" + doubtedLabel
                    + "\", which this Java cannot decode. Take its bytes with send(...), and decode them yourself.");
        }
        return labelled;
    }

    private static boolean extendsAscii(Charset charset) {
        String sample = "{\u001b(B}";
        return new String(sample.getBytes(UTF_8), charset).equals(sample);
    }

    private static CharsetDecoder lenient(Charset charset) {
        return charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE);
    }
}
