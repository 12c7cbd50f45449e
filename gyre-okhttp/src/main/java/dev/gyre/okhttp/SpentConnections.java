package dev.gyre.okhttp;

import dev.gyre.http.internal.HttpRules;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import okhttp3.Connection;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Response;

/**
 * Keeps requests off the HTTP/1 connections that OkHttp pools but should not: those that the server is closing, where a
 * POST would fail, and those with bytes left over, which would be taken for the response.
 */
final class SpentConnections {
    /** Any thread. Static, since transports can share a pool. */
    private static final Set<Connection> SPENT =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private SpentConnections() {}

    static void install(OkHttpClient.Builder client) {
        client.addInterceptor(SpentConnections::tryUntilSent);
        client.networkInterceptors().add(0, SpentConnections::refuseSpent);
    }

    /** Each refusal closes a pooled connection, and a new one is never refused. */
    private static Response tryUntilSent(Interceptor.Chain chain) throws IOException {
        while (true) {
            try {
                return chain.proceed(chain.request());
            } catch (Refused nothingWasSent) {
                // so any request may go on another connection
            }
        }
    }

    private static Response refuseSpent(Interceptor.Chain chain) throws IOException {
        Connection connection = chain.connection();
        if (connection == null || !Streams.isHttp1(connection)) {
            return chain.proceed(chain.request());
        }
        Streams streams = Streams.of(connection);
        if (SPENT.contains(connection)
                || (streams != null && streams.source().getBuffer().size() > 0)) {
            connection.socket().close();
            throw new Refused();
        }
        Response response = chain.proceed(chain.request());
        long length = response.body().contentLength();
        if (length < -1) {
            // Such a body throws when it is closed, and OkHttp then never lets go of its connection.
            throw new ProtocolException("The response has an invalid Content-Length, " + length + ".");
        }
        if (isLast(response)) {
            SPENT.add(connection);
        }
        return response;
    }

    /** Whether the server will close after it, or there is doubt about where it ends. */
    private static boolean isLast(Response response) {
        List<String> options = response.headers("Connection");
        List<String> lengths = response.headers("Content-Length");
        return HttpRules.lists(options, "close")
                || (response.protocol() == Protocol.HTTP_1_0 && !HttpRules.lists(options, "keep-alive"))
                || (lengths.size() > 1 && Set.copyOf(lengths).size() > 1)
                || (!lengths.isEmpty() && response.header("Transfer-Encoding") != null);
    }

    /** Of a type that OkHttp does not retry by itself, since it would for some requests only. */
    private static final class Refused extends ProtocolException {
        private static final long serialVersionUID = 1;
    }
}
