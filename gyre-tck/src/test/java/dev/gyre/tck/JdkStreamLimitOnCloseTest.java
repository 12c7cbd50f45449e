package dev.gyre.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import mockwebserver3.MockResponse;
import okhttp3.internal.http2.Settings;
import org.junit.jupiter.api.Test;

class JdkStreamLimitOnCloseTest {
    @Test
    void theRequestOfACleanUpWaitsForAFreeStreamWhileItsLoopCloses() throws Exception {
        HttpClient client = HttpClient.newBuilder()
                .sslContext(TlsServer.trusting(TlsServer.trust()))
                .build();
        Settings oneStream = new Settings().set(Settings.MAX_CONCURRENT_STREAMS, 1);
        try (TlsServer secure = new TlsServer(TlsServer.TRUSTED, /* http2= */ true);
                Http http = Http.using(Transport.jdk(client));
                EventLoop loop =
                        EventLoop.builder().closeTimeout(Duration.ofSeconds(30)).start()) {
            http.get(secure.next(new MockResponse.Builder().settings(oneStream)))
                    .await();
            Promise<?> holder = http.get(secure.url());
            secure.mock.takeRequest();
            secure.mock.takeRequest(); // the holder's, which now waits for a response to be queued

            Promise<HttpResponse<String>> waiter = loop.async(() -> {
                loop.close();
                return Async.uncancellable(() -> http.get(secure.url()).await());
            });
            assertThat(secure.mock.takeRequest(200, TimeUnit.MILLISECONDS)).isNull();
            secure.next(new MockResponse.Builder());
            holder.await();
            secure.next(new MockResponse.Builder().body("my turn"));

            assertThat(waiter.await().body()).isEqualTo("my turn");
        }
    }
}
