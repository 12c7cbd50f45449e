package dev.gyre.vertx;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.ByteBuffer;
import java.util.concurrent.SubmissionPublisher;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EarlyAnswerTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aConnectionThatIsAnsweredInMidUploadIsClosedAndTheNextRequestGetsAnother(boolean chunked) throws Exception {
        try (OneThreadVertx vertx = new OneThreadVertx();
                Http http = Http.using(new VertxTransport(vertx.vertx.createHttpClient()));
                ServerSocket server = new ServerSocket(0, 2, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
                SubmissionPublisher<ByteBuffer> silent = new SubmissionPublisher<>()) {
            server.setSoTimeout(30_000);
            String url = "http://127.0.0.1:" + server.getLocalPort() + "/";
            HttpRequest upload = HttpRequest.newBuilder(URI.create(url))
                    .PUT(chunked ? BodyPublishers.fromPublisher(silent) : BodyPublishers.fromPublisher(silent, 10))
                    .build();

            Promise<HttpResponse<String>> refused = http.send(upload, BodyHandlers.ofString());
            try (Socket first = server.accept()) {
                BufferedReader rest = answer(first, 413);
                assertThat(refused.await().statusCode()).isEqualTo(413);

                Promise<HttpResponse<String>> next = http.get(url);
                assertThat(rest.read()).as("the end of the first connection").isEqualTo(-1);
                try (Socket second = server.accept()) {
                    answer(second, 200);
                    assertThat(next.await().statusCode()).isEqualTo(200);
                }
            }
        }
    }

    /** Answers once the request's head has come, and gives what follows that. */
    private static BufferedReader answer(Socket client, int status) throws IOException {
        client.setSoTimeout(30_000);
        BufferedReader request = new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII));
        while (!request.readLine().isEmpty()) {}
        client.getOutputStream().write(("HTTP/1.1 " + status + " X\r\nContent-Length: 0\r\n\r\n").getBytes(US_ASCII));
        return request;
    }
}
