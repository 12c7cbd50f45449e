package dev.gyre.test;

import dev.gyre.CheckedFunction;
import dev.gyre.http.Transport;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A scripted server, as a transport, so that the real {@link dev.gyre.http.Http} runs over it: time limits, redirects,
 * decoding and all. It opens no socket and starts no thread, and works in a {@link Simulation} and on any other loop.
 * Any thread may call it.
 *
 * <pre>{@code
 * FakeHttp server = FakeHttp.create().on("GET", "https://shop.test/items/*", Reply.of(503, ""), Reply.ok("tea"));
 * Http http = Http.using(server);
 * }</pre>
 *
 * <p>A request that no route matches fails with an {@link IOException} that lists the routes. In a simulation it also
 * fails the run, so that a retry or a fallback cannot hide it.
 */
public final class FakeHttp implements Transport {
    // Any thread, holding the lock of each list.
    private final List<Route> routes = new ArrayList<>();
    private final List<Request> requests = new ArrayList<>();

    // Any thread.
    private final AtomicInteger inFlight = new AtomicInteger();
    private volatile boolean isUnreliable;

    private FakeHttp() {}

    /** Makes a server with no routes. */
    public static FakeHttp create() {
        return new FakeHttp();
    }

    /**
     * Adds a route that gives these replies in turn, and then the last one again and again. Of several routes that
     * match, the one added last is used, so a test can override its set-up.
     *
     * @param method such as {@code GET}, or {@code *} for any
     * @param url the whole URL as it is sent, with its query, in which {@code *} stands for any text
     * @return this server
     */
    public FakeHttp on(String method, String url, Reply first, Reply... later) {
        List<Reply> script = new ArrayList<>(List.of(later));
        script.add(0, Objects.requireNonNull(first, "first"));
        return add(new Route.Scripted(new Route.Match(method, url), script));
    }

    /**
     * As {@link #on(String, String, Reply, Reply...)}, with each reply made by {@code server}, which runs as a handler.
     * Under a seed a request takes up to 50 ms to reach it, so requests may arrive in any order. An exception from it
     * fails the request; an {@link Error}, such as a failed assertion, also fails the simulation.
     */
    public FakeHttp on(String method, String url, CheckedFunction<? super Request, Reply> server) {
        return add(new Route.Computed(new Route.Match(method, url), Objects.requireNonNull(server, "server")));
    }

    /**
     * Lets the schedule do to any request what a network does: refuse it, with a {@link java.net.ConnectException};
     * serve it and lose the reply, or its second half, with another {@link IOException}; or stall, before or after
     * serving it. With no seed, and outside a simulation, nothing goes wrong.
     *
     * @return this server
     */
    public FakeHttp unreliable() {
        isUnreliable = true;
        return this;
    }

    /**
     * Gives the requests so far, in the order sent. Each redirect that was followed is one. Those that an {@link
     * #unreliable} network kept from the server are left out.
     */
    public List<Request> requests() {
        synchronized (requests) {
            return List.copyOf(requests);
        }
    }

    /** Gives the number of exchanges that have been neither finished nor aborted. */
    public int inFlight() {
        return inFlight.get();
    }

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) {
        inFlight.incrementAndGet();
        FakeExchange exchange = new FakeExchange(this, request, receiver);
        exchange.start();
        return exchange::close;
    }

    boolean isUnreliable() {
        return isUnreliable;
    }

    /** Records a request, and gives its route. */
    @Nullable
    Route receive(Request request) {
        synchronized (requests) {
            requests.add(request);
        }
        synchronized (routes) {
            for (int i = routes.size() - 1; i >= 0; i--) {
                if (routes.get(i).match().accepts(request)) {
                    return routes.get(i);
                }
            }
        }
        return null;
    }

    void onExchangeClosed() {
        inFlight.decrementAndGet();
    }

    String explainUnexpected(Request request) {
        StringBuilder text = new StringBuilder("FakeHttp has no route for " + request + ". Add one with on(...).");
        synchronized (routes) {
            text.append(routes.isEmpty() ? " It has none yet." : " Its routes are:");
            routes.forEach(route -> text.append("\n  ").append(route.match()));
        }
        return text.toString();
    }

    private FakeHttp add(Route route) {
        synchronized (routes) {
            routes.add(route);
        }
        return this;
    }

    /** A request as the server got it. */
    public static final class Request {
        private final HttpRequest head;
        private final byte[] body;
        private final Duration time;

        Request(HttpRequest head, byte[] body, Duration time) {
            this.head = head;
            this.body = body;
            this.time = time;
        }

        /** Gives the method, such as {@code GET}. */
        public String method() {
            return head.method();
        }

        /** Gives the URL. */
        public URI uri() {
            return head.uri();
        }

        /** Gives the headers, with those that {@code Http} adds. */
        public HttpHeaders headers() {
            return head.headers();
        }

        /** Gives a copy of the body, which is empty if there was none. */
        public byte[] bytes() {
            return body.clone();
        }

        /** Gives the body as UTF-8 text. */
        public String text() {
            return new String(body, StandardCharsets.UTF_8);
        }

        /** Gives the loop's clock when this was sent, which in a simulation is the time since its start. */
        public Duration time() {
            return time;
        }

        /** Gives the method and the URL, with a space between them. */
        @Override
        public String toString() {
            return method() + " " + uri();
        }
    }
}
