package dev.gyre.http.internal.codec;

import static dev.gyre.http.support.HandTransport.gzip;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GunzipTest {
    private static final byte[] TEXT = "to be, or not to be".getBytes(UTF_8);

    /** Feeds the input in pieces of random sizes up to {@code most}. */
    private static byte[] decode(byte[] input, int most) throws ZipException {
        Random random = new Random(most);
        Gunzip gunzip = new Gunzip("GET /");
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (int from = 0, size; from < input.length; from += size) {
            size = Math.min(1 + random.nextInt(most), input.length - from);
            ByteBuffer piece = ByteBuffer.wrap(input, from, size).asReadOnlyBuffer();
            for (ByteBuffer out = gunzip.decode(piece); out != null; out = gunzip.decode(piece)) {
                all.write(out.array(), out.arrayOffset() + out.position(), out.remaining());
            }
        }
        gunzip.finish();
        return all.toByteArray();
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    @Test
    void whateverIsPackedComesBackHoweverItIsCut() throws Exception {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            byte[] content = new byte[random.nextInt(1 << random.nextInt(18))];
            int alphabet = 1 << random.nextInt(9);
            for (int i = 0; i < content.length; i++) {
                content[i] = (byte) random.nextInt(alphabet);
            }

            assertThat(decode(gzip(content), 1 << random.nextInt(16)))
                    .as("round %d", round)
                    .isEqualTo(content);
        }
    }

    @Test
    void everyMixOfOptionalHeaderFieldsIsSkipped() throws Exception {
        byte[] packed = gzip(TEXT);
        byte[] none = {};
        for (int flags = 0; flags < 32; flags++) {
            for (byte[] extra : List.of(new byte[] {0, 0}, join(new byte[] {4, 1}, new byte[260]))) {
                packed[3] = (byte) flags;
                byte[] input = join(
                        Arrays.copyOf(packed, 10),
                        (flags & 4) != 0 ? extra : none,
                        (flags & 8) != 0 ? "a file name.txt\0".getBytes(UTF_8) : none,
                        (flags & 16) != 0 ? new byte[1] : none,
                        (flags & 2) != 0 ? new byte[2] : none,
                        Arrays.copyOfRange(packed, 10, packed.length));

                assertThat(decode(input, 3)).as("flags %d", flags).isEqualTo(TEXT);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 20})
    void membersAreJoinedAndPaddingIsIgnored(int padding) throws Exception {
        byte[] input = join(gzip(TEXT), gzip(new byte[0]), gzip(TEXT), new byte[padding]);

        assertThat(decode(input, 1)).isEqualTo(join(TEXT, TEXT));
        assertThat(decode(input, 1000)).isEqualTo(join(TEXT, TEXT));
    }

    @Test
    void aCutAnywhereIsFound() throws Exception {
        byte[] packed = gzip(TEXT);
        for (int length = 1; length < packed.length; length++) {
            byte[] cut = Arrays.copyOf(packed, length);

            assertThatThrownBy(() -> decode(cut, 4), "cut at %d", length).hasMessageContaining("ends too early");
        }
    }

    @Test
    void noFlippedBitGivesWrongText() throws Exception {
        for (int bit = 0; bit < 8 * gzip(TEXT).length; bit++) {
            byte[] damaged = gzip(TEXT);
            damaged[bit / 8] ^= (byte) (1 << bit % 8);
            Object outcome;
            try {
                outcome = new String(decode(damaged, 7), UTF_8);
            } catch (ZipException e) {
                outcome = "refused";
            }

            assertThat(outcome).as("bit %d", bit).isIn("refused", new String(TEXT, UTF_8));
        }
    }
}
