package dev.gyre.vertx;

import dev.gyre.http.Transport;
import dev.gyre.tck.WireContract;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.TrustOptions;
import java.net.InetSocketAddress;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** It uses only what Vert.x 5.0 has, so that {@code .ci/oldest} can run it there. */
class VertxWireTest extends WireContract {
    @Override
    protected Transport newTransport(SSLContext tls, TrustManagerFactory trust, InetSocketAddress proxy) {
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        closeAfterTest(() -> vertx.close().await());
        HttpClientOptions options = new HttpClientOptions()
                .setUseAlpn(true)
                .setAlpnVersions(List.of(HttpVersion.HTTP_2, HttpVersion.HTTP_1_1))
                .setTrustOptions(TrustOptions.wrap(trust));
        if (proxy != null) {
            options.setProxyOptions(new ProxyOptions().setHost("127.0.0.1").setPort(proxy.getPort()));
        }
        return new VertxTransport(vertx.createHttpClient(options));
    }

    @Override
    protected boolean canAuthorizeTunnels() {
        return !"5.0.0".equals(System.getenv("OLD_VERSION"));
    }
}
