package dev.gyre.okhttp;

import java.io.IOException;
import java.net.Proxy;
import java.util.List;
import okhttp3.Authenticator;
import okhttp3.Connection;
import okhttp3.Headers;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.Route;
import org.jspecify.annotations.Nullable;

/** Brings each credential to the party that it is meant for, and to no other. */
final class Credentials {
    private static final String COOKIE = "Cookie";
    private static final List<String> BOUND_TO_ORIGIN = List.of("Authorization", COOKIE);

    private Credentials() {}

    static void install(OkHttpClient.Builder client) {
        client.addInterceptor(Credentials::keepWithOrigin);
        client.networkInterceptors().add(0, Credentials::addForRoute);
    }

    /** Returns a client that opens its tunnels with these headers, and shares them only with others that do. */
    static OkHttpClient tunnellingWith(Headers forProxy, OkHttpClient client) {
        return client.newBuilder()
                .proxyAuthenticator(new TunnelHeaders(forProxy, client.proxyAuthenticator()))
                .build();
    }

    /** Whether a proxy reads this request. In a tunnel it does not: there, both ends of the talk are the origin's. */
    static boolean isReadByProxy(Interceptor.Chain chain) {
        Connection connection = chain.connection();
        return connection != null
                && connection.route().proxy().type() == Proxy.Type.HTTP
                && !connection.route().requiresTunnel()
                && !chain.request().isHttps();
    }

    /**
     * When OkHttp follows a redirect itself, the user's interceptors do not run again, and what they have added stays
     * with its origin. Here they do run again, so that has to be undone.
     */
    private static Response keepWithOrigin(Interceptor.Chain chain) throws IOException {
        Trip trip = Trip.of(chain.call());
        if (!trip.redirectedAway()) {
            return chain.proceed(chain.request());
        }
        Request.Builder request = chain.request().newBuilder();
        for (String name : BOUND_TO_ORIGIN) {
            request.removeHeader(name);
            trip.given().values(name).forEach(value -> request.addHeader(name, value));
        }
        return chain.proceed(request.build());
    }

    private static Response addForRoute(Interceptor.Chain chain) throws IOException {
        Trip trip = Trip.of(chain.call());
        Request request = chain.request();
        if (trip.forProxy().size() > 0 && isReadByProxy(chain)) {
            request = withDefaults(request, trip.forProxy());
        }
        // A cookie jar's cookies have replaced the request's own.
        String own = trip.given().get(COOKIE);
        String fromJar = request.header(COOKIE);
        if (own != null && fromJar != null && !("; " + fromJar + "; ").contains("; " + own + "; ")) {
            Headers.Builder both = request.headers().newBuilder().removeAll(COOKIE);
            request = request.newBuilder()
                    .headers(
                            both.addUnsafeNonAscii(COOKIE, fromJar + "; " + own).build())
                    .build();
        }
        return chain.proceed(request);
    }

    /** What an authenticator has set, in answer to a refusal, goes before the defaults. */
    private static Request withDefaults(Request request, Headers defaults) {
        Headers.Builder headers = request.headers().newBuilder();
        for (int i = 0; i < defaults.size(); i++) {
            if (request.header(defaults.name(i)) == null) {
                headers.addUnsafeNonAscii(defaults.name(i), defaults.value(i));
            }
        }
        return request.newBuilder().headers(headers.build()).build();
    }

    /** OkHttp asks this before each CONNECT, with a made-up refusal. A record, since the pool compares them. */
    private record TunnelHeaders(Headers headers, Authenticator onRefusal) implements Authenticator {
        @Override
        public @Nullable Request authenticate(@Nullable Route route, Response response) throws IOException {
            if (!"OkHttp-Preemptive".equals(response.header("Proxy-Authenticate"))) {
                return onRefusal.authenticate(route, response);
            }
            Request.Builder connect = response.request().newBuilder();
            headers.names().forEach(connect::removeHeader);
            Request request = withDefaults(connect.build(), headers);
            if (headers.get("Proxy-Authorization") != null) {
                return request;
            }
            Request signed = onRefusal.authenticate(
                    route, response.newBuilder().request(request).build());
            return signed == null ? request : signed;
        }
    }
}
