package dev.gyre.http.internal.codec;

import static dev.gyre.http.support.HandTransport.deflate;
import static dev.gyre.http.support.HandTransport.gzip;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpHeaders;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.Deflater;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentDecoderTest {
    private static final byte[] TEXT = "to be, or not to be, or not to be".getBytes(UTF_8);

    private static ContentDecoder decoder(long limit, String... values) {
        HttpHeaders headers = HttpHeaders.of(Map.of("Content-Encoding", List.of(values)), (name, value) -> true);
        return ContentDecoder.of(headers, "GET /", limit);
    }

    private static ContentDecoder decoder(String... values) {
        return decoder(Long.MAX_VALUE, values);
    }

    /** Feeds the bytes before the cut in one piece, and the rest in pieces of {@code size}. */
    private static byte[] decode(ContentDecoder decoder, byte[] input, int cut, int size) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try (decoder) {
            for (int from = 0, to = cut; from < input.length; from = to, to = Math.min(to + size, input.length)) {
                ByteBuffer piece = ByteBuffer.wrap(input, from, to - from).asReadOnlyBuffer();
                for (ByteBuffer out = decoder.decode(piece); out != null; out = decoder.decode(piece)) {
                    assertThat(out.remaining()).isBetween(1, ContentDecoder.MOST_OUTPUT);
                    all.write(out.array(), out.arrayOffset() + out.position(), out.remaining());
                }
                assertThat(piece.hasRemaining()).isFalse();
            }
            decoder.finish();
        }
        return all.toByteArray();
    }

    private static byte[] decode(ContentDecoder decoder, byte[] input) throws IOException {
        return decode(decoder, input, input.length, 1);
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Packed(byte[] content, byte[] bytes, String[] headers) {}

    private static Packed packAtRandom(Random random, int sizeBits) throws IOException {
        byte[] content = new byte[random.nextInt(1 << random.nextInt(sizeBits))];
        int alphabet = 1 << random.nextInt(9);
        for (int i = 0; i < content.length; i++) {
            content[i] = (byte) random.nextInt(alphabet);
        }
        byte[] bytes = content;
        List<String> names = new ArrayList<>();
        for (int layers = 1 + random.nextInt(3); layers > 0; layers--) {
            int kind = random.nextInt(4);
            bytes = kind < 2 ? gzip(bytes) : deflate(bytes, /* bare= */ kind == 2);
            names.add(List.of("gzip", "X-GZIP", "deflate", "identity ,Deflate").get(kind));
        }
        List<String> headers = random.nextBoolean() ? names : List.of(String.join(", ", names));
        return new Packed(content, bytes, headers.toArray(String[]::new));
    }

    @Test
    void nestedCodingsComeBackWhereverTheyAreCut() throws Exception {
        Random random = new Random(1);
        for (int round = 0; round < 40; round++) {
            Packed packed = packAtRandom(random, 9);
            for (int cut = 0; cut <= packed.bytes.length; cut++) {
                assertThat(decode(decoder(packed.headers), packed.bytes, cut, cut == 0 ? 1 : 1000))
                        .as("round %d, cut %d", round, cut)
                        .isEqualTo(packed.content);
            }
        }
    }

    @Test
    void aBodyOfExactlyTheLimitIsTakenAndNoByteMore() throws Exception {
        Random random = new Random(2);
        for (int round = 0; round < 60; round++) {
            Packed packed = packAtRandom(random, 19);
            int limit = packed.content.length;

            assertThat(decode(decoder(limit, packed.headers), packed.bytes, 0, 1 << (6 + random.nextInt(12))))
                    .isEqualTo(packed.content);
            if (limit > 0) {
                assertThatThrownBy(() -> decode(decoder(limit - 1, packed.headers), packed.bytes))
                        .hasMessageContaining("maxBodyBytes");
            }
        }
    }

    @Test
    void aBodyThatIsCutShortFails() throws Exception {
        Random random = new Random(3);
        for (int round = 0; round < 20; round++) {
            Packed packed = packAtRandom(random, 7);
            for (int length = 1; length < packed.bytes.length; length++) {
                byte[] cut = Arrays.copyOf(packed.bytes, length);

                assertThatThrownBy(() -> decode(decoder(packed.headers), cut)).hasMessageContaining("ends too early");
            }
        }
    }

    @Test
    void anInnerLayerThatIsCutShortFails() throws Exception {
        byte[] packed = gzip(Arrays.copyOf(deflate(TEXT, false), 12));

        assertThatThrownBy(() -> decode(decoder("deflate, gzip"), packed)).hasMessageContaining("deflate, but it ends");
    }

    @Test
    void noFlippedBitOfZlibGivesWrongText() throws Exception {
        for (int bit = 0; bit < 8 * deflate(TEXT, false).length; bit++) {
            byte[] damaged = deflate(TEXT, false);
            damaged[bit / 8] ^= (byte) (1 << bit % 8);
            Object outcome;
            try {
                outcome = new String(decode(decoder("deflate"), damaged), UTF_8);
            } catch (ZipException e) {
                outcome = "refused";
            }

            assertThat(outcome).as("bit %d", bit).isIn("refused", new String(TEXT, UTF_8));
        }
    }

    @Test
    void deflateMayBePaddedButNotFollowedByData() throws Exception {
        byte[] packed = deflate(TEXT, true);
        byte[] longer = Arrays.copyOf(packed, packed.length + 2);
        assertThat(decode(decoder("deflate"), longer)).isEqualTo(TEXT);

        longer[packed.length + 1] = 'x';
        assertThatThrownBy(() -> decode(decoder("deflate"), longer)).hasMessageContaining("other data follows");
    }

    @Test
    void aPresetDictionaryIsRefused() {
        Deflater deflater = new Deflater();
        deflater.setDictionary(TEXT);
        deflater.setInput(TEXT);
        deflater.finish();
        byte[] packed = new byte[100];
        deflater.deflate(packed);
        deflater.end();

        assertThatThrownBy(() -> decode(decoder("deflate"), packed)).hasMessageContaining("dictionary");
    }

    @Test
    void aBombIsInflatedOnlyAsFarAsAsked() throws Exception {
        ByteBuffer bomb = ByteBuffer.wrap(gzip(deflate(new byte[4 << 20], false)));

        try (ContentDecoder decoder = decoder("deflate, gzip")) {
            assertThat(decoder.decode(bomb).remaining()).isLessThanOrEqualTo(ContentDecoder.MOST_OUTPUT);
        }
    }

    @Test
    void paddingHiddenInAnOuterLayerCounts() throws Exception {
        byte[] packed = gzip(Arrays.copyOf(gzip(TEXT), 2 << 20));

        assertThatThrownBy(() -> decode(decoder(1000, "gzip, gzip"), packed)).hasMessageContaining("maxBodyBytes");
        assertThatThrownBy(() -> decode(decoder("gzip, gzip"), packed)).hasMessageContaining("decode to nothing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"br", "gzip, br", "br, gzip"})
    void anUnknownCodingIsNamedUnlessTheBodyIsEmpty(String codings) throws Exception {
        assertThatThrownBy(() -> decode(decoder(codings), gzip(TEXT)))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("\"br\"");
        assertThat(decode(decoder(codings), new byte[0])).isEmpty();
    }

    @Test
    void tooManyCodingsAreRefused() {
        String[] many = Collections.nCopies(1000, "gzip").toArray(String[]::new);

        assertThatThrownBy(() -> decode(decoder(many), gzip(TEXT))).hasMessageContaining("1000 content codings");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "identity", "Identity, ,identity", "none", "UTF-8"})
    void whatIsNoCodingNeedsNoDecoder(String value) {
        assertThat(decoder(value)).isNull();
    }
}
