package dev.gyre.test;

import dev.gyre.CheckedFunction;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.internal.run.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The requests that one {@code FakeHttp.on} takes, and where their replies come from. Any thread. */
sealed interface Route {
    Match match();

    Promise<Reply> replyTo(FakeHttp.Request request);

    final class Match {
        private static final Pattern METHOD = Pattern.compile("\\*|[A-Z][A-Z-]*");

        private final String method;
        private final String url;
        private final Pattern urls;

        Match(String method, String url) {
            this.method = Objects.requireNonNull(method, "method");
            this.url = Objects.requireNonNull(url, "url");
            if (!METHOD.matcher(method).matches()) {
                throw new IllegalArgumentException(
                        "\"" + method + "\" is not an HTTP method. Pass one in capitals, such as GET, or * for any.");
            }
            if (!url.startsWith("http://") && !url.startsWith("https://") && !url.startsWith("*")) {
                throw new IllegalArgumentException("No request could match \"" + url + "\", because a route is compared"
                        + " with the whole URL. Start it with http:// or https://, or with * for any host.");
            }
            urls = Pattern.compile(
                    Arrays.stream(url.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*")));
        }

        boolean accepts(FakeHttp.Request request) {
            return (method.equals("*") || method.equals(request.method()))
                    && urls.matcher(request.uri().toString()).matches();
        }

        @Override
        public String toString() {
            return method + " " + url;
        }
    }

    record Scripted(Match match, List<Reply> script, AtomicInteger next) implements Route {
        Scripted(Match match, List<Reply> script) {
            this(match, script, new AtomicInteger());
        }

        @Override
        public Promise<Reply> replyTo(FakeHttp.Request request) {
            return Promise.resolved(script.get(next.getAndUpdate(index -> Math.min(index + 1, script.size() - 1))));
        }
    }

    record Computed(Match match, CheckedFunction<? super FakeHttp.Request, Reply> server) implements Route {
        @Override
        public Promise<Reply> replyTo(FakeHttp.Request request) {
            return Simulator.latency(
                            EventLoop.current(), null, "the request " + request, request + " reaches its route")
                    .then(arrived -> Objects.requireNonNull(
                            server.apply(request), () -> "The route " + match + " gave null. Return a Reply."));
        }
    }
}
