package dev.gyre.vertx;

import dev.gyre.http.Transport;
import dev.gyre.tck.TransportContract;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.TrustOptions;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** The contract on a client made from {@code HttpClientOptions}, as on Vert.x 5.0. {@code .ci/oldest} runs it there. */
class ClassicTransportCheck extends TransportContract {
    @Override
    protected Transport newTransport(SSLContext tls, TrustManagerFactory trust) {
        Vertx vertx = Vertx.vertx();
        closeAfterTest(() -> vertx.close().await());
        HttpClientOptions options = new HttpClientOptions()
                .setUseAlpn(true)
                .setAlpnVersions(List.of(HttpVersion.HTTP_2, HttpVersion.HTTP_1_1))
                .setTrustOptions(TrustOptions.wrap(trust));
        return new VertxTransport(vertx.createHttpClient(options));
    }
}
