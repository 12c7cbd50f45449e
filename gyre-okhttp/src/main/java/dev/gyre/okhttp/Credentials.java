package dev.gyre.okhttp;

import dev.gyre.http.internal.HttpRules;
import java.io.IOException;
import java.net.Proxy;
import java.util.function.Predicate;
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

    /** A request's {@code Cookie} header, which OkHttp overwrites if the client's jar has cookies. */
    private record OwnCookie(String value) {}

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
        Request request = chain.request();
        if (trip.redirectedAway()) {
            request = withDefaults(
                    without(request, Credentials::isBoundToOrigin), trip.given(), Credentials::isBoundToOrigin);
        }
        String cookie = request.header(COOKIE);
        return chain.proceed(
                cookie == null
                        ? request
                        : request.newBuilder()
                                .tag(OwnCookie.class, new OwnCookie(cookie))
                                .build());
    }

    private static boolean isBoundToOrigin(String name) {
        return name.equalsIgnoreCase("Authorization") || name.equalsIgnoreCase(COOKIE);
    }

    private static Response addForRoute(Interceptor.Chain chain) throws IOException {
        Request request = isReadByProxy(chain)
                ? withDefaults(chain.request(), Trip.of(chain.call()).forProxy(), name -> true)
                : without(chain.request(), HttpRules::isForProxy);
        OwnCookie own = request.tag(OwnCookie.class);
        String fromJar = request.header(COOKIE);
        if (own != null && fromJar != null && !fromJar.equals(own.value())) {
            Headers.Builder both = request.headers().newBuilder().removeAll(COOKIE);
            both.addUnsafeNonAscii(COOKIE, fromJar + "; " + own.value());
            request = request.newBuilder().headers(both.build()).build();
        }
        return chain.proceed(request);
    }

    private static Request without(Request request, Predicate<String> unwanted) {
        Request rest = request;
        for (int i = 0; i < request.headers().size(); i++) {
            String name = request.headers().name(i);
            if (unwanted.test(name)) {
                rest = rest.newBuilder().removeHeader(name).build();
            }
        }
        return rest;
    }

    /** What an authenticator has set, in answer to a refusal, goes before the defaults. */
    private static Request withDefaults(Request request, Headers defaults, Predicate<String> wanted) {
        Headers.Builder headers = request.headers().newBuilder();
        for (int i = 0; i < defaults.size(); i++) {
            if (wanted.test(defaults.name(i)) && request.header(defaults.name(i)) == null) {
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
            Request connect = without(response.request(), name -> headers.get(name) != null);
            Request request = withDefaults(connect, headers, name -> true);
            if (headers.get("Proxy-Authorization") != null) {
                return request;
            }
            Request signed = onRefusal.authenticate(
                    route, response.newBuilder().request(request).build());
            return signed == null ? request : signed;
        }
    }
}
