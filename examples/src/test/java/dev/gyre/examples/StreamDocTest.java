package dev.gyre.examples;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

/** The code of docs/http.md that reads a body as a stream. */
class StreamDocTest {
    @Test
    void aBodyIsReadOffTheLoopUntilItsTaskIsCancelled() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Http http = Http.create()) {
            URI url = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/");
            HttpRequest request = HttpRequest.newBuilder(url).build();
            Async.run(() -> {
                Deferred<Integer> firstByte = Deferred.create();
                OutputStream out = new OutputStream() {
                    @Override
                    public void write(int b) {
                        firstByte.resolve(b);
                    }
                };
                Promise<Void> download = Async.async(() -> {
                    try (InputStream body = http.send(request, BodyHandlers.ofInputStream())
                            .await()
                            .body()) {
                        Async.offLoop(() -> Async.cancelWith(body::close, () -> body.transferTo(out)));
                    }
                });
                try (Socket client = Async.offLoop(() -> server.accept())) {
                    Async.offLoop(() -> client.getInputStream().read());
                    client.getOutputStream().write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nx".getBytes(US_ASCII));
                    assertThat(firstByte.promise().await()).isEqualTo((int) 'x');

                    download.cancel();
                    assertThatThrownBy(download::await).isInstanceOf(CancellationException.class);
                }
            });
        }
    }
}
