package dev.gyre.http.internal.body;

import static dev.gyre.http.support.HandTransport.gzip;
import static dev.gyre.http.support.HandTransport.request;
import static dev.gyre.http.support.HandTransport.settle;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.http.support.HandSubscriber;
import dev.gyre.http.support.HandTransport;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BodyTest {
    private static final String URL = "http://a.test/";

    private final HandTransport transport = new HandTransport();
    private final Http http = Http.using(transport);
    private final HandSubscriber reader = new HandSubscriber();

    private Promise<HttpResponse<String>> sendToReader() {
        return http.send(request(URL).build(), head -> reader);
    }

    @Test
    void theTransportIsAskedForMoreOnlyWhenTheHandlerHasTakenTheLastPiece() throws Exception {
        Promise<HttpResponse<String>> response = sendToReader();
        HandTransport.Sent sent = transport.last().head(200).data("one");
        assertThat(reader.pieces).isEmpty();
        assertThat(sent.askedForMore).hasValue(0);

        reader.subscription.request(1);
        assertThat(sent.askedForMore).hasValue(1);
        sent.data("two").end();
        assertThat(reader.endings).isEmpty();

        reader.subscription.request(1);
        assertThat(response.await().body()).isEqualTo("onetwo");
        assertThat(reader.endings).containsExactly("complete");
    }

    @Test
    void gzipIsInflatedOnlyAsFarAsTheHandlerAsks() throws Exception {
        Promise<HttpResponse<String>> response = sendToReader();
        HandTransport.Sent sent =
                transport.last().head(200, "Content-Encoding", "gzip").data(gzip(new byte[5 << 20]));

        reader.subscription.request(2);
        assertThat(reader.pieces).hasSize(2).allMatch(piece -> piece.length() <= 64 << 10);
        assertThat(sent.askedForMore).hasValue(0);

        sent.end();
        reader.subscription.request(Long.MAX_VALUE);
        reader.subscription.request(Long.MAX_VALUE);
        assertThat(response.await().body().length()).isEqualTo(5 << 20);
    }

    @Test
    void aTransportMayDeliverFromInsideTheRequestForMoreWithoutUsingStack() throws Exception {
        Promise<HttpResponse<String>> response = http.get(URL);
        Transport.Receiver receiver = transport.last().head(200).receiver;

        new Runnable() {
            int left = 100_000;

            @Override
            public void run() {
                if (left-- == 0) {
                    receiver.end();
                } else {
                    receiver.data(List.of(ByteBuffer.allocate(1)), this);
                }
            }
        }.run();

        assertThat(response.await().body().length()).isEqualTo(100_000);
    }

    @Test
    void aMapperThatWaitsInItsStreamIsReleasedByACancellation() throws Exception {
        CompletableFuture<String> reading = new CompletableFuture<>();
        CompletableFuture<IOException> released = new CompletableFuture<>();
        HttpResponse.BodyHandler<Integer> firstByte =
                head -> BodySubscribers.mapping(BodySubscribers.ofInputStream(), stream -> {
                    try {
                        reading.complete("now");
                        return stream.read();
                    } catch (IOException e) {
                        released.complete(e);
                        return -1;
                    }
                });

        Async.run(() -> {
            Promise<?> response = http.send(request(URL).build(), firstByte);
            transport.last().head(200);
            Promise.from(reading).await();
            response.cancel();
        });

        assertThat(released.get()).hasStackTraceContaining("was aborted");
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void whatAMapperThrowsRejectsTheRequest() {
        RuntimeException bug = new IllegalStateException("bug");
        Promise<?> response = http.send(
                request(URL).build(),
                head -> BodySubscribers.mapping(BodySubscribers.ofInputStream(), stream -> {
                    throw bug;
                }));
        transport.last().head(200);

        assertThatThrownBy(response::await).isSameAs(bug);
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void progressCountsTheBytesReceived() throws Exception {
        List<Long> progress = new ArrayList<>();

        Async.run(() -> {
            Promise<?> response =
                    http.send(request(URL).build(), BodyHandlers.discarding()).onProgress(Long.class, progress::add);
            transport.last().head(302, "Location", "/next").data("not counted").end();
            settle();
            transport.last().head(200).data("abc").data("de").end();
            response.await();
        });

        assertThat(progress).containsExactly(3L, 5L);
    }

    @Test
    void aHandlerThatCancelsAbortsTheExchangeAndMayStillGiveAResult() throws Exception {
        Promise<HttpResponse<String>> response = sendToReader();
        transport.last().head(200).data("enough");

        reader.subscription.cancel();
        reader.result.complete("stopped");

        assertThat(response.await().body()).isEqualTo("stopped");
        assertThat(transport.last().aborts).hasValue(1);
        assertThat(reader.endings).isEmpty();
    }

    @Test
    void aHandlersOwnFailureIsNotWrapped() {
        RuntimeException unparsable = new IllegalArgumentException("not a number");
        Promise<?> response = http.send(
                request(URL).build(),
                head -> BodySubscribers.mapping(BodySubscribers.ofString(UTF_8), text -> {
                    throw unparsable;
                }));

        transport.last().reply("x");

        assertThatThrownBy(response::await).isSameAs(unparsable);
    }

    @Test
    void aHandlerThatThrowsInTheBodyAbortsTheExchange() {
        RuntimeException full = new IllegalStateException("disk full");
        Promise<?> response = http.send(request(URL).build(), BodyHandlers.ofByteArrayConsumer(bytes -> {
            throw full;
        }));

        transport.last().head(200).data("x");

        assertThatThrownBy(response::await).isSameAs(full);
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void askingForNoPiecesIsAnError() {
        Promise<?> response = sendToReader();
        transport.last().head(200);

        reader.subscription.request(0);

        assertThatThrownBy(response::await).isInstanceOf(IllegalArgumentException.class);
        assertThat(reader.endings).singleElement().isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void getTakesABodyOfExactlyItsLimitAndNoByteMore() throws Exception {
        Http small = Http.builder().transport(transport).maxBodyBytes(4).build();

        Promise<HttpResponse<String>> exact = small.get(URL);
        transport.last().head(200).data("12").data("34").end();
        Promise<HttpResponse<String>> over = small.get(URL);
        transport.last().head(200).data("12").data("345");

        assertThat(exact.await().body()).isEqualTo("1234");
        assertThatThrownBy(over::await).isInstanceOf(IOException.class).hasMessageContaining("4 bytes");
        assertThat(transport.last().aborts).hasValue(1);
    }

    @Test
    void getRefusesADeclaredLengthOver64MibAtOnce() {
        Promise<?> allowed = http.get(URL);
        transport.last().head(200, "Content-Length", Integer.toString(64 << 20));
        Promise<?> refused = http.get(URL);
        transport.last().head(200, "Content-Length", Integer.toString((64 << 20) + 1));

        assertThatThrownBy(refused::await).hasMessageContaining("maxBodyBytes");
        assertThat(allowed.state()).isEqualTo(Promise.State.PENDING);
        allowed.cancel();
    }

    @ParameterizedTest
    @CsvSource({
        "200, GZIP,               true",
        "200, x-gzip,             true",
        "200, 'identity, gzip',   true",
        "500, gzip,               true",
        "206, gzip,               false",
        "200, br,                 false",
        "200, 'gzip, br',         false"
    })
    void onlyAWholeBodyInGzipAloneIsDecoded(int status, String coding, boolean decoded) throws Exception {
        byte[] plain = "text".getBytes(UTF_8);
        Promise<HttpResponse<byte[]>> response = http.send(request(URL).build(), BodyHandlers.ofByteArray());

        transport
                .last()
                .head(status, "Content-Encoding", coding)
                .data(gzip(plain))
                .end();

        assertThat(response.await().body()).isEqualTo(decoded ? plain : gzip(plain));
        assertThat(response.await().headers().firstValue("Content-Encoding").isEmpty())
                .isEqualTo(decoded);
    }

    @Test
    void gzipIsNotOfferedForARangeOrOverTheUsersChoice() {
        http.send(request(URL).header("Range", "bytes=5-").build(), BodyHandlers.discarding())
                .cancel();
        http.send(request(URL).header("accept-encoding", "br").build(), BodyHandlers.discarding())
                .cancel();

        assertThat(transport.sent)
                .flatMap(sent -> sent.header("Accept-Encoding"))
                .containsExactly("identity", "br");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "text/plain; note=\"; charset=UTF-16\"; charset=latin1 | ISO-8859-1 | false",
                "text/plain; charset='latin1'                          | ISO-8859-1 | false",
                "text/plain; xcharset=latin1                           | UTF-8      | false",
                "text/plain                                            | UTF-16BE   | true",
                "text/plain                                            | UTF-32LE   | true",
                "text/plain                                            | UTF-32BE   | true"
            })
    void oddDeclarationsAndMarksSplitAcrossPiecesAreUnderstood(String type, String actual, boolean marked)
            throws Exception {
        Promise<HttpResponse<String>> response = http.get(URL);
        HandTransport.Sent sent = transport.last().head(200, "Content-Type", type);

        for (byte each : ((marked ? "\uFEFF" : "") + "é!").getBytes(Charset.forName(actual))) {
            sent.data(new byte[] {each});
        }
        sent.end();

        assertThat(response.await().body()).isEqualTo("é!");
    }
}
