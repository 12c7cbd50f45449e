package dev.gyre.okhttp;

import dev.gyre.http.Transport;
import dev.gyre.tck.WireContract;
import java.net.InetSocketAddress;
import java.net.Proxy;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import okhttp3.OkHttpClient;

class OkHttpWireTest extends WireContract {
    @Override
    protected Transport newTransport(SSLContext tls, TrustManagerFactory trust, InetSocketAddress proxy) {
        return new OkHttpTransport(new OkHttpClient.Builder()
                .sslSocketFactory(tls.getSocketFactory(), (X509TrustManager) trust.getTrustManagers()[0])
                .proxy(proxy == null ? Proxy.NO_PROXY : new Proxy(Proxy.Type.HTTP, proxy))
                // If it were asked, it would be by an origin, which would then get this.
                .proxyAuthenticator((route, refusal) -> refusal.request()
                        .newBuilder()
                        .header("Proxy-Authorization", "Bearer the-clients")
                        .build())
                .build());
    }
}
