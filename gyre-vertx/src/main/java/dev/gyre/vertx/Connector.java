package dev.gyre.vertx;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.internal.http.HttpClientInternal;
import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.ProxyType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gets requests their connections. Thread-safe.
 *
 * <p>A Vert.x client that speaks both HTTP/1.1 and HTTP/2 opens a single connection for a burst of requests, in the
 * hope of HTTP/2. If it gets HTTP/1.1, the whole burst waits in line for that one connection. So this asks for HTTP/1.1
 * outright where that is what the client would get: on plain http, and from a TLS server that has chosen it before.
 * Vert.x 5.0 has no way to ask.
 */
final class Connector {
    private static final int MOST_SERVERS = 1024;

    private final HttpClient client;
    private final List<HttpVersion> versions;
    private final @Nullable ProxyOptions proxy;

    /** The offer of HTTP/2 on plain http is deprecated, and once it is declined a connection can hang. */
    private final boolean offersUpgrade;

    /** Under its own lock. Whether each TLS server chose HTTP/1.1; pending while the first request finds out. */
    private final Map<String, Future<Boolean>> choseHttp1 = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true) {
        private static final long serialVersionUID = 1;

        @Override
        protected boolean removeEldestEntry(Map.Entry<String, Future<Boolean>> eldest) {
            return size() > MOST_SERVERS;
        }
    };

    Connector(HttpClient client) {
        this.client = client;
        this.versions = VertxVersion.FROM_5_1 && client instanceof HttpClientInternal pooled
                ? List.copyOf(pooled.config().getVersions())
                : List.of();
        this.offersUpgrade = VertxVersion.FROM_5_1
                && client instanceof HttpClientInternal pooled
                && (pooled.config().getHttp2Config() == null
                        || pooled.config().getHttp2Config().isClearTextUpgrade());
        this.proxy = VertxVersion.HAS_PROXY_AUTHORIZATION && client instanceof HttpClientInternal pooled
                ? pooled.config().getTcpConfig().getProxyOptions()
                : null;
    }

    /**
     * Has this {@code Proxy-Authorization} go with the CONNECT, if the request takes a tunnel. Vert.x still heeds the
     * client's hosts that bypass the proxy, and pools tunnels by their credentials.
     */
    void tunnelWith(String authorization, RequestOptions options) {
        if (proxy != null
                && options.isSsl()
                && proxy.getType() != ProxyType.SOCKS4
                && proxy.getType() != ProxyType.SOCKS5) {
            options.setProxyOptions(
                    new ProxyOptions(proxy).setUsername(null).setPassword(null).setProxyAuthorization(authorization));
        }
    }

    Future<HttpClientRequest> request(RequestOptions options) {
        if (!versions.contains(HttpVersion.HTTP_1_1) || !versions.contains(HttpVersion.HTTP_2)) {
            return client.request(options);
        }
        if (!options.isSsl()) {
            return request(options, versions.get(0) == HttpVersion.HTTP_1_1 || offersUpgrade);
        }
        String server = options.getHost() + ":" + options.getPort();
        Promise<Boolean> finding = Promise.promise();
        Future<Boolean> known;
        synchronized (choseHttp1) {
            known = choseHttp1.putIfAbsent(server, finding.future());
        }
        // Bound to this caller's context, so that the request is made there and not on that of the first one.
        Promise<Boolean> http1 = ((HttpClientInternal) client).vertx().promise();
        (known == null ? Future.succeededFuture(false) : known).onComplete(http1);
        return http1.future().compose(only -> request(options, only)).andThen(result -> {
            if (result.failed()) {
                synchronized (choseHttp1) {
                    choseHttp1.remove(server); // it may come back speaking another version
                }
            }
            finding.complete(result.succeeded() && result.result().version() == HttpVersion.HTTP_1_1);
        });
    }

    private Future<HttpClientRequest> request(RequestOptions options, boolean http1) {
        return client.request(http1 ? options.setProtocolVersion(HttpVersion.HTTP_1_1) : options);
    }
}
