package dev.gyre.http.internal.lines;

import static dev.gyre.http.internal.lines.Replies.everyCut;
import static dev.gyre.http.internal.lines.Replies.lines;
import static dev.gyre.http.support.HandTransport.deflate;
import static dev.gyre.http.support.HandTransport.gzip;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import java.io.UnsupportedEncodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinesTest {
    @Test
    void randomBytesGiveTheLinesThatTheJdkFindsWhereverTheyAreCut() throws Exception {
        byte[] alphabet = "\r\n\r\na é€😀".getBytes(UTF_8);
        Async.run(() -> {
            for (int seed = 0; seed < 100; seed++) {
                Random random = new Random(seed);
                byte[] body = new byte[random.nextInt(20)];
                for (int i = 0; i < body.length; i++) {
                    body[i] = alphabet[random.nextInt(alphabet.length)];
                }
                for (List<byte[]> pieces : everyCut(body)) {
                    assertThat(lines(pieces))
                            .as("seed %d", seed)
                            .isEqualTo(new String(body, UTF_8).lines().toList());
                }
            }
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            text/plain                          | UTF-8        | false | é€😀
            text/plain; charset=latin1          | windows-1252 | false | é€
            text/plain; charset=shift_jis       | windows-31j  | false | 日本語
            text/plain; charset=iso-2022-jp     | ISO-2022-JP  | false | 日本語
            text/plain; charset=utf-16          | UTF-16LE     | false | é😀
            text/plain; charset=utf-16          | UTF-16BE     | false | é😀
            text/plain; charset=latin1          | UTF-8        | true  | é€
            text/plain                          | UTF-16LE     | true  | é😀
            text/plain                          | UTF-16BE     | true  | é😀
            text/plain                          | UTF-32LE     | true  | é😀
            text/plain; charset=unheard-of      | UTF-8        | false | é€
            application/x-ndjson;charset=latin1 | UTF-8        | false | é€
            application/x-ndjson;charset=latin1 | ISO-8859-1   | false | é
            application/json;charset=utf-16le   | UTF-16LE     | false | é
            """)
    void theCharsetIsThatOfTheMarkOrTheLabel(String type, Charset charset, boolean marked, String word)
            throws Exception {
        byte[] body = ((marked ? "\ufeff" : "") + "a" + word + "\r\n" + word).getBytes(charset);

        Async.run(() -> {
            for (List<byte[]> pieces : everyCut(body)) {
                assertThat(lines(pieces, "Content-Type", type)).containsExactly("a" + word, word);
            }
        });
    }

    @Test
    void anUnknownCharsetThatIsNotUtf8IsNamed() {
        List<byte[]> body = List.of("café\n".getBytes(ISO_8859_1));

        assertThatThrownBy(() -> Async.run(() -> lines(body, "Content-Type", "text/plain; charset=unheard-of")))
                .isInstanceOf(UnsupportedEncodingException.class)
                .hasMessageContaining("unheard-of");
    }

    @Test
    void aPieceMayBeLargerThanTheDecodersRoom() throws Exception {
        String line = "é€😀".repeat(5000);

        assertThat(Async.run(() -> lines(List.of((line + "\n" + line).getBytes(UTF_8)))))
                .containsExactly(line, line);
    }

    @Test
    void compressionIsUndoneWhereverItIsCut() throws Exception {
        byte[] text = "one\ntwo".getBytes(UTF_8);
        List<String> codings = List.of("gzip", "deflate", "deflate, gzip");
        List<byte[]> bodies = List.of(gzip(text), deflate(text, false), gzip(deflate(text, true)));

        Async.run(() -> {
            for (int i = 0; i < codings.size(); i++) {
                for (List<byte[]> pieces : everyCut(bodies.get(i))) {
                    assertThat(lines(pieces, "Content-Encoding", codings.get(i)))
                            .containsExactly("one", "two");
                }
            }
        });
    }

    @Test
    void compressedBytesNeverPassForLines() throws Exception {
        byte[] packed = deflate("one\ntwo".getBytes(UTF_8), false);

        assertThatThrownBy(() -> Async.run(() -> lines(List.of(packed), "Content-Encoding", "br")))
                .hasMessageContaining("\"br\"");
        assertThatThrownBy(() ->
                        Async.run(() -> lines(List.of(Arrays.copyOf(packed, 8)), "Content-Encoding", "deflate")))
                .isInstanceOf(ZipException.class);
    }
}
