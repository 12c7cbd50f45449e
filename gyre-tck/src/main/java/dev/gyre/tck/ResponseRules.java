package dev.gyre.tck;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Statuses, headers and bodies, sound and broken. */
abstract class ResponseRules extends TransportFixture {
    private static final String GZIP = "Content-Encoding: gzip";
    private static final String CHUNKED = "Transfer-Encoding: chunked";

    @ParameterizedTest
    @ValueSource(ints = {200, 300, 401, 404, 407, 408, 421, 500, 503, 599})
    void anyStatusFulfilsAfterOneRequest(int status) throws Exception {
        String url = server.on("/", wire -> wire.reply(status, "why", "Retry-After: 0"));

        HttpResponse<String> response = get(url);

        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.body()).isEqualTo("why");
        assertThat(server.requests()).hasSize(1);
    }

    @Test
    void repeatedHeadersKeepTheirOrderWhateverTheirCase() throws Exception {
        String url = server.on("/", wire -> wire.reply(200, "", "Set-Cookie: b=1", "X-Other: x", "set-cookie: a=2"));

        assertThat(get(url).headers().allValues("SET-COOKIE")).containsExactly("b=1", "a=2");
    }

    @Test
    void headerNamesAreInLowerCase() throws Exception {
        String url = server.on("/", wire -> wire.reply(200, "", "X-Mixed-Case: Kept"));

        assertThat(get(url).headers().map().toString()).contains("x-mixed-case=[Kept]");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMappingHandlerMayReadTheStreamThatItMaps(boolean wrapped) throws Exception {
        byte[] content = noise(300_000);
        String url = server.on("/", wire -> wire.reply(200, content));
        HttpResponse.BodyHandler<byte[]> readsAll =
                head -> BodySubscribers.mapping(BodySubscribers.ofInputStream(), stream -> {
                    try (stream) {
                        return stream.readAllBytes();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                });

        assertThat(Async.run(() -> http.send(
                                        request(url).build(),
                                        wrapped ? BodyHandlers.buffering(readsAll, 1000) : readsAll)
                                .await())
                        .body())
                .isEqualTo(content);
    }

    @ParameterizedTest
    @ValueSource(ints = {102, 103})
    void anInterimResponseIsSkipped(int status) throws Exception {
        String url = server.on("/", wire -> {
            wire.head(status, "Link: </style.css>; rel=preload");
            wire.reply(200, "final");
        });

        assertThat(get(url).body()).isEqualTo("final");
    }

    @Test
    void aChunkedBodyIsJoined() throws Exception {
        String url = server.on("/", wire -> {
            wire.head(200, CHUNKED);
            for (String piece : List.of("one ", "two ", "three", "")) {
                wire.chunk(piece);
            }
        });

        assertThat(get(url).body()).isEqualTo("one two three");
    }

    @ParameterizedTest
    @CsvSource({"true, 100000", "false, 100000", "true, 300000", "false, 350000", "true, 400000", "false, 1000000"})
    void aSlowReaderGetsAllOfABodyWhoseServerHasHungUp(boolean declaresLength, int length) throws Exception {
        byte[] content = noise(length);
        String url = server.on("/", wire -> {
            wire.head(200, "Connection: close", declaresLength ? "Content-Length: " + content.length : "X-Length: no");
            wire.write(content);
            wire.hangUp();
        });

        byte[] read = Async.run(() -> {
            InputStream body = http.send(request(url).build(), BodyHandlers.ofInputStream())
                    .await()
                    .body();
            Async.sleep(Duration.ofMillis(100));
            return Async.blocking(() -> readSlowly(body)).await();
        });

        assertThat(read).isEqualTo(content);
    }

    private static byte[] readSlowly(InputStream body) throws IOException, InterruptedException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (byte[] piece = body.readNBytes(8192); piece.length > 0; piece = body.readNBytes(8192)) {
            all.write(piece);
            Thread.sleep(1);
        }
        return all.toByteArray();
    }

    @Test
    void aLargeBodyArrivesIntactAndItsBytesAreReportedAsProgress() throws Exception {
        byte[] content = noise(2 * BODY_LIMIT);
        String url = server.on("/", wire -> wire.reply(200, content));
        List<Long> progress = new CopyOnWriteArrayList<>();

        byte[] body = Async.run(() -> http.send(request(url).build(), BodyHandlers.ofByteArray())
                .onProgress(Long.class, progress::add)
                .await()
                .body());

        assertThat(Arrays.mismatch(body, content)).as("first wrong byte").isEqualTo(-1);
        assertThat(progress).isSorted().endsWith((long) content.length);
    }

    @ParameterizedTest
    @CsvSource({
        "GET,  200, Content-Length: 0",
        "HEAD, 200, Content-Length: 99999999",
        "HEAD, 200, Transfer-Encoding: chunked",
        "GET,  204, X-Length: none",
        "GET,  304, X-Length: none",
        "GET,  304, Content-Length: 10"
    })
    void aResponseWithoutABodyIsEmptyEvenIfLabelledGzip(String method, int status, String framing) throws Exception {
        String url = server.on("/", wire -> wire.head(status, GZIP, framing));

        HttpResponse<String> response = send(request(url).method(method, BodyPublishers.noBody()));

        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.body()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "SSH-2.0-OpenSSH_9.2\r\n\r\n",
                "HTTP/1.1 200 OK\r\nContent-Le",
                "HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\n",
                "HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\nhalf",
                "HTTP/1.1 200 OK\r\nContent-Length: ten\r\n\r\n0123456789",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nha",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nwhole\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nxyz\r\nwhat\r\n0\r\n\r\n"
            })
    void aCutOrGarbledResponseFails(String bytes) {
        assertFails(server.on("/", wire -> {
            wire.write(bytes);
            wire.hangUp();
        }));
    }

    @Test
    void aResetInTheBodyFails() {
        assertFails(server.on("/", wire -> {
            wire.head(200, "Content-Length: 10");
            wire.write("half");
            wire.reset();
        }));
    }

    @Test
    void aCutInAStreamedBodyFailsItsReader() {
        CountDownLatch streaming = new CountDownLatch(1);
        String url = server.on("/", wire -> {
            wire.head(200, CHUNKED);
            wire.chunk("some");
            streaming.await();
            wire.hangUp();
        });

        assertFails(() -> Async.run(() -> {
            InputStream body = http.send(request(url).build(), BodyHandlers.ofInputStream())
                    .await()
                    .body();
            streaming.countDown();
            return Async.blocking(() -> body.readAllBytes()).await();
        }));
    }

    @Test
    void gzipIsOfferedAndDecoded() throws Exception {
        String text = "squeeze me ".repeat(50_000);
        String url = server.on("/", wire -> wire.reply(200, gzip(text.getBytes(UTF_8)), GZIP));

        HttpResponse<String> response = get(url);

        assertThat(response.body()).isEqualTo(text);
        assertThat(response.headers().map()).isEmpty();
        assertThat(server.requests().get(0).header("Accept-Encoding")).containsExactly("gzip");
    }

    @ParameterizedTest
    @ValueSource(strings = {"not gzip", "bad checksum", "cut short"})
    void corruptGzipFails(String damage) throws Exception {
        byte[] packed = gzip(noise(5000));
        packed[packed.length - 6] ^= (byte) (damage.equals("bad checksum") ? 1 : 0);
        byte[] content = damage.equals("not gzip")
                ? noise(5000)
                : Arrays.copyOf(packed, damage.equals("cut short") ? 2500 : packed.length);

        assertFails(server.on("/", wire -> wire.reply(200, content, GZIP))).isInstanceOf(ZipException.class);
    }

    @Test
    void gzipThatExpandsPastTheLimitFails() throws Exception {
        byte[] bomb = gzip(new byte[BODY_LIMIT + 1]);

        assertFails(server.on("/", wire -> wire.reply(200, bomb, GZIP))).hasMessageContaining("maxBodyBytes");
    }

    @Test
    void anEndlessBodyIsCutOffAtTheLimit() {
        assertFails(server.on("/", wire -> {
                    wire.head(200, CHUNKED);
                    while (true) {
                        wire.chunk("x".repeat(50_000));
                    }
                }))
                .hasMessageContaining("maxBodyBytes");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "text/plain; charset=ISO-8859-1            | ISO-8859-1 | false",
                "text/html;level=1;CHARSET=\"Windows-1252\" | ISO-8859-1 | false",
                "text/plain; charset=utf-16be              | UTF-16BE   | false",
                "text/plain                                | UTF-8      | false",
                "text/plain; charset=klingon               | UTF-8      | false",
                "text/plain; charset=*#!                   | UTF-8      | false",
                "text/plain; charset=                      | UTF-8      | false",
                "text/plain; charset=ISO-8859-1            | UTF-8      | true",
                "text/plain; charset=UTF-8                 | UTF-16LE   | true"
            })
    void textIsReadByItsMarkElseItsCharsetElseAsUtf8(String type, String actual, boolean marked) throws Exception {
        byte[] content = ((marked ? "\uFEFF" : "") + "déjà vu").getBytes(Charset.forName(actual));
        String url = server.on("/", wire -> wire.reply(200, content, "Content-Type: " + type));

        assertThat(get(url).body()).isEqualTo("déjà vu");
    }
}
